// Converts a file of any size a node at a time.

import { JsonRenderer } from "../../convert/json/json.js";
import { TextRenderer } from "../../convert/text/to-text.js";
import type { TiogaDocument } from "../../document/node.js";
import type { NodeEntry } from "../../document/walk.js";
import type { ByteSource } from "../../reader/byte-source.js";
import { openDocument } from "../../log/open-document.js";
import { writeNodes } from "../../log/write-nodes.js";
import { propsToWrite, type ConvertOptions } from "./convert-options.js";
import { isDialect } from "../formats.js";
import { checkFormat } from "../input/parse-document.js";
import { toReadOptions } from "../options.js";
import { openOutput, writeOutput } from "../output.js";
import { startProgress } from "../progress.js";
import { printableJson } from "../terminal.js";

/** Rendered text is written in pieces of about this many characters. */
const PIECE_LENGTH = 64 * 1024;

type Nodes = AsyncGenerator<NodeEntry, void, undefined>;

/** To either dialect, JSON or text. */
export async function convertStreaming(
  source: ByteSource,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  const isShared = output === "-" && process.stdout.isTTY;
  const progress =
    options.progress && !isShared ? await startProgress(source.size, "bytes") : undefined;
  const read: ByteSource["read"] = (offset, length) => {
    progress?.advance(length);
    return source.read(offset, length);
  };
  try {
    const file = await openDocument({ size: source.size, read }, toReadOptions(options));
    checkFormat(file.dialect, options.from);
    const props = propsToWrite(file, options);
    if (isDialect(options.to)) {
      await writeNodes(await openOutput(output), file.nodes(), { dialect: options.to, props });
    } else if (options.to === "json") {
      await writeOutput(output, jsonPieces(file.nodes(), { dialect: file.dialect, props }));
    } else {
      await writeOutput(output, pieces(file.nodes(), new TextRenderer(options, file.dialect)));
    }
  } finally {
    progress?.stop();
  }
}

async function* jsonPieces(
  nodes: Nodes,
  file: Omit<TiogaDocument, "root">,
): AsyncGenerator<string> {
  const renderer = new JsonRenderer(file);
  for await (const piece of pieces(nodes, renderer)) yield printableJson(piece);
}

async function* pieces(
  nodes: Nodes,
  renderer: TextRenderer | JsonRenderer,
): AsyncGenerator<string> {
  let piece = "";
  for await (const { node, depth } of nodes) {
    piece += renderer.render(node, depth);
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece + renderer.finish();
}
