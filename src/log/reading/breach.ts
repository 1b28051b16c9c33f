// A breach is the first place in a log where the bytes are not its next segment. It is one of:
// - a tear, which is all that a crash can leave: one segment that is cut short or lacks some of
//   its disk sectors, and any NULs after it;
// - a damaged end: anything else that no valid segment follows;
// - damage that the log goes on after, which is an error for every reader.

import { TiogaError } from "../../document/error.js";
import { writeWord32 } from "../../format/bytes/byte-arrays.js";
import {
  findMarks,
  LOG_MARK,
  readHeader,
  startsLikeLog,
  statedOffset,
  type SegmentHeader,
} from "../../format/log-header.js";
import { hasSeal } from "../../format/trailer.js";

export function unclosed(what: string, offset: number, cause?: unknown): TiogaError {
  const message = `The log ${what}. To read the whole segments that it has, use the option unfinished (--unfinished)`;
  return new TiogaError("TRUNCATED", message, { offset, cause });
}

/** Even an unfinished document has a root. */
export function noWholeSegment(size: number): TiogaError {
  const message = "The log is cut short in its first segment, so it has no root yet";
  return new TiogaError("TRUNCATED", message, { offset: size });
}

/** A power cut loses whole sectors of what was not yet synced, in any order. They read as NULs. */
const SECTOR = 512;

/** Where a breach starts. */
interface Place {
  start: number;
  /** Whether the segment before it closes the log. */
  isClosed: boolean;
  /** The header at `start`, if that is valid and the fault is in its body. */
  header: SegmentHeader | undefined;
}

/** Works out which kind a breach is, from the bytes that follow it. */
export class Breach {
  /** The offset of the next byte to scan, and of the end of all that has been seen. */
  private position: number;
  private end: number;
  /** The offset after the last byte that is not NUL, and the most that it can be in a tear. */
  private written: number;
  private readonly tearLimit: number;
  private lacksSector = false;
  /** Where the bytes end, if that is as a whole segment does. Then they were not cut, but have a gap. */
  private sealedEnd: number | undefined;
  private readonly isJunk: boolean;

  /** `bytes` are those at hand from the breach on. With no `fault`, they just ended too soon. */
  constructor(
    readonly fault: TiogaError | undefined,
    private readonly place: Place,
    bytes: Uint8Array,
  ) {
    this.position = this.end = this.written = place.start;
    this.tearLimit = tearLimit(place, bytes);
    if (!fault && hasSeal(bytes)) this.sealedEnd = place.start + bytes.length;
    this.isJunk = place.isClosed && !startsLikeLog(bytes) && statedOffset(bytes, 0) !== place.start;
  }

  /** Whether a crash can have left all that has been scanned. */
  get isTear(): boolean {
    const limit = this.lacksSector ? (this.place.header?.end ?? Infinity) : this.tearLimit;
    return this.written <= limit && this.sealedEnd === undefined;
  }

  /** What to throw, for a reader that does not accept this breach. */
  get error(): TiogaError {
    const { start } = this.place;
    if (this.isJunk) {
      const message = "The log's closing segment is followed by bytes that are no segment";
      return new TiogaError("TRAILING_JUNK", message, { offset: start });
    }
    if (!this.isTear) return this.fault ?? bytesLost(start);
    if (!this.fault) return unclosed("is cut short", this.end);
    return unclosed(`breaks off in the segment at byte ${start}`, start, this.fault);
  }

  get warning(): string {
    const { message } = this.fault ?? this.error;
    return `The last ${this.end - this.place.start} bytes of the log are no valid segment, and were left out. ${message}`;
  }

  /** Throws if `bytes` show that the log goes on. Returns how many need not be scanned again. */
  scan(bytes: Uint8Array): number {
    const { position } = this;
    for (let at = this.end - position; at < bytes.length; at++) {
      if (bytes[at] !== 0) this.noteWritten(position + at);
    }
    this.end = position + bytes.length;
    let used = Math.max(bytes.length - LOG_MARK.length + 1, 0);
    for (const at of findMarks(bytes)) {
      const header = readHeader(bytes, at, position + at);
      if (header === undefined) used = Math.min(used, at);
      else if (!(header instanceof TiogaError)) this.judge(header, position + at);
    }
    this.position += used;
    return used;
  }

  private noteWritten(offset: number): void {
    const { start } = this.place;
    const sectorStart = offset - (offset % SECTOR);
    // The segment's first sector is shared with the one before, and its mark starts with a NUL.
    this.lacksSector ||=
      this.written === start ? sectorStart > start + 1 : sectorStart - SECTOR >= this.written;
    this.written = offset + 1;
  }

  private judge(found: SegmentHeader, position: number): void {
    const { start, header } = this.place;
    // A property may quote a log. A real successor states a place after the broken segment.
    if (header && position < header.end && found.offset < header.end) {
      if (position + found.end - found.offset === this.sealedEnd) this.sealedEnd = undefined;
      return;
    }
    if (found.number === 0 && position === start) {
      const message = "Another log is joined to this one; `tioga recover` makes one of them";
      throw new TiogaError("TRAILING_JUNK", message, { offset: start });
    }
    const isInPlace = position === found.offset || position === start;
    throw (isInPlace && this.fault) || bytesLost(start);
  }
}

/** How far a writer can have come without finishing the segment, or -1 if it did finish. */
function tearLimit({ start, header }: Place, bytes: Uint8Array): number {
  if (!header) {
    const written = bytes.subarray(0, lengthWithoutNuls(bytes));
    return readHeader(written, 0) || hasSeal(bytes) ? -1 : start + written.length;
  }
  if (start + bytes.length < header.end) return header.end;
  // A whole segment ends with its body's length, whose own last bytes may be NULs.
  const ending = new Uint8Array(4);
  writeWord32(ending, 0, header.bodyLength);
  return header.end - ending.length + lengthWithoutNuls(ending) - 1;
}

function lengthWithoutNuls(bytes: Uint8Array): number {
  let length = bytes.length;
  while (length > 0 && bytes[length - 1] === 0) length--;
  return length;
}

function bytesLost(offset: number): TiogaError {
  const message = `Bytes were lost or added in the segment at byte ${offset}; \`tioga recover\` keeps the other segments`;
  return new TiogaError("BAD_LENGTH", message, { offset });
}
