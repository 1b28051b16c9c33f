// Tioga is read from its end, so input that can't seek is gathered first.

import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, stat, unlink, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import { MAX_FILE_LENGTH } from "../../format/trailer.js";
import { systemPath } from "../../node/file-names.js";
import { fileSource } from "../../node/file-source.js";
import { rethrowNaming } from "../../node/system-error.js";
import type { ByteSource } from "../../reader/byte-source.js";
import { readRange, toSource } from "../../reader/sources.js";

/** A pipe's bytes stay in memory up to this many, and then go to a temporary file. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;

/** Calls `use` with a file, a pipe or `-` for standard input, and closes it afterwards. */
export async function withSource<Result>(
  path: string,
  { maxBytes = MAX_FILE_LENGTH }: Limits,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const source = await openSource(path, maxBytes);
  try {
    return await use({ size: source.size, read: (offset, length) => source.read(offset, length) });
  } finally {
    await source.close?.();
  }
}

export function readWhole(source: ByteSource, limits: Limits): Promise<Uint8Array> {
  const { maxBytes } = resolveLimits(limits);
  if (source.size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
  return readRange(source, { from: 0, to: source.size });
}

export function readInput(path: string, limits: Limits): Promise<Uint8Array> {
  return withSource(path, limits, (source) => readWhole(source, limits));
}

async function openSource(path: string, maxBytes: number): Promise<ByteSource> {
  if (path === "-") return gather(process.stdin, maxBytes);
  const stats = await stat(systemPath(path)).catch(rethrowNaming(path));
  const canSeek = stats.isFile() || stats.isDirectory();
  return canSeek ? fileSource(path) : gather(createReadStream(systemPath(path)), maxBytes);
}

async function gather(stream: AsyncIterable<Buffer>, maxBytes: number): Promise<ByteSource> {
  const held: Buffer[] = [];
  let spool: FileHandle | undefined;
  let size = 0;
  try {
    for await (const chunk of stream) {
      size += chunk.length;
      if (size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
      held.push(chunk);
      if (size <= MAX_HELD_BYTES) continue;
      spool ??= await namelessFile();
      for (const piece of held.splice(0)) await spool.appendFile(piece);
    }
  } catch (error) {
    await spool?.close();
    throw error;
  }
  return spool ? spooled(spool, size) : toSource(Buffer.concat(held));
}

/** Unlinked at once, so that it can't outlive the process. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `tioga-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path);
  return file;
}

function spooled(file: FileHandle, size: number): ByteSource {
  return {
    size,
    async read(offset, length) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset);
      return buffer.subarray(0, bytesRead);
    },
    close: () => file.close(),
  };
}
