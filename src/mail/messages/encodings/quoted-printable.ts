import { isBlank, isNewline } from "../../../lex822/characters.js";
import { decodeUnstated } from "../../mime/charset.js";
import type { Report } from "../../problem.js";
import { afterNewline, beforeBlanks } from "../lines.js";

const EQUALS = 0x3d;

const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** Blanks at the end of a line are a relay's padding. An `=` that escapes nothing is kept. */
export function decodeQuotedPrintable(bytes: Uint8Array, report: Report): Uint8Array {
  const { length } = bytes;
  const out = new Uint8Array(length);
  let size = 0;
  /** The size after the last escape or soft break, before which no blank is padding. */
  let settled = 0;
  let firstStray = -1;
  for (let at = 0; at < length;) {
    const byte = bytes[at++];
    if (byte !== EQUALS) {
      if (isNewline(byte)) size = beforeBlanks(out, settled, size);
      out[size++] = byte;
      continue;
    }
    const escaped = at + 1 < length ? (HEX_DIGITS[bytes[at]] << 4) | HEX_DIGITS[bytes[at + 1]] : -1;
    if (escaped >= 0) {
      out[size++] = escaped;
      settled = size;
      at += 2;
      continue;
    }
    let end = at;
    while (end < length && isBlank(bytes[end])) end++;
    if (end === length || isNewline(bytes[end])) {
      settled = size;
      at = afterNewline(bytes, end);
    } else {
      if (firstStray < 0) firstStray = at - 1;
      out[size++] = EQUALS;
    }
  }
  if (firstStray >= 0) {
    const text = decodeUnstated(bytes.subarray(firstStray, firstStray + 3));
    report("BAD_ENCODING", "An = in quoted-printable escapes nothing, and was kept", text);
  }
  return out.subarray(0, beforeBlanks(out, settled, size));
}
