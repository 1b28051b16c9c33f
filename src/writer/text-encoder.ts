// The slow path of writing a node: text that is not plain ASCII.

import type { CharPropsRun, Dialect, Run, TiogaNode } from "../document/node.js";
import { getProp } from "../document/property.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { UNICODE } from "../format/names.js";
import { oneByte, remeasure } from "../format/characters/stretches.js";
import { utf8Width } from "../format/characters/utf8.js";
import { REPLACEMENT_CODE, unicodeToXerox, type CharSetRun } from "../format/characters/xerox.js";
import { checkWellFormed, NodeFault } from "../document/validity.js";

/** What the ops say about a node's text, with lengths in bytes. An ASCII node is its own. */
export interface TextLayout {
  runs?: Run[];
  charProps?: CharPropsRun[];
}

/** What only a classic file needs. */
export interface XeroxProps {
  charSets?: CharSetRun[];
  /** What each replacement character stands for. */
  unicode?: string;
}

export function measureInBytes(node: TiogaNode, dialect: Dialect): TextLayout {
  checkWellFormed("text", node.text);
  const width = dialect === "classic" ? oneByte : utf8Width;
  const inBytes = <Stretch extends { length: number }>(stretches: Stretch[]): Stretch[] => {
    const measured = remeasure(stretches, node.text, width, "bytes");
    if (measured) return measured;
    throw new NodeFault("a run ends between the two halves of a surrogate pair");
  };
  return {
    runs: node.runs && inBytes(node.runs),
    charProps: node.charProps && inBytes(node.charProps),
  };
}

/** Writes a byte for each character. */
export function writeXerox(node: TiogaNode, out: ByteBuffer): XeroxProps {
  const { text } = node;
  const charSets: CharSetRun[] = [];
  let current: CharSetRun | undefined;
  let unicode = "";
  // The reader takes the first property of this name as ours, so the node's own must come second.
  let needsUnicode = getProp(node, UNICODE) !== undefined;
  out.reserve(text.length);
  for (let at = 0; at < text.length; at++) {
    const codePoint = text.codePointAt(at)!;
    if (codePoint > 0xffff) at++;
    const ownCode = unicodeToXerox(codePoint);
    const code = ownCode ?? REPLACEMENT_CODE;
    if (code === REPLACEMENT_CODE) unicode += String.fromCodePoint(codePoint);
    if (ownCode === undefined) needsUnicode = true;
    if (current?.set === code >> 8) current.length++;
    else charSets.push((current = { length: 1, set: code >> 8 }));
    out.bytes[out.length++] = code;
  }
  return {
    charSets: charSets.some(({ set }) => set !== 0) ? charSets : undefined,
    unicode: needsUnicode && unicode !== "" ? unicode : undefined,
  };
}
