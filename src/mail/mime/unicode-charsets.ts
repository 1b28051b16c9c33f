// Unicode in units of more than a byte.

import { toByteString } from "../byte-strings.js";

export type Utf16 = "utf-16le" | "utf-16be";

const UTF7_RUN = /\+([a-z0-9+/]+)/gi;

/** The byte order of text that a Windows editor saved as UTF-16, with or without its mark. */
export function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  const { 0: a, 1: b, 2: c, 3: d } = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

export function decodeUtf16(bytes: Uint8Array, order: Utf16): { text: string; isLossy: boolean } {
  try {
    return { text: new TextDecoder(order, { fatal: true }).decode(bytes), isLossy: false };
  } catch {
    return { text: new TextDecoder(order).decode(bytes), isLossy: true };
  }
}

/** Whether a run of base64 ends in part of a character, which iconv-lite drops without a sign. */
export function isCutUtf7(bytes: Uint8Array): boolean {
  for (const [, run] of toByteString(bytes).matchAll(UTF7_RUN)) {
    if ((run.length * 6) % 16 >= 6) return true;
  }
  return false;
}
