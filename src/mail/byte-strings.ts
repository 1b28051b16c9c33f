// Byte strings: bytes held as a string with one character for each, which patterns can search.

import { readLatin1, writeLatin1 } from "#platform";

export const EIGHT_BIT = /[\x80-\xff]/;

export function toByteString(bytes: Uint8Array): string {
  return readLatin1(bytes, 0, bytes.length);
}

export function fromByteString(text: string): Uint8Array {
  return fromByteStrings([text]);
}

const scratch = new ArrayBuffer(1024);

/** Like `fromByteString`, but good only until the next call. That spares a short text its buffer. */
export function borrowBytes(text: string): Uint8Array {
  if (text.length > scratch.byteLength) return fromByteString(text);
  const bytes = new Uint8Array(scratch, 0, text.length);
  writeLatin1(text, bytes, 0);
  return bytes;
}

/** The bytes that the strings stand for, one after the other. */
export function fromByteStrings(parts: readonly string[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    writeLatin1(part, bytes, at);
    at += part.length;
  }
  return bytes;
}
