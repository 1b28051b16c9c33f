import { stat } from "node:fs/promises";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { nodeAt, parsePath } from "../../../document/path.js";
import { openDocument } from "../../../io/open-document.js";
import { followLinks } from "../../../node/destination.js";
import { systemPath } from "../../../node/paths.js";
import type { DocumentFile } from "../../../reader/on-demand/document-file.js";
import type { ByteSource } from "../../../reader/sources.js";
import { fromText } from "../../convert/text/from-text.js";
import { isMarkup, isTiogaFormat } from "../formats.js";
import { loadMailbox } from "../input/load-mail.js";
import { readWhole, withSource } from "../input/open-source.js";
import { checkFormat, isWorthStreaming, parseDocument } from "../input/parse-document.js";
import { toReadOptions, warn } from "../options.js";
import { writeOutput } from "../output.js";
import type { ConvertOptions, OutputOptions } from "./convert-options.js";
import { convertArrivingLog, convertStreaming } from "./convert-streaming.js";
import { encode, encodeFiles } from "./encode.js";
import { foreignMarkupWarning } from "./foreign-markup.js";

/** Markup is made as one string, and the engine's strings end at 512 MiB. */
const MAX_BYTES_FOR_MARKUP = 128 * 1024 * 1024;

/** Either path may be `-`. */
export async function convertFile(
  input: string,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  if (options.mail) {
    const document = await loadMailbox({ path: input, named: true }, options);
    return writeConverted(chosenPart(document, options), output, options);
  }
  const paths = { input, output };
  const canStream = options.node === undefined && !isMarkup(options.to);
  return withSource(
    input,
    options,
    async (source) => {
      if (canStream && (await isWorthStreaming(source))) {
        return convertStreaming(source, paths, options);
      }
      await writeConverted(await loadToConvert(source, input, options), output, options);
    },
    canStream ? (chunks) => convertArrivingLog(chunks, paths, options) : undefined,
  );
}

export async function writeConverted(
  document: TiogaDocument,
  output: string,
  options: OutputOptions,
): Promise<void> {
  if (!(await canHaveNeighbours(output))) {
    return writeOutput(output, [await encode(document, options)]);
  }
  for (const { path, bytes } of await encodeFiles(document, output, options)) {
    await writeOutput(path, [bytes]);
  }
}

/** False for standard output, a pipe or a device. */
async function canHaveNeighbours(output: string): Promise<boolean> {
  // A bad path is for the write to report.
  if (output === "-" || typeof (await followLinks(output).catch(() => 0)) === "number") {
    return false;
  }
  return (await stat(systemPath(output)).catch(() => undefined))?.isFile() ?? true;
}

/** The document, or the part of it that `options.node` asks for, as a tree. */
export async function loadToConvert(
  source: ByteSource,
  input: string,
  options: ConvertOptions,
): Promise<TiogaDocument> {
  const { to, node, maxBytes = isMarkup(to) ? MAX_BYTES_FOR_MARKUP : undefined } = options;
  if (node !== undefined && (await isWorthStreaming(source))) {
    return fetchExcerpt(await openDocument(source, toReadOptions(options, input)), node, options);
  }
  let document = await parseDocument(await readWhole(source, { maxBytes }), input, options);
  if (document.dialect === "plain" && options.from === undefined) {
    const warning = foreignMarkupWarning(input, document.root.children?.[0].text ?? "");
    if (warning) warn(warning, input, options);
  }
  if (document.dialect === "plain" && (to !== "text" || node !== undefined)) {
    const { children, props } = document.root;
    document = fromText(children?.[0].text ?? "", toReadOptions(options));
    // Only the reader knows whether the bytes were in Cedar's code.
    if (!props) delete document.root.props;
  }
  return chosenPart(document, options);
}

function chosenPart(document: TiogaDocument, options: ConvertOptions): TiogaDocument {
  if (options.node === undefined) return document;
  return excerpt(document, document.root, nodeAt(document.root, options.node), options);
}

async function fetchExcerpt(
  file: DocumentFile,
  path: string,
  options: ConvertOptions,
): Promise<TiogaDocument> {
  checkFormat(file.dialect, options.from);
  const { value: first } = await file.nodes().next();
  return excerpt(file, first!.node, await file.nodeAt(path), options);
}

/** Stored or drawn, the node becomes the root. For display it stays under the root, which has the style. */
function excerpt(
  { dialect }: Pick<TiogaDocument, "dialect">,
  root: TiogaNode,
  node: TiogaNode,
  { to, node: path = "" }: ConvertOptions,
): TiogaDocument {
  if (isTiogaFormat(to) || to === "json" || to === "svg" || parsePath(path).length === 0) {
    return { root: node, dialect };
  }
  return { root: { text: "", props: root.props, children: [node] }, dialect };
}
