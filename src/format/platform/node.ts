// `#platform` on Node: the primitives that Node has a faster form of. web.ts has the same functions
// for everywhere else, and `imports` in package.json chooses between the two.

import { Buffer, isAscii, isUtf8, transcode } from "node:buffer";
import { writeSync } from "node:fs";
import { crc32 } from "node:zlib";

/** Buffer's methods without their argument checks. They work on any Uint8Array. */
interface BufferMethods {
  latin1Slice: (this: Uint8Array, from: number, to: number) => string;
  utf8Slice: (this: Uint8Array, from: number, to: number) => string;
  latin1Write: (this: Uint8Array, text: string, at: number, room: number) => number;
  ucs2Write: (this: Uint8Array, text: string, at: number, room: number) => number;
  utf8Write: (this: Uint8Array, text: string, at: number, room: number) => number;
}

const { latin1Slice, utf8Slice, latin1Write, ucs2Write, utf8Write } =
  Buffer.prototype as BufferMethods;

/** Below this many characters, a loop writes a text faster than a call into native code. */
export const SHORT_TEXT: number = 44;

/** `transcode` is slow to start, and then decodes five to fifteen times as fast as `utf8Slice`. */
const TRANSCODE_BYTES = 256;
/** `transcode` validates too, but it throws, which takes as long as validating this many bytes. */
const THROW_BYTES = 8192;

export { crc32, isAscii };

/** One character for each byte, with the byte's value as its code. */
export function readLatin1(bytes: Uint8Array, from: number, to: number): string {
  return latin1Slice.call(bytes, from, to);
}

/** Writes the low byte of each character at `at`, where there must be room. */
export function writeLatin1(text: string, bytes: Uint8Array, at: number): void {
  if (text.length >= SHORT_TEXT) latin1Write.call(bytes, text, at, text.length);
  else for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
}

/** The text, or undefined when the bytes are not valid UTF-8. A byte-order mark is kept. */
export function readUtf8(bytes: Uint8Array): string | undefined {
  if (isAscii(bytes)) return latin1Slice.call(bytes, 0, bytes.length);
  if (bytes.length < THROW_BYTES && !isUtf8(bytes)) return undefined;
  if (bytes.length < TRANSCODE_BYTES) return utf8Slice.call(bytes, 0, bytes.length);
  try {
    return transcode(bytes, "utf8", "utf16le").toString("utf16le");
  } catch {
    return undefined;
  }
}

/** Writes `text` at `at`, where there must be `room` for it, and returns the number of bytes. */
export function writeUtf8Natively(
  text: string,
  bytes: Uint8Array,
  at: number,
  room: number,
): number {
  return utf8Write.call(bytes, text, at, room);
}

/** The same for thousands of characters. Undefined when the text has a lone surrogate. */
export function writeLongUtf8(text: string, bytes: Uint8Array, at: number): number | undefined {
  // The room that the UTF-8 may need is enough to hold the UTF-16 first.
  const units = bytes.subarray(at, at + ucs2Write.call(bytes, text, at, text.length * 2));
  try {
    const utf8 = transcode(units, "utf16le", "utf8");
    bytes.set(utf8, at);
    return utf8.length;
  } catch {
    return undefined;
  }
}

/** The most bytes that the engine's heap may hold. */
export function heapLimit(): number {
  // An import would slow the start of every program.
  return process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
}

/** Writes all the bytes to an open file, or throws. One system call may take only a part. */
export function writeInFull(descriptor: number, bytes: Uint8Array): void {
  for (let from = 0; from < bytes.length;) from += writeSync(descriptor, bytes, from);
}
