// Converting one file: as a tree, or a node at a time when it is large or still arriving.

import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { nodeAt, parsePath } from "../../document/path.js";
import { readerOf, type NodeEntries } from "../../document/streaming/entries.js";
import { mapNodes } from "../../document/streaming/map-nodes.js";
import type { NodeStream } from "../../io/read-nodes.js";
import type { DocumentFile } from "../../reader/on-demand/document-file.js";
import { fromText } from "../convert/text/from-text.js";
import type { TextRenderer } from "../convert/text/to-text.js";
import { Display, rootForDialect } from "../display/shown-text.js";
import { encode, encodeFiles, propsToWrite, type OutputOptions } from "./encode.js";
import { statusOf } from "./find-files.js";
import {
  foreignMarkupWarning,
  isMarkup,
  isMesaName,
  isTiogaFormat,
  writeOptionsFor,
} from "./formats.js";
import { MAX_SHOWN_BYTES, withInput, type Input } from "./input.js";
import { toReadOptions, type InputOptions } from "./options.js";
import { withOutput, writeOutput, type Destination } from "./output.js";
import { printableJson } from "./terminal.js";

/** The flags of `tioga convert`, which its help describes. */
export interface ConvertOptions extends InputOptions, OutputOptions, Destination {
  mail?: boolean;
  deleted?: boolean;
  latest?: boolean;
  originals?: boolean;
  jobs?: number;
}

/** Lines that wait for their neighbours are shown when a log has been silent for this long. */
const PAUSE_MS = 250;

/** Text without any of these characters looks the same in both dialects. */
const MAY_BE_GLYPH = /[^\t\n -^`-~]/;
const LOOKS_DIFFERENT = new Error("Some text looks different in the other dialect");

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
    const { loadMailbox } = await import("./mail.js");
    const document = await loadMailbox({ path, named: true }, options);
    return writeConverted(excerpt(document, options), output, options);
  }
  const canStream = options.node === undefined && !isMarkup(options.to);
  // A classic file is of no use before its end, and its root depends on all the text.
  const isLive = canStream && options.to !== "classic";
  const convert = async (input: Input): Promise<void> =>
    canStream && input.isStreamed
      ? convertStreamed(await input.openDocument(), output, options)
      : writeConverted(await loadToConvert(input, options), output, options);
  const convertLog = (log: NodeStream): Promise<void> =>
    convertNodes(log, log, output, options, true);
  return withInput(path, options, convert, isLive ? convertLog : undefined);
}

/** False for standard output, a pipe or a device. */
function isFile(output: string): boolean {
  return !/^(-$|\/dev\/(stdout$|fd\/))/.test(output) && statusOf(output)?.isFile() !== false;
}

export async function writeConverted(
  document: TiogaDocument,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  // Pictures can go only beside a file.
  if (!isFile(output)) return writeOutput(output, [await encode(document, options)], options);
  for (const { path, content } of await encodeFiles(document, output, options)) {
    await writeOutput(path, [content], options);
  }
}

/** The document, or the part of it that `options.node` asks for, as a tree. */
export async function loadToConvert(input: Input, options: ConvertOptions): Promise<TiogaDocument> {
  const { to, node } = options;
  if (node !== undefined && input.isStreamed) {
    const file = await input.openDocument();
    return excerpt(await rootOf(file), options, await file.nodeAt(node));
  }
  let document = await input.readDocument(isMarkup(to) ? { maxBytes: MAX_SHOWN_BYTES } : {});
  if (document.dialect !== "plain") return excerpt(document, options);

  const { children, props } = document.root;
  const text = children?.[0].text ?? "";
  const warning = !options.from && foreignMarkupWarning(input.path, text);
  if (warning) options.terminal.warn(warning, input.path);
  if (to !== "text" || node !== undefined) {
    document = fromText(text, toReadOptions(options, input.path));
    // Only the reader knows whether the bytes were in Cedar's code.
    if (!props) delete document.root.props;
    // Text has no dialect, and so no glyphs of one to carry into another.
    if (isTiogaFormat(to)) document.dialect = "plain";
  }
  return excerpt(document, options);
}

/** Stored or drawn, the chosen node becomes the root. Shown, it stays under the root, which has the style. */
function excerpt(whole: TiogaDocument, options: ConvertOptions, found?: TiogaNode): TiogaDocument {
  const { to, node: path } = options;
  if (path === undefined) return whole;
  const { root, dialect } = whole;
  const node = found ?? nodeAt(root, path);
  const isRoot = isTiogaFormat(to) || to === "json" || to === "svg" || parsePath(path).length === 0;
  return { root: isRoot ? node : { text: "", props: root.props, children: [node] }, dialect };
}

/** The document with none of its nodes but the root. */
async function rootOf(file: DocumentFile): Promise<TiogaDocument> {
  const { value: first } = await file.nodes().next();
  return { root: first!.node, dialect: file.dialect };
}

/** In another dialect, the root must name the glyphs of the first if any text would look different. */
async function convertStreamed(
  file: DocumentFile,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  const write = (nodes: NodeEntries): Promise<void> => convertNodes(nodes, file, output, options);
  const dialect = isTiogaFormat(options.to) ? writeOptionsFor(options.to).dialect : undefined;
  if (!dialect || dialect === file.dialect) return write(file.nodes());
  const document = await rootOf(file);
  // A file can be thrown away, so it is written on the chance that no text does, which saves a pass.
  if (isFile(output) && (await rootForDialect(document, dialect, () => [])) === document.root) {
    const [from, to] = [file.dialect, dialect].map((each) => new Display(document.root, {}, each));
    const checked = mapNodes(file.nodes(), ({ node }) => {
      if (MAY_BE_GLYPH.test(node.text) && from.text(node) !== to.text(node)) throw LOOKS_DIFFERENT;
      return node;
    });
    try {
      return await write(checked);
    } catch (error) {
      if (error !== LOOKS_DIFFERENT) throw error;
    }
  }
  const root = await rootForDialect(document, dialect, () => file.nodes());
  return write(mapNodes(file.nodes(), ({ node, depth }) => (depth === 0 ? root : node)));
}

/**
 * Writes a Tioga format, JSON or text. With `isLive` the input is a log that is arriving: each node
 * is passed on as soon as it has come, and the log has its `props` only when its nodes have ended.
 */
async function convertNodes(
  nodes: NodeEntries,
  file: Readonly<Pick<TiogaDocument, "dialect" | "props"> & { log?: boolean }>,
  output: string,
  options: ConvertOptions,
  isLive = false,
): Promise<void> {
  const { to } = options;
  const { dialect } = file;
  const props = propsToWrite(file, options);
  if (isTiogaFormat(to)) {
    const { writeNodes } = await import("../../io/write-nodes.js");
    const writing = {
      ...writeOptionsFor(to, isLive),
      get props() {
        return propsToWrite(file, options);
      },
    };
    await withOutput(output, options, (sink) => writeNodes(sink, nodes, writing));
  } else if (to === "json") {
    const { JsonRenderer } = await import("../convert/json.js");
    const json = new JsonRenderer({ dialect, log: file.log || undefined, props });
    const pieces = render(nodes, {
      render: (node, depth) => printableJson(json.render(node, depth)),
      finish: () => printableJson(json.finish(isLive ? propsToWrite(file, options) : undefined)),
    });
    await writeOutput(output, pieces, options);
  } else {
    const { TextRenderer } = await import("../convert/text/to-text.js");
    await writeOutput(output, render(nodes, new TextRenderer(options, dialect), isLive), options);
  }
}

/** Gives a piece of text for each batch of nodes. */
async function* render(
  nodes: NodeEntries,
  renderer: Pick<TextRenderer, "render" | "finish">,
  finishesAtPauses = false,
): AsyncGenerator<string> {
  const reader = readerOf(nodes);
  try {
    for (let more = Promise.resolve(true); await more;) {
      let piece = "";
      for (let entry; (entry = reader.take());) piece += renderer.render(entry.node, entry.depth);
      yield piece;
      more = reader.refill();
      if (!finishesAtPauses) continue;
      const pause = setTimeout(PAUSE_MS, "pause", { ref: false });
      if ((await Promise.race([more, pause])) === "pause") yield renderer.finish();
    }
    yield renderer.finish();
  } finally {
    await reader.close();
  }
}
