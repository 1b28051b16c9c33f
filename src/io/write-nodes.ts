// Writing a series of entries as a document: to a sink, or as a web stream.

import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import {
  checkDepth,
  entriesOf,
  noEntries,
  ownFields,
  readerOf,
  type EntryReader,
  type NodeEntries,
} from "../document/streaming/entries.js";
import { checkSignal, onAbort } from "../document/streaming/signals.js";
import type { NodeEntry } from "../document/tree.js";
import { resolveLog, type LogOptions } from "../log/log-output.js";
import { BlockQueue, READY } from "../writer/block-queue.js";
import type { WriterOptions } from "../writer/file-writer.js";
import type { WriteResult } from "../writer/framing.js";
import type { NodeOutput } from "../writer/node-output.js";
import type { Sink } from "../writer/sink.js";
import { openOutput } from "./document-writer.js";
import { writeDocument } from "./write-document.js";

/** Options of {@link writeNodes} and {@link documentStream}. For a copy, pass the open file or the result of `readNodes`. */
export interface WriteNodesOptions extends WriterOptions {
  /** File properties, which only tioga2 can hold. They are read after the last node. */
  props?: Record<string, unknown> | undefined;
  /** Writes a log, as for a {@link DocumentWriter}. Default false. */
  log?: boolean | LogOptions | undefined;
}

/**
 * Writes entries as one document and closes the sink, taking them no faster than the sink takes
 * bytes. A node's `children` are ignored, since they come as entries of their own. The entries of
 * several documents join into one: the children of each later root go under the first root, after
 * a leaf with that later root's own fields if it has any text or data.
 *
 * When it rejects, the sink has been aborted and the entries' iterator has been ended.
 */
export async function writeNodes(
  sink: Sink,
  entries: NodeEntries,
  options: WriteNodesOptions = {},
): Promise<WriteResult> {
  let queue: BlockQueue | undefined;
  let reader: EntryReader | undefined;
  try {
    queue = new BlockQueue(sink, options);
    reader = readerOf(entries);
    queue.throwIfFailed();
    // The sink may fail, or the signal abort, while the next entry is slow to come.
    const pushTheRest = await queue.unlessFailed(queueEntries(reader, queue, options));
    return await queue.close(pushTheRest);
  } catch (error) {
    // The first failure is the one to report, whatever these may add.
    const closing = (async () => (reader ?? readerOf(entries)).close())();
    await Promise.allSettled([queue?.abort(error), closing]);
    throw error;
  }
}

/** Writes every entry, and returns the step that finishes the file. */
async function queueEntries(
  reader: EntryReader,
  queue: BlockQueue,
  options: WriteNodesOptions,
): Promise<() => WriteResult> {
  const first = await readFirst(reader, [], 1);
  // The result of `readNodes` knows its dialect, and whether it is a log, only now.
  const { dialect, log } = options;

  // A plain file is a root and one child, so a third entry settles that this is none.
  const mayBeText = dialect === "plain" && !resolveLog(log, dialect);
  if (mayBeText && (await readFirst(reader, first, 3)).length < 3 && first[1]?.depth !== 0) {
    const root = first[0].node;
    if (first[1]) root.children = [first[1].node];
    return () => {
      const bytes = writeDocument({ root, dialect, props: options.props });
      queue.push(bytes);
      return { dataLength: bytes.length, fileLength: bytes.length };
    };
  }

  const output = openOutput(queue, { dialect, log });
  for (const entry of first) writeEntry(output, entry);
  do {
    for (let entry; (entry = reader.take());) {
      writeEntry(output, entry);
      const { ready } = queue;
      if (ready !== READY) await ready;
    }
  } while (await reader.refill());
  return () => output.finish(options.props);
}

function writeEntry(output: NodeOutput, { node, depth }: NodeEntry): void {
  checkDepth(depth, output.depth - 1);
  while (output.depth > Math.max(depth, 1)) output.endNode();
  if (output.depth === depth) return output.startNode(node);
  // A document has one root, so another that says anything is kept as a leaf.
  if (node.text === "" && node.data === undefined) return;
  output.startNode(node);
  output.endNode();
}

/** Adds copies of the next entries to `first`, until it has `count`. */
async function readFirst(
  reader: EntryReader,
  first: NodeEntry[],
  count: number,
): Promise<NodeEntry[]> {
  while (first.length < count) {
    const entry = reader.take();
    if (entry) {
      checkDepth(entry.depth, first.at(-1)?.depth ?? -1);
      first.push({ node: ownFields(entry.node), depth: entry.depth });
    } else if (!(await reader.refill())) {
      break;
    }
  }
  if (first.length > 0) return first;
  throw noEntries();
}

/**
 * The bytes that {@link writeNodes} would write, as a web stream. It takes no entry until it is
 * read, and then keeps a block or two ahead: `blockSize` is 64 KiB here, and `queueBlocks` 1.
 * Cancelling it ends the entries' iterator, and any failure errors it.
 */
export function documentStream(
  entries: NodeEntries,
  options: WriteNodesOptions = {},
): ReadableStream<Uint8Array<ArrayBuffer>> {
  checkOptions(options);
  const signal = checkSignal(options.signal);
  const source = entriesOf(readerOf(entries));
  const stop = new AbortController();
  let output: ReadableStreamDefaultController<Uint8Array>;
  let onDemand: (() => void) | undefined;
  let writing: Promise<void> | undefined;

  const sink: Sink = {
    write: (block) =>
      new Promise((resolve) => {
        onDemand = resolve;
        output.enqueue(block);
      }),
    close: () => output.close(),
  };
  const write = async (): Promise<void> => {
    try {
      await writeNodes(sink, source, {
        blockSize: options.blockSize ?? 64 * 1024,
        queueBlocks: options.queueBlocks ?? 1,
        signal: stop.signal,
        get dialect() {
          return options.dialect;
        },
        get log() {
          return options.log;
        },
        get props() {
          return options.props;
        },
      });
    } catch (error) {
      output.error(error);
    } finally {
      stopWatching();
    }
  };
  /** Also when nothing has been read, since it is the write that ends the iterator. */
  const giveUp = (reason: unknown): Promise<void> => {
    stop.abort(reason);
    return (writing ??= write());
  };

  const stream = new ReadableStream<Uint8Array<ArrayBuffer>>(
    {
      start: (controller) => void (output = controller),
      pull() {
        onDemand?.();
        writing ??= write();
      },
      cancel: (cause) => giveUp(new TiogaError("ABORTED", "The stream was cancelled", { cause })),
    },
    { highWaterMark: 0 },
  );
  const stopWatching = onAbort(signal, (reason) => void giveUp(reason));
  return stream;
}
