// Converts a file of any size a node at a time: to any Tioga format, JSON or text.

import type { TiogaDocument } from "../../../document/node.js";
import { readerOf, type NodeEntries } from "../../../document/streaming/entries.js";
import { openDocument } from "../../../io/open-document.js";
import { readNodes } from "../../../io/read-nodes.js";
import { writeNodes } from "../../../io/write-nodes.js";
import type { ByteSource } from "../../../reader/sources.js";
import { JsonRenderer } from "../../convert/json.js";
import { TextRenderer } from "../../convert/text/to-text.js";
import { isTiogaFormat, writeOptionsFor } from "../formats.js";
import { checkFormat } from "../input/parse-document.js";
import { toReadOptions } from "../options.js";
import { openOutput, writeOutput } from "../output.js";
import { startProgress } from "../progress.js";
import { printableJson } from "../terminal.js";
import { propsToWrite, type ConvertOptions } from "./convert-options.js";

/** Rendered text is written in pieces of about this many characters. */
const PIECE_LENGTH = 64 * 1024;

/** A log that is arriving has its `props` only when its nodes have ended. */
type FileFacts = Readonly<Pick<TiogaDocument, "dialect" | "props">>;

/** Lines that wait for their neighbours are shown when a log has been silent for this long. */
const PAUSE_MS = 250;

interface Renderer extends Pick<TextRenderer, "render" | "finish"> {
  /** What has been held back. */
  release?: (() => string) | undefined;
}

export async function convertStreaming(
  source: ByteSource,
  { input, output }: { input: string; output: string },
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
    const file = await openDocument({ size: source.size, read }, toReadOptions(options, input));
    await convertNodes(file.nodes(), file, output, options);
  } finally {
    progress?.stop();
  }
}

/** Each node is passed on as soon as it has come. */
export function convertArrivingLog(
  chunks: AsyncIterable<Uint8Array>,
  { input, output }: { input: string; output: string },
  options: ConvertOptions,
): Promise<void> {
  const log = readNodes(chunks, toReadOptions(options, input));
  return convertNodes(log, log, output, { ...options, isLive: true });
}

async function convertNodes(
  nodes: NodeEntries,
  file: FileFacts,
  output: string,
  options: ConvertOptions & { isLive?: boolean },
): Promise<void> {
  const { to, from, isLive } = options;
  checkFormat(file.dialect, from);
  const knownProps = propsToWrite(file, options);
  if (isTiogaFormat(to)) {
    await writeNodes(await openOutput(output), nodes, {
      ...writeOptionsFor(to, isLive),
      get props() {
        return propsToWrite(file, options);
      },
    });
  } else if (to === "json") {
    const json = new JsonRenderer({ dialect: file.dialect, props: knownProps });
    const renderer: Renderer = {
      render: (node, depth) => printableJson(json.render(node, depth)),
      finish: () => printableJson(json.finish(isLive ? propsToWrite(file, options) : undefined)),
    };
    await writeOutput(output, pieces(nodes, renderer));
  } else {
    const text = new TextRenderer(options, file.dialect);
    const finish = (): string => text.finish();
    const render = text.render.bind(text);
    await writeOutput(
      output,
      pieces(nodes, { render, finish, release: isLive ? finish : undefined }),
    );
  }
}

/** Holds nothing back while it waits for more nodes. */
async function* pieces(nodes: NodeEntries, renderer: Renderer): AsyncGenerator<string> {
  const reader = readerOf(nodes);
  try {
    for (let more = Promise.resolve(true); await more;) {
      let piece = "";
      for (let entry; (entry = reader.take());) {
        piece += renderer.render(entry.node, entry.depth);
        if (piece.length < PIECE_LENGTH) continue;
        yield piece;
        piece = "";
      }
      if (piece !== "") yield piece;
      more = reader.refill();
      if (renderer.release && (await isSlow(more))) yield renderer.release();
    }
    yield renderer.finish();
  } finally {
    await reader.close();
  }
}

function isSlow(work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PAUSE_MS, true);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(false);
    };
    work.then(settle, settle);
  });
}
