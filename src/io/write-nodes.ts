// Writing a series of entries as a document: to a sink, or as a web stream.

import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import {
  borrowingReaderOf,
  checkDepth,
  checkEntries,
  noEntries,
  ownFields,
  readerOf,
  type EntryReader,
  type NodeEntries,
} from "../document/streaming/entries.js";
import type { NodeEntry } from "../document/tree.js";
import type { LogOptions } from "../log/log-output.js";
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
export function writeNodes(
  sink: Sink,
  entries: NodeEntries,
  options: WriteNodesOptions = {},
): Promise<WriteResult> {
  return writeThrough(() => new BlockQueue(sink, options), entries, options);
}

/** However it fails, even in `openQueue`, it aborts the sink and ends the entries. */
async function writeThrough(
  openQueue: () => BlockQueue,
  entries: NodeEntries,
  options: WriteNodesOptions,
): Promise<WriteResult> {
  let queue: BlockQueue | undefined;
  let reader: EntryReader | undefined;
  try {
    queue = openQueue();
    reader = borrowingReaderOf(entries);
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
  /** A text file is a root and one child, so those wait here until a third entry rules that out. */
  const held: NodeEntry[] = [];
  let output: NodeOutput | undefined;
  do {
    for (let entry; (entry = reader.take());) {
      // The result of `readNodes` knows its dialect, and whether it is a log, only now.
      const mayBeText = !output && options.dialect === "plain" && !options.log;
      if (mayBeText && held.length < 2 && entry.depth === held.length) {
        held.push({ node: ownFields(entry.node), depth: entry.depth });
        continue;
      }
      if (!output) {
        output = openOutput(queue, options);
        for (const first of held) writeEntry(output, first);
      }
      writeEntry(output, entry);
      const { ready } = queue;
      if (ready !== READY) await ready;
    }
  } while (await reader.refill());
  if (!output && held.length === 0) throw noEntries();
  return () => output?.finish(options.props) ?? writeAsText(queue, held, options);
}

function writeAsText(
  queue: BlockQueue,
  [top, child]: NodeEntry[],
  { props }: WriteNodesOptions,
): WriteResult {
  const root = child ? { ...top.node, children: [child.node] } : top.node;
  const bytes = writeDocument({ root, dialect: "plain", props });
  queue.push(bytes);
  return { dataLength: bytes.length, fileLength: bytes.length };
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
  const { blockSize = 64 * 1024, queueBlocks = 1, signal } = options;
  checkEntries(entries);
  let output: ReadableStreamDefaultController<Uint8Array>;
  let onDemand: () => void;
  const nextDemand = (): Promise<void> => new Promise((resolve) => (onDemand = resolve));

  const sink: Sink = {
    write(block) {
      const demand = nextDemand();
      output.enqueue(block);
      return demand;
    },
    close: () => output.close(),
  };
  const queue = new BlockQueue(sink, { blockSize, queueBlocks, signal });
  // The writing starts at a failure too, since that is what ends the entries' iterator.
  const write = (): Promise<unknown> =>
    writeThrough(() => queue, entries, options).catch((error) => output.error(error));
  const writing = queue.unlessFailed(nextDemand()).then(write, write);

  return new ReadableStream<Uint8Array<ArrayBuffer>>(
    {
      start: (controller) => void (output = controller),
      pull: () => onDemand(),
      async cancel(cause) {
        await queue.abort(new TiogaError("ABORTED", "The stream was cancelled", { cause }));
        await writing;
      },
    },
    { highWaterMark: 0 },
  );
}
