// A damaged file may be several: `cat` and `tar` put documents, and other things, side by side.

import { quote } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { isArchive } from "../archives.js";
import { NodeScan } from "../damage/node-scan.js";
import { examineContainer, isDocument, mayBeText, type Examination } from "../examine-container.js";
import { gunzip } from "../gzip.js";
import { between, cutUp } from "./cut-up.js";
import { laterStarts } from "./later-starts.js";
import { CONVINCING_TEXT, isPrintable, isText, textOfStray } from "./stray-text.js";

/** Each list is in file order. */
export interface Contents {
  /** Each may be damaged. */
  documents: Examination[];
  strays: Stray[];
}

/** Bytes that are neither a document nor padding. */
export interface Stray {
  bytes: Uint8Array;
  offset: number;
  text: string | undefined;
}

/** What tapes, transfers and editors fill with: also a space, and the end of a DOS file. */
const PADDING = [0, CR, LF, 0x20, 0x1a];
/** A piece is cut up again once its own damage has been undone, but not without end. */
const MAX_NESTING = 3;
const BYTES_SHOWN = 40;

/** `found` is the examination of the whole `file`. */
export function contentsOf(
  file: Uint8Array,
  found: Examination,
  limits: Required<Limits>,
): Contents {
  const sort = (bytes: Uint8Array): Contents => new Sorter(limits).sort(bytes, found, file);
  let contents = sort(file);
  // What one file seems to have suffered may have been done to them all, unless one is untouched.
  if (found.whole !== file && !contents.documents.some(isUntouched)) {
    const undone = sort(found.whole);
    // Of all the changes only swapping spoils the plain text among the files, so it wins a tie.
    const edge = contents.documents.every(({ damage }) => damage[0]?.code === "BYTES_SWAPPED")
      ? 1
      : 0;
    const isBetter = undone.documents.length > 1 && worth(undone) + edge > worth(contents);
    const isOneLog =
      found.stretches && undone.documents.length === 0 && !contents.documents.some(isWhole);
    if (isBetter || isOneLog || isArchive(found.whole)) contents = undone;
  }
  if (contents.documents.length > 0) return contents;
  return { documents: isDocument(found) ? [found] : [], strays: [] };
}

/** As it stands, or once its damage has been undone. */
export function isWhole(found: Examination): boolean {
  return found.proven || isUntouched(found);
}

function isUntouched({ damage, faults }: Examination): boolean {
  return damage.length + faults.length === 0;
}

function worth({ documents }: Contents): number {
  return documents.length + documents.filter(isWhole).length;
}

class Sorter implements Contents {
  readonly documents: Examination[] = [];
  readonly strays: Stray[] = [];

  constructor(private readonly limits: Required<Limits>) {}

  /** Adds nothing for bytes that are one thing only. */
  sort(bytes: Uint8Array, found: Examination, file: Uint8Array): this {
    const ranges = cutUp(bytes, this.limits);
    if (ranges.length > 1) this.addAll(bytes, ranges, 0, 1);
    else if (bytes === file) this.addParts(found, 0, 0);
    return this;
  }

  private addAll(bytes: Uint8Array, ranges: Range[], offset: number, nesting: number): void {
    for (const { from, to } of ranges) this.add(bytes.subarray(from, to), offset + from, nesting);
  }

  private add(bytes: Uint8Array, offset: number, nesting: number): void {
    const start = bytes.findIndex((byte) => !PADDING.includes(byte));
    if (start < 0) return;
    const bare = bytes.subarray(start, bytes.findLastIndex((byte) => byte !== 0) + 1);
    // A document may start with what looks like padding, and a gzip file may end with it.
    const isPacked = kindOfFile(bare) === "gzip";
    const file = isPacked ? bytes.subarray(start) : bytes;
    if (!mayBeText(file) && !isFrontOf(file, this.documents.at(-1))) {
      const found = examineContainer(file, this.limits);
      if (nesting < MAX_NESTING && this.addParts(found, offset, nesting, file)) return;
      if (isConvincing(found, this.limits)) return void this.documents.push(found);
    }
    const content = isPacked ? gunzip(file, this.limits.maxValueBytes)?.bytes : undefined;
    const text = textOfStray(content ?? bytes);
    if (text?.trim() !== "") this.strays.push({ bytes: bare, offset: offset + start, text });
  }

  /** False if there is only one. `cut` is bytes that `cutUp` is known to leave whole. */
  private addParts(found: Examination, offset: number, nesting: number, cut?: Uint8Array): boolean {
    const { whole, proven, stretches } = found;
    let ranges = whole === cut ? [] : cutUp(whole, this.limits);
    if (ranges.length <= 1 && !proven && !stretches && kindOfFile(whole) === "other") {
      ranges = between(laterStarts(whole), whole.length);
    }
    if (ranges.length > 1) this.addAll(whole, ranges, offset, nesting + 1);
    return ranges.length > 1;
  }
}

/** A block that was written twice is no second document. */
function isFrontOf(bytes: Uint8Array, document: Examination | undefined): boolean {
  if (!document || bytes.length >= document.bytes.length) return false;
  return bytes.every((byte, at) => byte === document.bytes[at]);
}

/** Whether bytes beside a document are another. Guessing finds parts in nearly anything. */
function isConvincing({ parts, stretches }: Examination, limits: Required<Limits>): boolean {
  if (!parts?.guessed) return parts !== undefined || stretches !== undefined;
  const { bytes, container } = parts;
  const scan = new NodeScan(bytes, container, limits);
  const nodes = scan.nodes();
  if (!nodes.next().done && (!nodes.next().done || scan.complete)) return true;
  const data = bytes.subarray(0, container.data.to);
  const goesOn = bytes.subarray(data.length).some((byte) => byte !== 0);
  return goesOn && data.length >= CONVINCING_TEXT && isText(data.subarray(0, -1));
}

export function describeStray({ bytes, offset }: Stray, fate = "were left out"): string {
  const shown = Array.from(bytes.subarray(0, BYTES_SHOWN), (byte) =>
    isPrintable(byte) ? String.fromCharCode(byte) : " ",
  );
  const start = quote(shown.join("").replace(/ +/g, " ").trim());
  return `${bytes.length} bytes at offset ${offset} are no Tioga document, and ${fate}: ${start}`;
}
