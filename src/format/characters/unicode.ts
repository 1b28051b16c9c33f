// Strings to UTF-8 and back.

import { utf16toStringLoose } from "@exodus/bytes/utf16.js";
import { unitAt, unitCount } from "../../document/v8-tuning.js";
import { SHORT_TEXT, writeUtf8Natively } from "#platform";

/** The most bytes that one UTF-16 unit takes. */
export const MAX_BYTES_PER_UNIT = 3;

const encoder = new TextEncoder();

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/**
 * Writes `text` at `at`, where there must be room, and returns the number of bytes. That equals
 * the text's length exactly when the text is ASCII. The caller checks for lone surrogates.
 */
export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  const length = unitCount(text);
  if (length >= SHORT_TEXT) return writeNatively(text, bytes, at);
  let to = at;
  for (let i = 0; i < length; i++) {
    const unit = unitAt(text, i);
    if (unit < 0x80) {
      bytes[to++] = unit;
    } else if (unit < 0x800) {
      bytes[to++] = 0xc0 | (unit >> 6);
      bytes[to++] = 0x80 | (unit & 0x3f);
    } else if (unit < 0xd800) {
      bytes[to++] = 0xe0 | (unit >> 12);
      bytes[to++] = 0x80 | ((unit >> 6) & 0x3f);
      bytes[to++] = 0x80 | (unit & 0x3f);
    } else {
      return writeNatively(text, bytes, at);
    }
  }
  return to - at;
}

function writeNatively(text: string, bytes: Uint8Array, at: number): number {
  return writeUtf8Natively(text, bytes, at, unitCount(text) * MAX_BYTES_PER_UNIT);
}

export { readUtf8 as decodeUtf8 } from "#platform";

export const stringFromUnits = (units: Uint16Array): string => utf16toStringLoose(units);
