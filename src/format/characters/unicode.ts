// UTF-8: strings to bytes and back, and how a length in bytes relates to one in UTF-16 units.

import { SHORT_TEXT, writeUtf8Natively } from "#platform";
import { unitAt, unitCount } from "../../document/v8-tuning.js";

export { readUtf8 as decodeUtf8 } from "#platform";

/** The most bytes that one UTF-16 unit takes. */
export const MAX_BYTES_PER_UNIT = 3;

const TOP_BITS = 0x80808080 | 0;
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
  if (length >= SHORT_TEXT) return writeUtf8Natively(text, bytes, at, length * MAX_BYTES_PER_UNIT);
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
      return writeUtf8Natively(text, bytes, at, length * MAX_BYTES_PER_UNIT);
    }
  }
  return to - at;
}

/** Whether a byte is one of those after the first of its character. */
export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The index of the first byte above 127, or else `to`. */
export function asciiEnd(bytes: DataView, at: number, to: number): number {
  for (; at + 16 <= to; at += 16) {
    const front = bytes.getInt32(at, true) | bytes.getInt32(at + 4, true);
    const back = bytes.getInt32(at + 8, true) | bytes.getInt32(at + 12, true);
    if (((front | back) & TOP_BITS) !== 0) break;
  }
  for (; at + 8 <= to; at += 8) {
    const first = bytes.getInt32(at) & TOP_BITS;
    const second = bytes.getInt32(at + 4) & TOP_BITS;
    if ((first | second) === 0) continue;
    // The leading zeros of all 64 bits, found with no branch, since none could be predicted.
    const zeros = Math.clz32(first);
    return at + ((zeros + (zeros >> 5) * Math.clz32(second)) >> 3);
  }
  while (at < to && bytes.getUint8(at) < 0x80) at++;
  return at;
}

/** The index of the next LF. There must be one, and three bytes of room after it. */
export function nextLineFeed(bytes: DataView, at: number): number {
  for (; ; at += 4) {
    // This makes each LF a zero byte. Adding 7F to the low bits then marks all the others.
    const word = bytes.getInt32(at) ^ 0x0a0a0a0a;
    const found = ~(((word & ~TOP_BITS) + ~TOP_BITS) | word) & TOP_BITS;
    if (found !== 0) return at + (Math.clz32(found) >> 3);
  }
}

/**
 * How many more bytes than UTF-16 units a stretch of valid UTF-8 has: one for each continuation
 * byte (10xxxxxx), less one for each byte that starts a surrogate pair (1111xxxx).
 */
export function countSurplus(utf8: DataView, at: number, to: number): number {
  let surplus = 0;
  while (at + 4 <= to) {
    // Each byte of these counts for its own place in the words. In 63 words, none overflows.
    let continuing = 0;
    let pairs = 0;
    for (const last = Math.min(to - 4, at + 62 * 4); at <= last; at += 4) {
      const word = utf8.getInt32(at, true);
      const leading = word & (word << 1);
      continuing = (continuing + (((word ^ leading) & TOP_BITS) >>> 7)) | 0;
      pairs = (pairs + ((leading & (leading << 2) & TOP_BITS) >>> 7)) | 0;
    }
    surplus += sumOfBytes(continuing) - sumOfBytes(pairs);
  }
  for (; at < to; at++) {
    const byte = utf8.getUint8(at);
    surplus += Number(isContinuation(byte)) - Number(byte >= 0xf0);
  }
  return surplus;
}

/** The index after `units` UTF-16 units of valid UTF-8 from `at`. Another byte must follow them. */
export function passUnits(utf8: DataView, at: number, units: number): number {
  // No unit is shorter than a byte, so this never goes too far.
  while (units > 0) units = countSurplus(utf8, at, (at += units));
  while (isContinuation(utf8.getUint8(at))) at++;
  return at;
}

/** The character beyond ASCII that starts at `at` and ends by `to`, or -1 if it is not valid. */
export function codePointAt(bytes: Uint8Array, at: number, to: number): number {
  const width = widthOf(bytes[at]);
  if (width < 2 || width > 4 || at + width > to) return -1;
  let code = bytes[at] & (0x7f >> width);
  for (let i = 1; i < width; i++) {
    if (!isContinuation(bytes[at + i])) return -1;
    code = (code << 6) | (bytes[at + i] & 0x3f);
  }
  const isShortest = code >= (width === 2 ? 0x80 : width === 3 ? 0x800 : 0x10000);
  return isShortest && code <= 0x10ffff && code >> 11 !== 0xd800 >> 11 ? code : -1;
}

/** The bytes in a character beyond ASCII, which are as many as the leading ones of its first. */
export function widthOf(first: number): number {
  return Math.clz32(~(first << 24));
}

function sumOfBytes(word: number): number {
  return Math.imul(word, 0x01010101) >>> 24;
}
