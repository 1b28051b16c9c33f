import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits, STREAMING_LIMITS } from "../document/limits.js";
import type { Dialect } from "../document/node.js";
import { batchedEntries } from "../document/streaming/entries.js";
import { checkSignal } from "../document/streaming/signals.js";
import type { NodeEntry } from "../document/tree.js";
import { MAX_HEAD_LENGTH } from "../format/log-header.js";
import { ByteQueue } from "../log/reading/byte-queue.js";
import { chunkSource, type Chunks, type ChunkSource } from "../log/reading/chunk-source.js";
import { SegmentDecoder } from "../log/reading/segment-decoder.js";
import { SegmentReader } from "../log/reading/segment-reader.js";
import { kindOfFile } from "../reader/file-kind.js";
import type { Batches } from "../reader/on-demand/document-file.js";
import { Subtree } from "../reader/subtree.js";
import { openFile } from "./open-document.js";
import type { ReadOptions } from "./read-document.js";

/** Options of {@link readNodes}. The limits count what is held at once: for a log, one segment. */
export interface ReadNodesOptions extends ReadOptions {
  /** Ends the chunks. The loop then rejects with its reason. */
  signal?: AbortSignal | undefined;
}

/** The entries of a file that is arriving. It will do as the options of {@link writeNodes}. */
export interface NodeStream extends AsyncIterable<NodeEntry> {
  /** Known once the first entry has come. */
  readonly dialect: Dialect | "plain";
  /** The file properties, if it has any. Known once the entries have ended. */
  readonly props: Record<string, unknown> | undefined;
}

type Facts = { -readonly [Key in "dialect" | "props"]: NodeStream[Key] };

/**
 * Reads a file from its bytes in order, as they come from a pipe or a socket. A log's nodes are
 * given as soon as their segment has arrived and its checksums hold. Any other file is read from
 * its end, so it is gathered first, within `maxBytes`.
 *
 * A fault is thrown after the nodes before it. Failing or leaving the loop ends the chunks. The
 * memory of a chunk may be used again once the next has been asked for.
 */
export function readNodes(chunks: Chunks, options: ReadNodesOptions = {}): NodeStream {
  const { maxBytes } = resolveLimits(options);
  const signal = checkSignal(options.signal);
  const source = chunkSource(chunks, signal);
  const entries = batchedEntries(read(), signal, () => source.cancel());
  const facts: Facts = Object.assign(entries, { dialect: "tioga2", props: undefined } as Facts);
  return entries as typeof entries & Facts;

  async function* read(): Batches {
    const other = yield* readLog(source, maxBytes, options, facts);
    if (other) yield* readWhole(other, options, facts);
  }
}

/** Returns all the bytes instead, if they prove to be no log. */
async function* readLog(
  source: ChunkSource,
  maxBytes: number,
  options: ReadNodesOptions,
  facts: Facts,
): AsyncGenerator<NodeEntry[], Uint8Array | undefined, undefined> {
  const segments = new SegmentReader(maxBytes, options);
  const decoder = new SegmentDecoder(resolveLimits(options, STREAMING_LIMITS));
  const nodes = new Subtree();
  // A classic file may start with any bytes, so until a head is sound only the end can tell.
  const start = new ByteQueue();
  let fault: TiogaError | undefined;
  for (let chunk; (chunk = await source.read());) {
    try {
      if (!fault) segments.push(chunk);
      for (let segment; !fault && (segment = segments.next());) {
        decoder.start(segment);
        for (let batch; (batch = nodes.nextBatch(decoder)).length > 0;) yield batch;
        if (segment.head.closes) facts.props = segment.container.props;
      }
    } catch (error) {
      if (segments.hasMetHead || !(error instanceof TiogaError)) throw error;
      fault = error;
    }
    if (segments.last) continue;
    if (start.bytes.length + chunk.length > maxBytes + MAX_HEAD_LENGTH) {
      throw limitExceeded("maxBytes", maxBytes, maxBytes);
    }
    start.push(chunk);
    start.keep();
  }
  if (!segments.last && kindOfFile(start.bytes) !== "log") return start.bytes;
  if (fault) throw fault;
  segments.finish();
  return undefined;
}

async function* readWhole(bytes: Uint8Array, options: ReadNodesOptions, facts: Facts): Batches {
  const file = await openFile(bytes, options);
  facts.dialect = file.dialect;
  facts.props = file.props;
  try {
    yield* file.select({});
  } finally {
    await file.close();
  }
}
