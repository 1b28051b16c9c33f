import { fromText } from "../../convert/text/from-text.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { nodeAt, parsePath } from "../../document/path.js";
import type { ByteSource } from "../../reader/byte-source.js";
import { openDocument } from "../../reader/on-demand/open-document.js";
import type { ConvertOptions } from "./convert-options.js";
import { convertStreaming } from "./convert-streaming.js";
import { encode } from "./encode.js";
import { isDialect, isMarkup } from "../formats.js";
import { readWhole, withSource } from "../input/open-source.js";
import { checkFormat, isWorthStreaming, parseDocument } from "../input/parse-document.js";
import { toReadOptions } from "../options.js";
import { writeOutput } from "../output.js";

/** HTML and Markdown are made as one string, and the engine's strings end at 512 MiB. */
const MAX_BYTES_FOR_MARKUP = 128 * 1024 * 1024;

/** Either path may be `-`. */
export function convertFile(input: string, output: string, options: ConvertOptions): Promise<void> {
  return withSource(input, options, async (source) => {
    if (options.node === undefined && !isMarkup(options.to) && (await isWorthStreaming(source))) {
      return convertStreaming(source, output, options);
    }
    await writeOutput(output, [await encode(await loadToConvert(source, input, options), options)]);
  });
}

/** The document, or the part of it that `options.node` asks for, as a tree. */
export async function loadToConvert(
  source: ByteSource,
  input: string,
  options: ConvertOptions,
): Promise<TiogaDocument> {
  const { to, node, maxBytes = isMarkup(to) ? MAX_BYTES_FOR_MARKUP : undefined } = options;
  if (node !== undefined && (await isWorthStreaming(source))) {
    return fetchExcerpt(source, node, options);
  }
  let document = await parseDocument(await readWhole(source, { maxBytes }), input, options);
  if (document.dialect === "plain" && (to !== "text" || node !== undefined)) {
    document = fromText(document.root.children?.[0].text ?? "", toReadOptions(options));
  }
  if (node === undefined) return document;
  return excerpt(document, document.root, nodeAt(document.root, node), options);
}

async function fetchExcerpt(
  source: ByteSource,
  path: string,
  options: ConvertOptions,
): Promise<TiogaDocument> {
  const file = await openDocument(source, toReadOptions(options));
  checkFormat(file.dialect, options.from);
  const { value: first } = await file.nodes().next();
  return excerpt(file, first!.node, await file.nodeAt(path), options);
}

/** Stored, the node becomes the root. For display it stays under the root, which has the style. */
function excerpt(
  { dialect }: Pick<TiogaDocument, "dialect">,
  root: TiogaNode,
  node: TiogaNode,
  { to, node: path = "" }: ConvertOptions,
): TiogaDocument {
  if (isDialect(to) || to === "json" || parsePath(path).length === 0) {
    return { root: node, dialect };
  }
  return { root: { text: "", props: root.props, children: [node] }, dialect };
}
