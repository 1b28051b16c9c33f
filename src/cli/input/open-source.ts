// Tioga is read from its end, so input that can't seek is gathered first.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { TiogaError } from "../../document/error.js";
import {
  DEFAULT_LIMITS,
  limitExceeded,
  resolveLimits,
  type Limits,
} from "../../document/limits.js";
import { systemPath } from "../../node/file-names.js";
import { fileSource } from "../../node/file-source.js";
import { streamSource } from "../../node/stream-source.js";
import { rethrowNaming } from "../../node/system-error.js";
import type { ByteSource } from "../../reader/byte-source.js";
import { holdsDocument, kindOfSource } from "../../reader/file-kind.js";
import { whyNotText } from "../../reader/no-trailer.js";
import { readRange } from "../../reader/sources.js";

/** Calls `use` with a file, a pipe or `-` for standard input, and closes it afterwards. */
export async function withSource<Result>(
  path: string,
  { maxBytes }: Limits,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const source = await openSource(path, maxBytes);
  try {
    return await use({ size: source.size, read: (offset, length) => source.read(offset, length) });
  } finally {
    await source.close?.();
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

async function openSource(path: string, maxBytes: number | undefined): Promise<ByteSource> {
  if (path === "-") return streamSource(process.stdin, { maxBytes });
  const stats = await stat(systemPath(path)).catch(rethrowNaming(path));
  if (stats.isFile() || stats.isDirectory()) return fileSource(path);
  return streamSource(createReadStream(systemPath(path)), { maxBytes });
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
