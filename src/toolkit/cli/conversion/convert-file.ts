// Converting one file: choosing between a stream and a tree, and picking out the part that is wanted.

import { basename } from "node:path";
import { getHeapStatistics } from "node:v8";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { nodeAt, parsePath } from "../../../document/path.js";
import { openDocument } from "../../../io/open-document.js";
import { fromText } from "../../convert/text/from-text.js";
import { statusOf } from "../find-files.js";
import { foreignMarkupWarning, isMarkup, isMesaName, isTiogaFormat } from "../formats.js";
import { checkFormat, withInput, type Input } from "../input.js";
import { toReadOptions, type InputOptions } from "../options.js";
import { writeOutput, type Destination } from "../output.js";
import { convertNodes, convertStreaming, rootOf } from "./convert-streaming.js";
import { encode, encodeFiles, type OutputOptions } from "./encode.js";

export interface ConvertOptions extends InputOptions, OutputOptions, Destination {
  /** The input is mail. */
  mail?: boolean;
  /** Deleted messages and drafts are included. */
  deleted?: boolean;
}

/** Making markup takes about 20 times the file's size in heap, and a string ends at 512 MiB. */
const MAX_BYTES_FOR_MARKUP = Math.min(
  Math.floor(getHeapStatistics().heap_size_limit / 20),
  2 ** 27,
);

/** Adds what the input's name tells. */
export function withNameOf(path: string, options: ConvertOptions): ConvertOptions {
  if (path === "-") return options;
  return { ...options, title: basename(path), source: isMesaName(path) || undefined };
}

/** Either path may be `-`. */
export async function convertFile(
  path: string,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  if (options.mail) {
    const { loadMailbox } = await import("../mail/messages.js");
    const document = await loadMailbox({ path, named: true }, options);
    return writeConverted(chosenPart(document, options), output, options);
  }
  const canStream = options.node === undefined && !isMarkup(options.to);
  // A classic file is of no use before its end, and its root depends on all the text.
  const isLive = canStream && options.to !== "classic";
  return withInput(
    path,
    options,
    async (input) =>
      canStream && input.isStreamed
        ? convertStreaming(input, output, options)
        : writeConverted(await loadToConvert(input, options), output, options),
    isLive ? (log) => convertNodes(log, log, output, { ...options, isLive }) : undefined,
  );
}

export async function writeConverted(
  document: TiogaDocument,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  // Pictures can't go beside standard output, a pipe or a device.
  const isFile =
    !/^(-$|\/dev\/(stdout$|fd\/))/.test(output) && statusOf(output)?.isFile() !== false;
  if (!isFile) return writeOutput(output, [await encode(document, options)], options);
  for (const { path, bytes } of await encodeFiles(document, output, options)) {
    await writeOutput(path, [bytes], options);
  }
}

/** The document, or the part of it that `options.node` asks for, as a tree. */
export async function loadToConvert(input: Input, options: ConvertOptions): Promise<TiogaDocument> {
  const { to, node } = options;
  const readOptions = toReadOptions(options, input.path);
  if (node !== undefined && input.isStreamed) {
    const file = await openDocument(input.source, readOptions);
    checkFormat(file, options);
    return excerpt(await rootOf(file), await file.nodeAt(node), options);
  }
  let document = await input.readDocument(isMarkup(to) ? { maxBytes: MAX_BYTES_FOR_MARKUP } : {});
  if (document.dialect !== "plain") return chosenPart(document, options);

  const { children, props } = document.root;
  const text = children?.[0].text ?? "";
  const warning = !options.from && foreignMarkupWarning(input.path, text);
  if (warning) options.terminal.warn(warning, input.path);
  if (to !== "text" || node !== undefined) {
    document = fromText(text, readOptions);
    // Only the reader knows whether the bytes were in Cedar's code.
    if (!props) delete document.root.props;
    // Text has no dialect, and so no glyphs of one to carry into another.
    if (isTiogaFormat(to)) document.dialect = "plain";
  }
  return chosenPart(document, options);
}

function chosenPart(document: TiogaDocument, options: ConvertOptions): TiogaDocument {
  if (options.node === undefined) return document;
  return excerpt(document, nodeAt(document.root, options.node), options);
}

/** Stored or drawn, the node becomes the root. For display it stays under the root, which has the style. */
function excerpt(
  { root, dialect }: TiogaDocument,
  node: TiogaNode,
  { to, node: path = "" }: ConvertOptions,
): TiogaDocument {
  if (isTiogaFormat(to) || to === "json" || to === "svg" || parsePath(path).length === 0) {
    return { root: node, dialect };
  }
  return { root: { text: "", props: root.props, children: [node] }, dialect };
}
