import { checkOptions } from "../document/arguments.js";
import { checkDepth, noEntries, ownFields } from "../document/streaming/entries.js";
import {
  readerOf,
  type EntryReader,
  type NodeEntries,
} from "../document/streaming/entry-reader.js";
import { checkSignal, unlessAborted } from "../document/streaming/signals.js";
import type { NodeEntry } from "../document/walk.js";
import { READY } from "../writer/block-queue.js";
import { DocumentWriter } from "./document-writer.js";
import { FileWriter, type WriterOptions } from "../writer/file-writer.js";
import type { WriteResult } from "../writer/framing.js";
import { abortingOnce, checkSink, type Sink } from "../writer/sink.js";
import { writeDocument } from "./write-document.js";
import { resolveLog, type LogOptions } from "./writing/log-options.js";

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
