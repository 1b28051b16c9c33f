// Reading a file or a log from its bytes in order, as they arrive.

import { limitExceeded, resolveLimits, STREAMING_LIMITS } from "../document/limits.js";
import type { Dialect } from "../document/node.js";
import { BatchedEntries, type Batches } from "../document/streaming/entries.js";
import { checkSignal } from "../document/streaming/signals.js";
import type { NodeEntry } from "../document/tree.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_HEADER_LENGTH, validHeader } from "../format/log-header.js";
import { ChunkSource, type Chunks } from "../log/reading/chunk-source.js";
import { LogReader } from "../log/reading/log-reader.js";
import { SegmentReader } from "../log/reading/segment.js";
import { kindOfFile } from "../reader/file-kind.js";
import type { OpenFile } from "../reader/on-demand/document-file.js";
import { Selection } from "../reader/on-demand/selection.js";
import { openDocument } from "./open-document.js";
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
  /** Whether it is a log, so that a copy is one too. Known once the first entry has come. */
  readonly log: boolean;
  /** The file properties, if it has any. Known once the entries have ended. */
  readonly props: Record<string, unknown> | undefined;
}

type Facts = { -readonly [Key in "dialect" | "log" | "props"]: NodeStream[Key] };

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
  const source = new ChunkSource(chunks);
  const facts: Facts = { dialect: "tioga2", log: false, props: undefined };
  const entries = new BatchedEntries(read(), signal, () => source.cancel());
  const stream = Object.assign(entries, facts);
  return stream;

  async function* read(): Batches {
    const { bytes, isLog } = await readStart(source, maxBytes);
    stream.log = isLog;
    if (!isLog) {
      const file = (await openDocument(bytes, { ...options, signal: undefined })) as OpenFile;
      stream.dialect = file.dialect;
      stream.props = file.props;
      return yield* file.select({});
    }
    const segments = new SegmentReader({ ...options, maxBytes });
    const nodes = new LogReader(resolveLimits(options, STREAMING_LIMITS));
    yield* nodes.batches(prepend(bytes, source), segments, new Selection());
    stream.props = nodes.props;
  }
}

/**
 * Gathers chunks until they start with a valid segment header, or else to their end. The mark alone
 * proves nothing, since a classic file may start with any bytes.
 */
async function readStart(
  source: ChunkSource,
  maxBytes: number,
): Promise<{ bytes: Uint8Array; isLog: boolean }> {
  const start = new ByteBuffer();
  for await (const chunk of source) {
    // The first chunk may be a whole log, which need not be copied.
    if (start.length === 0 && validHeader(chunk, 0)) return { bytes: chunk, isLog: true };
    start.append(chunk);
    if (validHeader(start.view(), 0)) return { bytes: start.view(), isLog: true };
    // For a log, `maxBytes` bounds a body, and does not count the header that is still to come.
    if (start.length > Math.max(maxBytes, MAX_HEADER_LENGTH)) {
      throw limitExceeded("maxBytes", maxBytes, maxBytes);
    }
  }
  return { bytes: start.view(), isLog: kindOfFile(start.view()) === "log" };
}

async function* prepend(first: Uint8Array, rest: ChunkSource): AsyncGenerator<Uint8Array> {
  yield first;
  yield* rest;
}
