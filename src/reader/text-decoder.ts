// The slow path of reading a node: text that is not plain ASCII.

import { UNICODE } from "../format/names.js";
import { oneByte, remeasure } from "../format/characters/stretches.js";
import { decodeUtf8, utf8Width } from "../format/characters/utf8.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import type { OpDecoder } from "./op-decoder.js";

/** Decodes the text at `offset`, and changes the lengths in `ops` to UTF-16 units of it. */
export function decodeText(bytes: Uint8Array, offset: number, ops: OpDecoder): string {
  const isClassic = ops.dialect === "classic";
  const text = isClassic
    ? restoreUnicode(decodeXerox(bytes, ops.charSets), ops)
    : decodeUtf8(bytes);
  if (text === undefined) {
    ops.fault("BAD_TEXT", "A node's text is not UTF-8", offset);
    ops.runs = ops.charProps = undefined;
    return new TextDecoder().decode(bytes);
  }
  if (text.length === bytes.length) return text;

  const inUnits = <Stretch extends { length: number }>(given: Stretch[]): Stretch[] | undefined => {
    const measured = remeasure(given, text, isClassic ? oneByte : utf8Width, "units");
    if (!measured) ops.fault("BAD_LENGTH", "A run ends in the middle of a character", offset);
    return measured;
  };
  ops.runs &&= inUnits(ops.runs);
  ops.charProps &&= inUnits(ops.charProps);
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
