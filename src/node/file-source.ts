// A file on disk as a source.

import { constants, open, type FileHandle } from "node:fs/promises";
import { checkInteger, checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { guarded, type ByteSource } from "../reader/sources.js";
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
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    if (start > stats.size) throw startPastEnd(name, start, stats.size);
    return sourceOf(file, name, start, stats.size - start);
  } catch (error) {
    await file.close();
    throw naming(name, error);
  }
}

export function startPastEnd(path: string, start: number, size: number): TiogaError {
  return new TiogaError("BAD_ARGUMENT", `start is ${start}, but ${path} has only ${size} bytes`);
}

/**
 * `size` bytes of an open file, from `start`. Closing the source closes the file.
 *
 * @internal
 */
export function sourceOf(
  file: FileHandle,
  name: string,
  start: number,
  size: number,
): Required<ByteSource> {
  async function read(offset: number, length: number): Promise<Uint8Array> {
    // Every byte is overwritten before it is returned, so clearing them first would be wasted.
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
    const filled = await readInto(bytes, file, start + offset).catch(rethrowNaming(name));
    if (filled === length) return bytes;
    const message = `${name} was cut short while it was open; it had ${start + size} bytes`;
    throw new TiogaError("TRUNCATED", message, { offset: offset + filled });
  }
  return guarded({ size, read, close: () => file.close() }, name);
}

/**
 * Fills `bytes` from `position` on, unless the file ends first. Returns how many were read.
 *
 * @internal
 */
export async function readInto(
  bytes: Uint8Array,
  file: FileHandle,
  position: number,
): Promise<number> {
  let filled = 0;
  for (let bytesRead = 1; bytesRead > 0 && filled < bytes.length; filled += bytesRead) {
    const most = Math.min(bytes.length - filled, LONGEST_READ);
    ({ bytesRead } = await file.read(bytes, filled, most, position + filled));
  }
  return filled;
}
