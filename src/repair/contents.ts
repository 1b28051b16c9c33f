// A damaged file may be several: `cat` and `tar` put documents, and other things, side by side.

import { quote } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { decodeUtf8 } from "../format/characters/utf8.js";
import { NodeScan } from "../reader/damage/node-scan.js";
import { kindOfFile } from "../reader/file-kind.js";
import { cutUp } from "./cut-up.js";
import { mayBeText, examineContainer, type Examination } from "./examine-container.js";

/** Each list is in file order. */
export interface Contents {
  /** Each has a container, and may be damaged. */
  documents: Examination[];
  strays: Stray[];
}

/** Bytes that are neither a document nor padding. */
export interface Stray {
  bytes: Uint8Array;
  offset: number;
}

/** What tapes, transfers and editors fill with: also a space, and the end of a DOS file. */
const PADDING = [0, CR, LF, 0x20, 0x1a];
/** A piece is cut up again once its own damage has been undone, but not without end. */
const MAX_NESTING = 3;
/** With less text than this in front of them, the marks of a file may be chance. */
const CONVINCING_TEXT = 32;
const BYTES_SHOWN = 40;

export function contentsOf(found: Examination, limits: Required<Limits>): Contents {
  const contents: Contents = { documents: [], strays: [] };
  const add = (whole: Uint8Array, ranges: Range[], offset: number, nesting: number): void => {
    for (const { from, to } of ranges) {
      const bytes = whole.subarray(from, to);
      const start = bytes.findIndex((byte) => !PADDING.includes(byte));
      if (start < 0) continue;
      const bare = bytes.subarray(start, bytes.findLastIndex((byte) => byte !== 0) + 1);
      // A document may start with what looks like padding, and a gzip file may end with it.
      const file = kindOfFile(bare) === "gzip" ? bytes.subarray(start) : bytes;
      const isStray = mayBeText(file) || isFrontOf(file, contents.documents.at(-1));
      const piece = isStray ? undefined : examineContainer(file, limits);
      const inner = piece && nesting < MAX_NESTING ? cutUp(piece.whole, limits) : [];
      if (piece && inner.length > 1) add(piece.whole, inner, offset + from, nesting + 1);
      else if (piece && isConvincing(piece, limits)) contents.documents.push(piece);
      else contents.strays.push({ bytes: bare, offset: offset + from + start });
    }
  };

  const ranges = cutUp(found.whole, limits);
  if (ranges.length > 1) add(found.whole, ranges, 0, 1);
  if (contents.documents.length > 0) return contents;
  return { documents: found.container ? [found] : [], strays: [] };
}

/** A block that was written twice is no second document. */
function isFrontOf(bytes: Uint8Array, document: Examination | undefined): boolean {
  if (!document || bytes.length >= document.bytes.length) return false;
  return bytes.every((byte, at) => byte === document.bytes[at]);
}

/** Whether bytes beside a document are another. Guessing finds parts in nearly anything. */
function isConvincing(
  { bytes, container, guessed }: Examination,
  limits: Required<Limits>,
): boolean {
  if (!container || !guessed) return container !== undefined;
  const nodes = new NodeScan(bytes, container, limits).nodes();
  if (!nodes.next().done && !nodes.next().done) return true;
  const data = bytes.subarray(0, container.data.to);
  const goesOn = bytes.subarray(data.length).some((byte) => byte !== 0);
  return goesOn && data.length >= CONVINCING_TEXT && isText(data.subarray(0, -1));
}

/** UTF-8, or mostly ASCII. */
export function isText(bytes: Uint8Array): boolean {
  if (bytes.includes(0)) return false;
  const printable = bytes.reduce((count, byte) => count + Number(isPrintable(byte)), 0);
  return printable >= 0.75 * bytes.length || decodeUtf8(bytes) !== undefined;
}

export function describeStray({ bytes, offset }: Stray, fate = "were left out"): string {
  const shown = Array.from(bytes.subarray(0, BYTES_SHOWN), (byte) =>
    isPrintable(byte) ? String.fromCharCode(byte) : " ",
  );
  const start = quote(shown.join("").replace(/ +/g, " ").trim());
  return `${bytes.length} bytes at offset ${offset} are no Tioga document, and ${fate}: ${start}`;
}

function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}
