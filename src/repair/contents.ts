// Sorting out what damaged bytes hold, since `cat` and `tar` put several files side by side. The
// bytes are cut at whole documents and logs, and each piece between those is taken for one file.
//
// The law: every byte is in a document that is kept whole, is padding, or is in a listed loss.

import { quote, TiogaError } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { Range, TiogaDocument, TiogaNode } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { holdsDocument, kindOfFile } from "../reader/file-kind.js";
import { decodeText, encodingOf, mayBeText } from "../reader/plain-text.js";
import { tarBoundaries } from "./archives.js";
import { examine } from "./check.js";
import { logBoundaries, outsideLogs } from "./damaged-log.js";
import { diagnose, readOrFault } from "./diagnose.js";
import type { Parts } from "./guess-container.js";
import { isRaw, NodeScan } from "./node-scan.js";
import { decodeCutText, linesIn, salvageFile, salvageLog } from "./salvage.js";
import { findFiles } from "./undo.js";

/** What tapes, transfers and editors fill with: also a space, and the end of a DOS file. */
const PADDING = [0, CR, LF, 0x20, 0x1a];
/** No document starts with this many NULs. */
const LEADING_NULS = 4;
/** A piece is cut up again once its own damage has been undone, but not without end. */
const MAX_NESTING = 3;
/** A loss quotes this much of what was left out, so text that is no longer needs no node. */
const QUOTED_LENGTH = 60;

interface Found {
  document: TiogaDocument;
  /** Its file, if that is whole. */
  bytes?: Uint8Array;
}

/** Says where some bytes of a piece are in the input. */
type Locate = (range: Range) => string;

/** What is in some bytes. Each list is in file order. */
export class Contents {
  readonly documents: Found[] = [];
  /** For each piece that is only text, an empty node over its lines. */
  readonly texts: TiogaNode[] = [];
  readonly losses: string[] = [];
  /** Every change that was undone is proven to be the one that was made. */
  proven = true;

  constructor(
    file: Uint8Array,
    private readonly limits: Required<Limits>,
  ) {
    // A file whose first text has gained CRs would be cut, since it also seems to start late.
    const { proven, whole } = diagnose(file, limits);
    if (proven && kindOfFile(whole) === "tioga") this.add(file, place, 0, true);
    else this.addAll(file, place, 0);
  }

  private addAll(bytes: Uint8Array, locate: Locate, nesting: number): void {
    const ranges = between(findCuts(bytes, this.limits), bytes.length);
    for (const { from, to } of ranges) {
      const piece = bytes.subarray(from, to);
      if (piece.every((byte) => PADDING.includes(byte))) continue;
      this.add(piece, shifted(locate, from), nesting, ranges.length === 1);
    }
  }

  /** `isAlone` is false for a piece that has others beside it. */
  private add(bytes: Uint8Array, locate: Locate, nesting: number, isAlone: boolean): void {
    const lose = (fate: string): unknown =>
      this.losses.push(`${locate({ from: 0, to: bytes.length })}: ${fate}`);
    const read = holdsDocument(kindOfFile(bytes)) ? readOrFault(bytes, this.limits) : undefined;
    if (read && !(read instanceof TiogaError)) {
      return void this.documents.push({ document: read, bytes });
    }
    if (read?.code === "LIMIT_EXCEEDED") throw read;

    const found = examine(bytes, this.limits);
    const before = this.documents.at(-1)?.bytes;
    const start = bytes.findIndex(Boolean);
    const isPadded = start >= LEADING_NULS || kindOfFile(bytes.subarray(start)) === "gzip";
    if (start > 0 && isPadded && !found.proven && !found.stretches) {
      this.add(bytes.subarray(start), shifted(locate, start), nesting, isAlone);
    } else if (found.bytes !== bytes && nesting >= MAX_NESTING) {
      lose("They are wrapped in too many kinds of damage, and were left out");
    } else if (found.whole !== bytes) {
      this.proven &&= found.proven;
      if (!found.proven) lose(found.damage.map(({ message }) => message).join(". "));
      const restored = isAlone && nesting === 0 ? "file" : locate({ from: 0, to: bytes.length });
      const inRestored: Locate = (range) => `${place(range)} of the restored ${restored}`;
      this.addAll(found.whole, inRestored, nesting + 1);
    } else if (found.bytes !== bytes) {
      this.addAll(bytes, locate, nesting + 1);
    } else if (before && bytes.every((byte, at) => byte === before[at])) {
      // A tape fills its last block with whatever was in its buffer.
      lose("They repeat the start of the document before them, and were left out");
    } else if (found.stretches || (found.parts && this.hasNodes(found.parts, isAlone))) {
      const { document, losses } = found.parts
        ? salvageFile(found.parts, this.limits)
        : salvageLog(found.stretches!, this.limits);
      this.documents.push({ document });
      for (const loss of losses) this.losses.push(`${locate(loss)}: ${loss.fate}`);
      if (losses.length === 0) lose("The log is damaged, but each of its segments was kept");
    } else if (isAlone && nesting === 0 && mayBeText(bytes) && textOf(bytes)) {
      const dialect = bytes.includes(CR) && !bytes.includes(LF) ? "classic" : "tioga2";
      this.documents.push({ document: { root: nodeOfLines(textOf(bytes)!), dialect } });
      lose("The file ends inside its text, which was kept as plain lines. All else is lost");
    } else {
      const text = textOf(bytes);
      const isKept = text !== undefined && text.length > QUOTED_LENGTH;
      if (isKept) this.texts.push(nodeOfLines(text));
      const fate = isKept ? "were put at the end as lines of text" : "were left out";
      lose(`They are no Tioga document, and ${fate}${text ? `: ${quote(text)}` : ""}`);
    }
  }

  /** Guessing finds parts in nearly anything, so bytes beside a document must show more. */
  private hasNodes({ bytes, container, guessed }: Parts, isAlone: boolean): boolean {
    if (isAlone || !guessed) return !isRaw(container);
    const scan = new NodeScan(bytes, container, this.limits);
    if (scan.next() && (scan.next() || scan.complete)) return true;
    const data = bytes.subarray(0, container.data.to);
    return data.length > QUOTED_LENGTH / 2 && textOf(data) !== undefined;
  }
}

function place({ from, to }: Range): string {
  return from < to ? `${to - from} bytes at offset ${from}` : `At offset ${from}`;
}

function shifted(locate: Locate, by: number): Locate {
  return ({ from, to }) => locate({ from: from + by, to: to + by });
}

function nodeOfLines(text: string): TiogaNode {
  return { text: "", children: Array.from(linesIn(text), (line) => ({ text: line })) };
}

/** Undefined unless nearly all of it is printable. NULs at its ends are padding. */
function textOf(padded: Uint8Array): string | undefined {
  const bytes = padded.subarray(padded.findIndex(Boolean), padded.findLastIndex(Boolean) + 1);
  const text =
    encodingOf(bytes) === "utf-8" ? decodeCutText(bytes) : decodeText(padded, undefined, false);
  const unprintable = text.length - text.replace(/[^\P{C}\t\n\f\r]/gu, "").length;
  return unprintable * 20 <= text.length ? text : undefined;
}

/** The ranges into which `cuts` part `length` bytes. */
function between(cuts: number[], length: number): Range[] {
  const places = [...new Set([0, ...cuts, length])].sort((a, b) => a - b);
  return places.slice(1).map((to, index) => ({ from: places[index], to }));
}

/** Both ends of each whole document, each log, and each member of a tar file. */
function findCuts(bytes: Uint8Array, limits: Required<Limits>): number[] {
  const inTar = tarBoundaries(bytes);
  if (inTar.length > 0 || ["tioga", "gzip"].includes(kindOfFile(bytes))) return inTar;
  const files = outsideLogs(bytes, findFiles(bytes, limits)).flatMap(({ from, to }) => [from, to]);
  const inOthers = between(files, bytes.length).flatMap(({ from, to }) => {
    const piece = bytes.subarray(from, to);
    return kindOfFile(piece) === "tioga" ? [] : logBoundaries(piece).map((at) => from + at);
  });
  return [...files, ...inOthers];
}
