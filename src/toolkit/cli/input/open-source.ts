// An ordinary file is read from its end, so input that can't seek is gathered first.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { TiogaError } from "../../../document/error.js";
import {
  DEFAULT_LIMITS,
  limitExceeded,
  resolveLimits,
  type Limits,
} from "../../../document/limits.js";
import { concatBytes } from "../../../format/bytes/byte-arrays.js";
import { fileSource } from "../../../node/file-source.js";
import { rethrowNaming, systemPath } from "../../../node/paths.js";
import { streamSource } from "../../../node/stream-source.js";
import { holdsDocument, kindOfSource, kindOfStart, MARK_BYTES } from "../../../reader/file-kind.js";
import { whyNotText } from "../../../reader/no-trailer.js";
import { readRange, type ByteSource } from "../../../reader/sources.js";

const CHUNK_BYTES = 256 * 1024;

/**
 * Calls `use` with a file, a pipe or `-` for standard input, and closes it afterwards. A log on a
 * pipe goes to `useArrivingLog` instead, if there is one, and is not gathered.
 */
export async function withSource<Result>(
  path: string,
  { maxBytes }: Limits,
  use: (source: ByteSource) => Promise<Result>,
  useArrivingLog?: (chunks: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  const pipe = await openPipe(path);
  let source: ByteSource | undefined;
  try {
    const arriving = pipe && (await peek(pipe));
    if (useArrivingLog && arriving && kindOfStart(arriving.start) === "log") {
      return await useArrivingLog(arriving.chunks);
    }
    source = await (arriving ? streamSource(arriving.chunks, { maxBytes }) : fileSource(path));
    return await use({ size: source.size, read: source.read.bind(source) });
  } finally {
    pipe?.destroy();
    await source?.close?.();
  }
}

export async function* readChunks(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let from = 0; from < source.size; from += CHUNK_BYTES) {
    yield readRange(source, { from, to: Math.min(from + CHUNK_BYTES, source.size) });
  }
}

export async function readWhole(source: ByteSource, limits: Limits): Promise<Uint8Array> {
  const { maxBytes } = resolveLimits(limits);
  if (source.size > maxBytes) throw await tooLongToRead(source, maxBytes);
  return readRange(source, { from: 0, to: source.size });
}

export function readInput(path: string, limits: Limits): Promise<Uint8Array> {
  return withSource(path, limits, (source) => readWhole(source, limits));
}

/** Undefined for what can be read in any order. */
async function openPipe(path: string): Promise<Readable | undefined> {
  if (path === "-") return process.stdin;
  const stats = await stat(systemPath(path)).catch(rethrowNaming(path));
  return stats.isFile() || stats.isDirectory() ? undefined : createReadStream(systemPath(path));
}

/** Enough of the start to hold a mark, and all the chunks. */
async function peek(
  pipe: Readable,
): Promise<{ start: Uint8Array; chunks: AsyncIterable<Uint8Array> }> {
  const rest: AsyncIterableIterator<Uint8Array> = pipe[Symbol.asyncIterator]();
  let start = new Uint8Array();
  for (let next; start.length < MARK_BYTES && !(next = await rest.next()).done;) {
    start = concatBytes([start, next.value]);
  }
  return { start, chunks: prepend(start, rest) };
}

export async function* prepend(
  head: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  yield head;
  yield* rest;
}

/** A whole file of this size would have been streamed, so the damage is the first thing to say. */
async function tooLongToRead(source: ByteSource, maxBytes: number): Promise<TiogaError> {
  const { maxValueBytes } = DEFAULT_LIMITS;
  const overLimit = limitExceeded("maxBytes", maxBytes, maxBytes);
  if (source.size <= maxValueBytes || holdsDocument(await kindOfSource(source))) return overLimit;
  const fault = await whyNotText(source, maxValueBytes);
  if (fault.code !== "TRUNCATED") return fault;
  const message = `${fault.message}. At this size it can't be recovered`;
  return new TiogaError(fault.code, message, { offset: fault.offset, cause: overLimit });
}
