// A node's text in each dialect. Its runs come with lengths in UTF-16 units, and leave in bytes.

import { getProp, type TiogaNode } from "../document/node.js";
import { newCharPropsRun, newRun, unitAt, unitCount } from "../document/v8-tuning.js";
import { checkRunEnds, checkString } from "../document/validity.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { unitsToCharacters, unitsToUtf8 } from "../format/characters/stretches.js";
import { SHORT_TEXT } from "#platform";
import { REPLACEMENT_CODE, unicodeToXerox, type CharSetRun } from "../format/characters/xerox.js";
import { UNICODE } from "../format/names.js";
import type { TextsAhead } from "./texts-ahead.js";

/** What a classic file needs for characters outside set 0. */
export interface XeroxProps {
  charSets: CharSetRun[];
  /** What each replacement character stands for. */
  unicode: string | undefined;
}

// Each of these writes the text of the encoder's own copy of a node, and changes its lengths to fit.

export function writeUtf8Text(node: TiogaNode, out: ByteBuffer, ahead: TextsAhead): void {
  const from = out.length;
  const surplus = ahead.write(node, out);
  if (surplus === 0) return;
  checkRunEnds(node);
  copyStretches(node);
  if (node.runs) unitsToUtf8(node.runs, out.words, from, surplus);
  if (node.charProps) unitsToUtf8(node.charProps, out.words, from, surplus);
}

export function writeXeroxText(node: TiogaNode, out: ByteBuffer): XeroxProps | undefined {
  const { text } = node;
  const length = unitCount(text);
  const from = out.length;
  // A long text is most often ASCII, and then its UTF-8 will do.
  if (length >= SHORT_TEXT && out.utf8(text) === length) return undefined;
  out.length = from;
  out.reserve(length);
  const { bytes } = out;
  let others: OtherSets | undefined;
  let to = from;
  for (let at = 0; at < length; at++) {
    let code = unitAt(text, at);
    if (code >= 0x80) {
      const codePoint = text.codePointAt(at)!;
      if (codePoint > 0xffff) at++;
      code = unicodeToXerox(codePoint) ?? REPLACEMENT_CODE;
      if (code > 0xff) (others ??= new OtherSets()).add(to - from, code, codePoint);
    }
    bytes[to++] = code;
  }
  out.length = to;
  // All of set 0 is well-formed, and has a unit for each byte.
  if (!others) return undefined;
  checkString("text", text);
  checkRunEnds(node);
  copyStretches(node);
  if (node.runs) unitsToCharacters(node.runs, text);
  if (node.charProps) unitsToCharacters(node.charProps, text);
  return others.finish(node, to - from);
}

/** The lists are the caller's, and must not be changed. */
function copyStretches(node: TiogaNode): void {
  node.runs &&= node.runs.map(({ length, looks }) => newRun(length, looks));
  node.charProps &&= node.charProps.map(({ length, props }) => newCharPropsRun(length, props));
}

/** Gathers the characters of a text that are not in set 0. */
class OtherSets {
  private readonly charSets: CharSetRun[] = [];
  private covered = 0;
  private unicode = "";

  add(index: number, code: number, codePoint: number): void {
    if (code === REPLACEMENT_CODE) this.unicode += String.fromCodePoint(codePoint);
    this.cover(index, 0);
    this.cover(index + 1, code >> 8);
  }

  finish(node: TiogaNode, length: number): XeroxProps {
    this.cover(length, 0);
    const { charSets, unicode } = this;
    // The reader takes the first property of this name as ours, so the node's own must come second.
    const isNeeded = /[^\ufffd]/.test(unicode) || getProp(node, UNICODE) !== undefined;
    return { charSets, unicode: isNeeded && unicode !== "" ? unicode : undefined };
  }

  private cover(to: number, set: number): void {
    const length = to - this.covered;
    const last = this.charSets.at(-1);
    if (last?.set === set) last.length += length;
    else if (length > 0) this.charSets.push({ length, set });
    this.covered = to;
  }
}
