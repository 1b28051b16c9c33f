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
import { checkSignal, onAbort, unlessAborted } from "../document/streaming/signals.js";
import type { NodeEntry } from "../document/tree.js";
import { resolveLog, type LogOptions } from "../log/writing/log-options.js";
import { READY } from "../writer/block-queue.js";
import { FileWriter, type WriterOptions } from "../writer/file-writer.js";
import type { WriteResult } from "../writer/framing.js";
import { abortingOnce, checkSink, type Sink } from "../writer/sink.js";
import { DocumentWriter } from "./document-writer.js";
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
 * bytes. A node's `children` are ignored, since they come as entries of their own. Any root after
 * the first is skipped, so the entries of several documents join into one.
 *
 * When it rejects, the sink has been aborted and the entries' iterator has been ended.
 */
export async function writeNodes(
  sink: Sink,
  entries: NodeEntries,
  options: WriteNodesOptions = {},
): Promise<WriteResult> {
  checkSink(sink);
  const output = abortingOnce(sink);
  // A log's sink may fail between two entries, and the next may never come.
  const failure = new AbortController();
  const abort: Sink["abort"] = (reason) => {
    failure.abort(reason);
    return output.abort(reason);
  };
  let reader: EntryReader | undefined;
  let writer: DocumentWriter | FileWriter | undefined;
  try {
    reader = readerOf(entries);
    checkOptions(options);
    const signal = checkSignal(options.signal);
    signal?.throwIfAborted();
    const first = await unlessAborted(readFirst(reader, [], 1), signal);
    // The result of `readNodes` knows its dialect only now.
    const { dialect, blockSize, queueBlocks, log } = options;
    const settings = { dialect, blockSize, queueBlocks, signal };
    const root = first[0].node;

    // A plain file is a root and one child, so a third entry settles that this is none.
    const mayBeText = dialect === "plain" && !resolveLog(log, dialect);
    if (mayBeText && (await unlessAborted(readFirst(reader, first, 3), signal)).length < 3) {
      if (first[1]?.depth === 1) root.children = [first[1].node];
      const bytes = writeDocument({ root, dialect, props: options.props });
      writer = new FileWriter(output, { ...settings, control: false });
      writer.data.write(bytes);
      return await writer.close();
    }
    writer = new DocumentWriter({ ...output, abort }, { ...settings, root, log });
    await unlessAborted(copy(first.slice(1), reader, writer), failure.signal);
    return await writer.close({ props: options.props });
  } catch (error) {
    // The first failure is the one to report, whatever these may add.
    await Promise.allSettled([writer?.abort(error), output.abort(error), reader?.close()]);
    throw error;
  }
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

async function copy(first: NodeEntry[], rest: EntryReader, writer: DocumentWriter): Promise<void> {
  let openDepth = 0;
  const write = ({ node, depth }: NodeEntry): void => {
    checkDepth(depth, openDepth);
    for (; openDepth >= depth && openDepth > 0; openDepth--) writer.endNode();
    if (depth > 0) writer.startNode(node.children === undefined ? node : ownFields(node));
    openDepth = depth;
  };
  first.forEach(write);
  do {
    for (let entry; (entry = rest.take());) {
      write(entry);
      const { ready } = writer;
      if (ready !== READY) await ready;
    }
  } while (await rest.refill());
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
        log: options.log,
        blockSize: options.blockSize ?? 64 * 1024,
        queueBlocks: options.queueBlocks ?? 1,
        signal: stop.signal,
        get dialect() {
          return options.dialect;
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
