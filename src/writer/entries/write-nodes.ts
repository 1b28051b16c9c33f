import { checkOptions } from "../../document/arguments.js";
import { TiogaError } from "../../document/error.js";
import type { TiogaNode } from "../../document/node.js";
import {
  readerOf,
  type EntryReader,
  type NodeEntries,
} from "../../document/streaming/entry-reader.js";
import { checkSignal, unlessAborted } from "../../document/streaming/signals.js";
import type { NodeEntry } from "../../document/walk.js";
import { READY } from "../block-queue.js";
import { DocumentWriter } from "../document-writer.js";
import { checkSink, FileWriter, type WriterOptions } from "../file-writer.js";
import type { WriteResult } from "../framing.js";
import type { Sink } from "../sink.js";
import { writeDocument } from "../write-document.js";

/** Options of {@link writeNodes} and {@link documentStream}. An open file will do, for a copy. */
export interface WriteNodesOptions extends WriterOptions {
  /** File properties, which only tioga2 can hold. They are read after the last node. */
  props?: Record<string, unknown>;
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
  let reader: EntryReader | undefined;
  let writer: DocumentWriter | FileWriter | undefined;
  try {
    reader = readerOf(entries);
    checkOptions(options);
    const { dialect, blockSize, queueBlocks } = options;
    const signal = checkSignal(options.signal);
    signal?.throwIfAborted();
    const settings = { dialect, blockSize, queueBlocks, signal };

    // A plain file is a root and one child, so a third entry settles that this is none.
    const first = await unlessAborted(readFirst(reader, dialect === "plain" ? 3 : 1), signal);
    const root = first[0].node;
    if (dialect === "plain" && first.length < 3) {
      if (first[1]?.depth === 1) root.children = [first[1].node];
      const bytes = writeDocument({ root, dialect, props: options.props });
      writer = new FileWriter(output, { ...settings, control: false });
      writer.data.write(bytes);
      return await writer.close();
    }
    writer = new DocumentWriter(output, { ...settings, root });
    await unlessAborted(copy(first.slice(1), reader, writer), signal);
    return await writer.close({ props: options.props });
  } catch (error) {
    // The first failure is the one to report, whatever these may add.
    await Promise.allSettled([writer?.abort(error), output.abort(error), reader?.close()]);
    throw error;
  }
}

/** A writer that refuses its root aborts the sink itself, and leaves nothing to wait on. */
function abortingOnce(sink: Sink): Sink & { abort(reason: unknown): Promise<void> } {
  let aborting: Promise<void> | undefined;
  return {
    write: (block) => sink.write(block),
    close: () => sink.close(),
    abort: (reason) => (aborting ??= (async () => sink.abort?.(reason))()),
    releasesBlocks: sink.releasesBlocks,
    openScratch: typeof sink.openScratch === "function" ? sink.openScratch.bind(sink) : undefined,
  };
}

/** Copies of the root and what follows it, up to `count` entries. */
async function readFirst(reader: EntryReader, count: number): Promise<NodeEntry[]> {
  const first: NodeEntry[] = [];
  while (first.length < count) {
    const entry = reader.take();
    if (entry) {
      checkDepth(entry.depth, first.at(-1)?.depth ?? -1);
      first.push({ node: withoutChildren({ ...entry.node }), depth: entry.depth });
    } else if (!(await reader.refill())) {
      break;
    }
  }
  if (first.length > 0) return first;
  throw new TiogaError("BAD_ARGUMENT", "There are no entries, and a document needs its root");
}

async function copy(first: NodeEntry[], rest: EntryReader, writer: DocumentWriter): Promise<void> {
  let openDepth = 0;
  const write = ({ node, depth }: NodeEntry): void => {
    checkDepth(depth, openDepth);
    for (; openDepth >= depth && openDepth > 0; openDepth--) writer.endNode();
    if (depth > 0) writer.startNode(withoutChildren(node));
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

function checkDepth(depth: number, previous: number): void {
  if (depth <= previous + 1) return;
  const message =
    previous < 0
      ? `The first entry has depth ${depth}; it must be the root, of depth 0`
      : `An entry of depth ${depth} follows one of depth ${previous}, so it has no parent`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function withoutChildren(node: TiogaNode): TiogaNode {
  if (node.children === undefined) return node;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const { children, ...own } = node;
  return own;
}
