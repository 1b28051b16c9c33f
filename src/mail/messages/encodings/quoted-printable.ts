import { isBlank, isNewline } from "../../../lex822/characters.js";
import { decodeUnstated } from "../../mime/charset.js";
import type { Report } from "../../problem.js";
import { afterNewline } from "../lines.js";

const EQUALS = 0x3d;

const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** An `=` that escapes nothing stands for itself. */
export function decodeQuotedPrintable(bytes: Uint8Array, report: Report): Uint8Array {
  const { length } = bytes;
  const out = new Uint8Array(length);
  let size = 0;
  let firstStray = -1;
  for (let at = 0; at < length;) {
    const byte = bytes[at++];
    if (byte !== EQUALS) {
      out[size++] = byte;
      continue;
    }
    const escaped = at + 1 < length ? (HEX_DIGITS[bytes[at]] << 4) | HEX_DIGITS[bytes[at + 1]] : -1;
    if (escaped >= 0) {
      out[size++] = escaped;
      at += 2;
      continue;
    }
    let end = at;
    while (end < length && isBlank(bytes[end])) end++;
    if (end === length || isNewline(bytes[end])) {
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
  return out.subarray(0, size);
}
