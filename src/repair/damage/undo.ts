// The changes that transfers and editors make to a whole file, each with its inverse.

import type { TiogaErrorCode } from "../../document/error.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import { WINDOWS_1252_HIGH } from "../../format/characters/windows-1252.js";
import { hasMark } from "../../format/trailer.js";
import { UTF8_MARK } from "../../reader/plain-text.js";

export interface Change {
  code: TiogaErrorCode;
  message: string;
  /** The bytes as they would have been, or undefined when the change can't have happened. */
  undo: (bytes: Uint8Array) => Uint8Array | undefined;
}

export const CHANGES: readonly Change[] = [
  {
    code: "RESAVED_AS_UTF8",
    message: "The file was read as Latin-1 or windows-1252 text and saved as UTF-8",
    undo: fromUtf8,
  },
  {
    code: "LINE_ENDS_CONVERTED",
    message: "Each LF in the file was changed to CRLF, as by a transfer in text mode",
    undo: (bytes) => replaceCrlf(bytes, LF),
  },
  {
    code: "LINE_ENDS_CONVERTED",
    message: "Each CR in the file was changed to CRLF, as by a transfer in text mode",
    undo: (bytes) => replaceCrlf(bytes, CR),
  },
  {
    code: "BYTES_SWAPPED",
    message: "The file's bytes are swapped in pairs, as by a machine of the other byte order",
    undo: swapPairs,
  },
];

export function fromUtf8(bytes: Uint8Array): Uint8Array | undefined {
  const text = decodeUtf8(bytes.subarray(hasMark(bytes, 0, UTF8_MARK) ? UTF8_MARK.length : 0));
  if (text === undefined || text.length === bytes.length) return undefined;
  const original = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const high = code > 0xff ? WINDOWS_1252_HIGH.indexOf(text[at]) : 0;
    if (high < 0) return undefined;
    original[at] = code > 0xff ? 0x80 + high : code;
  }
  return original;
}

/** Undefined when there is no CRLF, or a lone `newline` shows that those were not converted. */
export function replaceCrlf(bytes: Uint8Array, newline: number): Uint8Array | undefined {
  const original = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isCrlf = bytes[at] === CR && bytes[at + 1] === LF;
    if (!isCrlf && bytes[at] === newline) return undefined;
    original[length++] = isCrlf ? newline : bytes[at];
    if (isCrlf) at++;
  }
  return length < bytes.length ? original.subarray(0, length) : undefined;
}

/** A last odd byte stays where it is, as with `dd conv=swab`. */
export function swapPairs(bytes: Uint8Array): Uint8Array {
  const original = bytes.slice();
  for (let at = 1; at < bytes.length; at += 2) {
    original[at] = bytes[at - 1];
    original[at - 1] = bytes[at];
  }
  return original;
}
