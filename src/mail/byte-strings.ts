// Bytes as a string with one character for each, which patterns can search.

import { stringFromUnits } from "../format/characters/unicode.js";
import { latin1Slice, latin1Write } from "#platform";

/** Below this length a loop beats the call into native code. */
const SHORT_TEXT = 64;

export function toByteString(bytes: Uint8Array): string {
  return latin1Slice?.call(bytes, 0, bytes.length) ?? stringFromUnits(new Uint16Array(bytes));
}

/** The bytes that the strings stand for, one after the other. */
export function fromByteStrings(parts: readonly string[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    if (latin1Write && part.length > SHORT_TEXT) latin1Write.call(bytes, part, at, part.length);
    else for (let i = 0; i < part.length; i++) bytes[at + i] = part.charCodeAt(i);
    at += part.length;
  }
  return bytes;
}

export function fromByteString(text: string): Uint8Array {
  return fromByteStrings([text]);
}
