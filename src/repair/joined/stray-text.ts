// Text among the bytes that belong to no document.

import { CR, LF } from "../../format/bytes/byte-arrays.js";
import { decodeAs } from "../../reader/strict-text.js";
import { decodePlainText } from "../../reader/plain-text.js";
import { mostlyUtf8 } from "../damaged-text.js";

/** With less than this, and no line end, text may be chance. */
export const CONVINCING_TEXT = 32;
const SHORTEST_LINE = 4;
const TAB = 9;
const FORM_FEED = 12;

/** UTF-8, or mostly ASCII. */
export function isText(bytes: Uint8Array): boolean {
  if (bytes.includes(0)) return false;
  const printable = bytes.reduce((count, byte) => count + Number(isPrintable(byte)), 0);
  if (printable >= 0.75 * bytes.length || decodeAs("utf-8", bytes)?.text) return true;
  return bytes.length >= CONVINCING_TEXT && mostlyUtf8(bytes) !== undefined;
}

/** Plain text in any encoding, or the lines of a file that is cut before its ops. */
export function textOfStray(bytes: Uint8Array): string | undefined {
  const wide = bytes.includes(0) ? decodePlainText(bytes, {}) : undefined;
  if (wide) return wide.text;
  const lines = bytes.map((byte) => byte || LF);
  const isLines = bytes.includes(0)
    ? bytes.some(isLineEnd) && isText(bytes.filter(Boolean))
    : isText(bytes);
  return isLines ? (mostlyUtf8(lines) ?? decodePlainText(lines, {})?.text) : undefined;
}

/** Where the first stretch of text starts, if what follows is text on the whole. */
export function startOfText(bytes: Uint8Array): number | undefined {
  for (let from = 0, at = 0; at < bytes.length; at++) {
    const length = at + 1 - from;
    const isEnough = length >= (isLineEnd(bytes[at]) ? SHORTEST_LINE : CONVINCING_TEXT);
    if (isControl(bytes[at])) from = at + 1;
    else if (isEnough) return textOfStray(bytes.subarray(from)) === undefined ? undefined : from;
  }
  return undefined;
}

/** A header or a signature ends with its line. Lines that break off are the front of a cut file. */
export function breaksOff(text: string | undefined): boolean {
  if (text === undefined || text.length < 2 * CONVINCING_TEXT) return false;
  return (
    text.trim().split(/[\r\n]+/, 3).length === 3 && !isLineEnd(text.charCodeAt(text.length - 1))
  );
}

export function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}

function isLineEnd(byte: number): boolean {
  return byte === CR || byte === LF;
}

function isControl(byte: number): boolean {
  return byte < 0x20 && byte !== TAB && byte !== FORM_FEED && !isLineEnd(byte);
}
