// A damaged file may be several: `cat` and `tar` put documents, and other things, side by side.

import { quote } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { hasTrailer } from "../format/trailer.js";
import { attempt } from "../reader/damage/attempt.js";
import { isGzip } from "../reader/damage/diagnose.js";
import { statedFiles } from "../reader/damage/find-repair.js";
import { isSound, NodeScan } from "../reader/damage/node-scan.js";
import { mayBeText, survey, type Survey } from "./survey.js";

export interface Contents {
  /** In file order. Each has a container, and may be damaged. */
  documents: Survey[];
  /** In words, each stretch that is neither a document nor padding. */
  dropped: string[];
}

/** What tapes, transfers and editors fill with: also a space, and the end of a DOS file. */
const PADDING = [0, CR, LF, 0x20, 0x1a];
/** A piece is cut up again once its own damage has been undone, but not without end. */
const MAX_NESTING = 3;
/** Bounds the work on a file that is full of would-be trailers. */
const MAX_PASSES = 8;
/** With less text than this in front of them, the marks of a file may be chance. */
const CONVINCING_TEXT = 32;
const BYTES_SHOWN = 40;

export function contentsOf(found: Survey, limits: Required<Limits>): Contents {
  const contents: Contents = { documents: [], dropped: [] };
  const addPieces = (whole: Uint8Array, ranges: Range[], offset: number, nesting: number): void => {
    for (const { from, to } of ranges) {
      const bytes = whole.subarray(from, to);
      const start = bytes.findIndex((byte) => !PADDING.includes(byte));
      if (start < 0) continue;
      const unpadded = bytes.subarray(start);
      const piece = mayBeText(bytes)
        ? undefined
        : survey(isGzip(unpadded) ? unpadded : bytes, limits);
      const inner = piece && nesting < MAX_NESTING ? cutUp(piece.whole, limits) : [];
      if (piece && inner.length > 1) addPieces(piece.whole, inner, offset + from, nesting + 1);
      else if (piece && isConvincing(piece, limits)) contents.documents.push(piece);
      else contents.dropped.push(describeDropped(unpadded, offset + from + start));
    }
  };

  const ranges = cutUp(found.whole, limits);
  if (ranges.length > 1) addPieces(found.whole, ranges, 0, 1);
  if (contents.documents.length > 0) return contents;
  return { documents: found.container ? [found] : [], dropped: [] };
}

/** Cuts at both ends of each file that still has its trailer. The ranges cover all of `bytes`. */
function cutUp(bytes: Uint8Array, limits: Required<Limits>): Range[] {
  if (hasTrailer(bytes)) return [{ from: 0, to: bytes.length }];
  const cuts = [bytes.length];
  let soundFrom = bytes.length;
  let allowance = MAX_PASSES * bytes.length;
  for (const { from, to } of statedFiles(bytes)) {
    // A file inside a sound one is the value of some property.
    if (to > soundFrom || to - from > allowance) continue;
    const sound = attempt(() => isSound(bytes.subarray(from, to), limits, from > 0));
    if (sound === undefined) continue;
    allowance -= to - from;
    while (cuts[cuts.length - 1] < to) cuts.pop();
    cuts.push(to);
    // Bytes added to a file move its stated start into its own text.
    if (sound || bytes[from - 1] === 0) cuts.push(from);
    if (sound) soundFrom = from;
  }
  const places = [...new Set([...cuts, 0])].reverse();
  return places.slice(1).map((to, index) => ({ from: places[index], to }));
}

/** Whether bytes beside a document are another. Guessing finds parts in nearly anything. */
function isConvincing({ bytes, container, guessed }: Survey, limits: Required<Limits>): boolean {
  if (!container || !guessed) return container !== undefined;
  const nodes = new NodeScan(bytes, container, limits).nodes();
  if (!nodes.next().done && !nodes.next().done) return true;
  const data = bytes.subarray(0, container.data.to);
  const printable = data.reduce((count, byte) => count + Number(isPrintable(byte)), 0);
  const goesOn = bytes.subarray(data.length).some((byte) => byte !== 0);
  return goesOn && printable >= Math.max(CONVINCING_TEXT, data.length * 0.75);
}

function describeDropped(bytes: Uint8Array, offset: number): string {
  const length = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const shown = Array.from(bytes.subarray(0, Math.min(length, BYTES_SHOWN)), (byte) =>
    isPrintable(byte) ? String.fromCharCode(byte) : " ",
  );
  const start = quote(shown.join("").replace(/ +/g, " ").trim());
  return `${length} bytes at offset ${offset} are no Tioga document, and were left out: ${start}`;
}

function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}
