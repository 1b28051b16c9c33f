// Text that no sound node accounts for, as nodes of one line each.

import type { TiogaNode } from "../document/node.js";
import { ByteCursor, type Range } from "../format/bytes/byte-cursor.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { decodeXerox } from "../format/characters/xerox.js";
import { COMMENT_TEXT } from "../format/ops.js";
import { attempt } from "./damage/attempt.js";
import type { NodeScan } from "./damage/node-scan.js";
import { mostlyUtf8 } from "./damaged-text.js";

export function* leftoverNodes(bytes: Uint8Array, scan: NodeScan): Generator<TiogaNode> {
  const { data, comments, control } = scan.unread;
  const isClassic = scan.decoder.ops.dialect === "classic";
  for (const text of linesOf(bytes.subarray(data.from, data.to), isClassic)) yield { text };
  for (const text of linesOf(bytes.subarray(comments.from, comments.to), isClassic)) {
    yield { text, comment: true };
  }
  if (isClassic || scan.complete) return;
  for (const text of commentsAmongOps(bytes, control)) yield { text, comment: true };
}

export function* linesIn(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\0\r\n]+/g)) yield line;
}

/** A file that is cut may be taken for classic though it is not, so its text has the last word. */
function linesOf(part: Uint8Array, isClassic: boolean): Generator<string> {
  if (!isClassic) return linesIn(new TextDecoder().decode(part, { stream: true }));
  return linesIn(decodeUtf8(part) ?? mostlyUtf8(part) ?? decodeXerox(part));
}

/** Each comment op whose length leads over valid UTF-8, or to the end of a file that is cut. */
function* commentsAmongOps(bytes: Uint8Array, { from, to }: Range): Generator<string> {
  /** Valid UTF-8 is known to end here, so a false start costs no second pass. */
  let textEnd = from;
  let at = from - 1;
  while ((at = bytes.indexOf(COMMENT_TEXT, at + 1)) >= 0 && at < to) {
    const cursor = new ByteCursor("control part", { from: at + 1, to }, bytes);
    const length = attempt(() => cursor.varint()) ?? 0;
    const end = Math.min(cursor.offset + length, to);
    if (cursor.offset >= textEnd) textEnd = utf8End(bytes, cursor.offset, to);
    if (length === 0 || end > textEnd) continue;
    yield new TextDecoder().decode(bytes.subarray(cursor.offset, end));
    at = end - 1;
  }
}

/** Where lead and continuation bytes stop pairing up as UTF-8 has them. */
function utf8End(bytes: Uint8Array, from: number, to: number): number {
  let awaited = 0;
  for (let at = from; at < to; at++) {
    const leadingOnes = Math.clz32(~(bytes[at] << 24));
    if ((leadingOnes === 1) !== awaited > 0 || leadingOnes > 4) return at;
    awaited = leadingOnes > 1 ? leadingOnes - 1 : Math.max(awaited - 1, 0);
  }
  return to;
}
