import { toByteString } from "../../byte-strings.js";
import { decodeUnstated } from "../../mime/charset.js";
import type { Report } from "../../problem.js";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const WHITE_SPACE = -1;
const PADDING = -2;
const STRAY = -3;

/** What each byte stands for: six bits, or one of the three above. */
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (ALPHABET.includes(character)) return ALPHABET.indexOf(character);
  if (" \t\r\n".includes(character)) return WHITE_SPACE;
  return character === "=" ? PADDING : STRAY;
});

/** Text in which one character in this many is no digit is prose, and not damaged base64. */
const PROSE_RATIO = 20;

interface Decoded {
  content: Uint8Array;
  strays: number;
  firstStray: number;
  /** Whether some group has one digit, which is less than a byte. */
  isCut: boolean;
}

/** Goes on after padding, since some mailers encode each piece of a body apart. */
export function decodeBase64(bytes: Uint8Array, report: Report): Uint8Array {
  const { content, strays, firstStray, isCut } = decodeDigits(bytes);
  const footer = strays > 0 ? findFooter(bytes, firstStray) : undefined;
  if (footer !== undefined) {
    report("BAD_ENCODING", "Plain text follows the base64", decodeUnstated(bytes.subarray(footer)));
    return decodeBase64(bytes.subarray(0, footer), report);
  }
  if (strays > 0) {
    const text = decodeUnstated(bytes.subarray(firstStray, firstStray + 80));
    report("BAD_ENCODING", `Characters that are not base64 were passed over: ${strays}`, text);
  } else if (isCut) {
    report("BAD_ENCODING", "The base64 stops in a byte", decodeUnstated(bytes.subarray(-80)));
  }
  return content;
}

function decodeDigits(bytes: Uint8Array): Decoded {
  const { length } = bytes;
  const out = new Uint8Array(Math.ceil((length * 3) / 4));
  const found = { strays: 0, firstStray: 0, isCut: false };
  let size = 0;
  // The bits that make no whole byte yet: 6, 4, 2 or none.
  let bits = 0;
  let bitCount = 0;
  for (let at = 0; at < length; at++) {
    // Whole groups of four, which are nearly all of the input.
    for (; bitCount === 0 && at + 4 < length; at += 4) {
      const high = (DIGITS[bytes[at]] << 18) | (DIGITS[bytes[at + 1]] << 12);
      const group = high | (DIGITS[bytes[at + 2]] << 6) | DIGITS[bytes[at + 3]];
      if (group < 0) break;
      out[size++] = group >> 16;
      out[size++] = group >> 8;
      out[size++] = group;
    }
    const digit = DIGITS[bytes[at]];
    if (digit >= 0) {
      bits = (bits << 6) | digit;
      bitCount += 6;
      if (bitCount >= 8) out[size++] = bits >> (bitCount -= 8);
    } else if (digit === PADDING) {
      found.isCut ||= bitCount === 6;
      bitCount = 0;
    } else if (digit === STRAY && found.strays++ === 0) {
      found.firstStray = at;
    }
  }
  found.isCut ||= bitCount === 6;
  return { content: out.subarray(0, size), ...found };
}

/** Where the plain text starts that a mailing list added after the padding or a blank line. */
function findFooter(bytes: Uint8Array, firstStray: number): number | undefined {
  const before = toByteString(bytes.subarray(0, firstStray));
  const ends = ["=", "\n\n", "\n\r\n", "\r\r"].map((mark) => before.lastIndexOf(mark));
  const from = Math.max(...ends) + 1;
  if (from === 0) return undefined;
  const rest = bytes.subarray(from);
  let others = 0;
  for (const byte of rest) if (DIGITS[byte] === STRAY || byte === 0x20) others++;
  return others * PROSE_RATIO > rest.length ? from : undefined;
}
