// Paths, and the errors that the system gives for them.
//
// A file name is bytes, and in old archives often not UTF-8. Node would read each stray byte as
// U+FFFD, which names no file. We hold it as the lone surrogate U+DC00 + byte, as Python does.

import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { badArgument, quote } from "../document/error.js";

const STRAY_BASE = 0xdc00;
/** Each such run of bytes is either UTF-8, or is all taken for stray. */
const BEYOND_ASCII = /[\x80-\xff]+/g;
const STRAY_BYTE = /([\udc80-\udcff])/u;

/** A name or path from the system as a string, which `systemPath` turns back into these bytes. */
export function nameFromBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(BEYOND_ASCII, (match) => {
      const run = Buffer.from(match, "latin1");
      const strays = Array.from(run, (byte) => STRAY_BASE + byte);
      return isUtf8(run) ? run.toString() : String.fromCharCode(...strays);
    });
}

/** What to hand to `node:fs` for a path that may hold a result of `nameFromBytes`. */
export function systemPath(path: string): string | Buffer {
  // Windows names are UTF-16, where a lone surrogate stands for itself.
  if (process.platform === "win32" || !STRAY_BYTE.test(path)) return path;
  const pieces = path
    .split(STRAY_BYTE)
    .map((piece, index) =>
      index % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - STRAY_BASE),
    );
  return Buffer.concat(pieces);
}

/** Most file systems allow 255 bytes in a name, and encrypted ones as few as 143. */
const LONGEST_NAME = 143;

/** A path beside `path`, named after as much of it as fits between `prefix` and `suffix`. */
export function sibling(path: string, prefix: string, suffix: string): string {
  const name = basename(path);
  const room = LONGEST_NAME - prefix.length - suffix.length;
  const { read } = new TextEncoder().encodeInto(name, Buffer.allocUnsafe(room));
  return join(dirname(path), prefix + name.slice(0, read) + suffix);
}

/** `.NAME.RANDOM.tmp` beside `path`. */
export function temporarySibling(path: string): string {
  return sibling(path, ".", `.${randomName()}.tmp`);
}

/** Twelve hexadecimal digits. The platform makes UUIDs in batches, so this is quick. */
export function randomName(): string {
  return crypto.randomUUID().slice(-12);
}

/** The path that a caller gave, as a string. */
export function pathString(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  const found = quote(path instanceof URL ? path.href : path);
  throw badArgument(`The path is ${found}; it must be a string or a file URL`);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

/** A rejection handler that lets errors with these codes pass as `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** An error shaped and worded like those of `node:fs`. */
export function systemError(code: string, syscall: string, path: string, cause?: unknown): Error {
  const known = [...getSystemErrorMap()].find(([, [name]]) => name === code);
  const message = `${code}: ${known?.[1][1] ?? "system error"}, ${syscall} '${path}'`;
  const error = new Error(message, cause === undefined ? undefined : { cause });
  return Object.assign(error, { errno: known?.[0], code, syscall, path });
}

/** Makes a system error name the caller's path, where it named a temporary file or none. */
export function naming(path: string, error: unknown): unknown {
  const { code, syscall, path: named } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined || named === path) return error;
  return systemError(code, syscall, path, error);
}

/** A rejection handler that does the same. */
export function rethrowNaming(path: string): (error: unknown) => never {
  return (error) => {
    throw naming(path, error);
  };
}

/** Whether `action` succeeded. `onError` may throw, for an error that must not be ignored. */
export function attempt(action: () => unknown, onError?: (error: unknown) => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    onError?.(error);
    return false;
  }
}

/**
 * Undefined if nothing is there. Calls that touch only a file's metadata are synchronous: each takes
 * far less time than handing it to another thread, and those handovers are most of a small file's cost.
 */
export function statOf(path: string): fs.BigIntStats | undefined {
  return fs.statSync(systemPath(path), { bigint: true, throwIfNoEntry: false });
}
