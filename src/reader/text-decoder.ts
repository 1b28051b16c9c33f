// A node's text in each dialect. Its runs come with lengths in bytes, and leave in UTF-16 units.

import { unitCount } from "../document/v8-tuning.js";
import type { ByteCursor } from "../format/bytes/byte-cursor.js";
import { charactersToUnits, utf8ToUnits } from "../format/characters/stretches.js";
import { UTF8, XEROX } from "../format/characters/text-slicer.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { UNICODE } from "../format/names.js";
import type { OpDecoder } from "./op-decoder.js";

/** Decodes a stretch of the cursor's window, and changes the lengths in `ops` to fit the result. */
export type TextReader = (cursor: ByteCursor, from: number, to: number, ops: OpDecoder) => string;

export const readUtf8Text: TextReader = (cursor, from, to, ops) => {
  const text = cursor.slicer.slice(from, to, UTF8) ?? salvageUtf8(cursor, from, to, ops);
  const surplus = to - from - unitCount(text);
  if (surplus !== 0) measureUtf8(cursor, from, surplus, ops);
  return text;
};

export const readXeroxText: TextReader = (cursor, from, to, ops) =>
  ops.charSets
    ? readWithSets(cursor.bytes.subarray(from, to), ops)
    : cursor.slicer.slice(from, to, XEROX)!;

function measureUtf8(cursor: ByteCursor, from: number, surplus: number, ops: OpDecoder): void {
  const { bytes } = cursor;
  const first = cursor.slicer.firstNonAscii;
  const message = "A run ends in the middle of a character";
  if (ops.runs && !utf8ToUnits(ops.runs, bytes, from, first, surplus)) {
    ops.fault("BAD_LENGTH", message, cursor.offsetOf(from));
    ops.runs = undefined;
  }
  if (ops.charProps && !utf8ToUnits(ops.charProps, bytes, from, first, surplus)) {
    ops.fault("BAD_LENGTH", message, cursor.offsetOf(from));
    ops.charProps = undefined;
  }
}

function salvageUtf8(cursor: ByteCursor, from: number, to: number, ops: OpDecoder): string {
  ops.fault("BAD_TEXT", "A node's text is not UTF-8", cursor.offsetOf(from));
  ops.runs = ops.charProps = undefined;
  return new TextDecoder().decode(cursor.bytes.subarray(from, to));
}

function readWithSets(bytes: Uint8Array, ops: OpDecoder): string {
  const text = restoreUnicode(decodeXerox(bytes, ops.charSets), ops);
  if (text.length === bytes.length) return text;
  if (ops.runs) charactersToUnits(ops.runs, text);
  if (ops.charProps) charactersToUnits(ops.charProps, text);
  return text;
}

/** Puts back the characters that had no Xerox code, and drops the property that listed them. */
function restoreUnicode(text: string, ops: OpDecoder): string {
  const listed = ops.props?.find(({ name }) => name === UNICODE);
  if (typeof listed?.value !== "string" || listed.value === "") return text;
  const characters = [...listed.value];
  const pieces = text.split(REPLACEMENT);
  if (pieces.length !== characters.length + 1) return text;
  ops.props = ops.props!.length > 1 ? ops.props!.filter((other) => other !== listed) : undefined;
  return pieces.map((piece, index) => piece + (characters[index] ?? "")).join("");
}
