// A file on disk as a source.

import { constants, open, type FileHandle } from "node:fs/promises";
import { checkInteger, checkOptions } from "../document/arguments.js";
import { badArgument, TiogaError } from "../document/error.js";
import { guarded, type ByteSource, type GuardedSource } from "../reader/sources.js";
import { naming, pathString, rethrowNaming, systemError, systemPath } from "./paths.js";

/** How {@link fileSource} reads its file. */
export interface FileSourceOptions {
  /** Bytes at the front of the file to skip, as kept by a sink with this `start`. Default 0. */
  start?: number | undefined;
}

/** One system call moves less than 2 GiB. */
export const LONGEST_READ = 2 ** 30;

/**
 * Opens a file to be read in any order. It stays open until `close`, which a document calls when
 * it is closed. If a file sink replaces the file meanwhile, the source goes on reading the old one.
 * If the file is cut short, the read that meets its end is `TRUNCATED`. A pipe or a device is
 * `BAD_ARGUMENT`: use {@link streamSource}.
 */
export async function fileSource(
  path: string | URL,
  options: FileSourceOptions = {},
): Promise<Required<ByteSource>> {
  const name = pathString(path);
  checkOptions(options);
  const start = checkInteger("start", options.start ?? 0, 0);
  // Without O_NONBLOCK, opening a FIFO would wait for a writer before we could refuse it.
  const file = await open(systemPath(name), constants.O_RDONLY | constants.O_NONBLOCK).catch(
    rethrowNaming(name),
  );
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw systemError("EISDIR", "read", name);
    if (!stats.isFile()) {
      const message = `${name} is a pipe or a device, which cannot be read in any order; pass its bytes instead`;
      throw badArgument(message);
    }
    if (start > stats.size) throw startPastEnd(name, start, stats.size);
    return sourceOf(file, name, stats.size - start, start);
  } catch (error) {
    await file.close();
    throw naming(name, error);
  }
}

export function startPastEnd(path: string, start: number, size: number): TiogaError {
  return badArgument(`start is ${start}, but ${path} has only ${size} bytes`);
}

/**
 * `size` bytes of an open file, from `start`. Closing the source closes the file.
 *
 * @internal
 */
export function sourceOf(file: FileHandle, name: string, size: number, start = 0): GuardedSource {
  async function read(offset: number, length: number): Promise<Uint8Array> {
    // Every byte is overwritten before it is returned, so clearing them first would be wasted.
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
    await readFully(bytes, file, start + offset, name);
    return bytes;
  }
  return guarded({ size, read, close: () => file.close() }, name);
}

/**
 * Fills `bytes` from `position` on. If the file ends first, it throws `TRUNCATED`.
 *
 * @internal
 */
export async function readFully(
  bytes: Uint8Array,
  file: FileHandle,
  position: number,
  name: string,
): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    const most = Math.min(bytes.length - at, LONGEST_READ);
    const offset = position + at;
    const { bytesRead } = await file.read(bytes, at, most, offset).catch(rethrowNaming(name));
    if (bytesRead === 0) {
      throw new TiogaError("TRUNCATED", `${name} was cut short at byte ${offset}`, { offset });
    }
    at += bytesRead;
  }
}
