import { fromText } from "../convert/from-text.js";
import { toJson } from "../convert/json.js";
import { toText } from "../convert/text.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { nodeAt, parsePath } from "../document/path.js";
import type { ByteSource } from "../reader/byte-source.js";
import { openDocument } from "../reader/open-document.js";
import { writeDocument } from "../writer/write-document.js";
import { propsToWrite, type ConvertOptions, type OutputOptions } from "./convert-options.js";
import { convertStreaming } from "./convert-streaming.js";
import { isDialect } from "./formats.js";
import { readWhole, withSource } from "./input-source.js";
import { checkFormat, isWorthStreaming, parseDocument } from "./input.js";
import { toReadOptions } from "./options.js";
import { writeOutput } from "./output.js";
import { printableJson } from "./terminal.js";

/** HTML and Markdown are made as one string, and the engine's strings end at 512 MiB. */
const MAX_BYTES_FOR_MARKUP = 128 * 1024 * 1024;

/** Either path may be `-`. */
export function convertFile(input: string, output: string, options: ConvertOptions): Promise<void> {
  return withSource(input, options, async (source) => {
    const { to, node } = options;
    const isMarkup = to === "html" || to === "markdown";
    if (await isWorthStreaming(source)) {
      if (node !== undefined) {
        return saveDocument(await fetchExcerpt(source, node, options), output, options);
      }
      if (!isMarkup) return convertStreaming(source, output, options);
    }
    const maxBytes = options.maxBytes ?? (isMarkup ? MAX_BYTES_FOR_MARKUP : undefined);
    let document = await parseDocument(await readWhole(source, { maxBytes }), input, options);
    if (document.dialect === "plain" && (to !== "text" || node !== undefined)) {
      document = fromText(document.root.children?.[0].text ?? "", toReadOptions(options));
    }
    if (node !== undefined) {
      document = excerpt(document, document.root, nodeAt(document.root, node), options);
    }
    await saveDocument(document, output, options);
  });
}

export async function saveDocument(
  document: TiogaDocument,
  output: string,
  options: OutputOptions,
): Promise<void> {
  const props = propsToWrite(document, options);
  await writeOutput(output, [await encode({ ...document, props }, options)]);
}

async function encode(
  document: TiogaDocument,
  options: OutputOptions,
): Promise<Uint8Array | string> {
  switch (options.to) {
    case "text":
      return toText(document, options);
    case "json":
      return printableJson(toJson(document));
    case "markdown":
      return (await import("../convert/markdown.js")).toMarkdown(document, options);
    case "html":
      return (await import("../convert/html.js")).toHtml(document, options);
    default:
      return writeDocument(document, { dialect: options.to });
  }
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
  if (isDialect(to) || to === "json" || parsePath(path).length === 0)
    return { root: node, dialect };
  return { root: { text: "", props: root.props, children: [node] }, dialect };
}
