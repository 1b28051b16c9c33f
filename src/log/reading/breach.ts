// A breach is the first place in a log where the bytes are not its next segment. It is one of:
// - a tear, which is all that a crash can leave: one segment that is cut short or lacks some of
//   its disk sectors, and any NULs after it;
// - a damaged end: anything else that no valid segment follows;
// - damage that the log goes on after, which is an error for every reader.

import { TiogaError } from "../../document/error.js";
import { writeWord32 } from "../../format/bytes/byte-arrays.js";
import {
  findMarks,
  headerLength,
  readHeader,
  startsLikeLog,
  statedOffset,
  validHeader,
  type SegmentHeader,
} from "../../format/log-header.js";
import { hasSeal } from "../../format/trailer.js";

/** A power cut loses whole sectors of what was not yet synced, in any order. They read as NULs. */
const SECTOR = 512;

export interface Breach {
  /** Its offset in the log, and the bytes from there that have come so far. */
  start: number;
  bytes: Uint8Array;
  /** Why the bytes are no segment. With none, they just ended too soon. */
  fault: TiogaError | undefined;
  /** The header at `start`, if that is valid and the fault is in its body. */
  header: SegmentHeader | undefined;
  /** Whether the segment before it closes the log. */
  isClosed: boolean;
}

/** Throws if the log goes on after the breach, as shown by a valid header at the index `from` or later. */
export function checkIsEnd({ start, bytes, fault, header }: Breach, from = 0): void {
  for (const mark of findMarks(bytes.subarray(from))) {
    const position = start + from + mark;
    const found = validHeader(bytes, from + mark);
    // A property may quote a log. A real successor states a place after the broken segment.
    if (!found || (header && position < header.end && found.offset < header.end)) continue;
    if (found.number === 0 && position === start) {
      const message = "Another log is joined to this one; `tioga recover` makes one of them";
      throw new TiogaError("TRAILING_JUNK", message, { offset: start });
    }
    const isInPlace = position === found.offset || position === start;
    throw (isInPlace && fault) || bytesLost(start);
  }
}

/** Whether a crash can have left the bytes, given that the log does not go on after them. */
export function isTear({ start, bytes, header }: Breach): boolean {
  const written = bytes.subarray(0, lengthWithoutNuls(bytes));
  const length = header ? header.end - start : Infinity;
  if (header && bytes.length < length) return !hasSeal(bytes) || endsWithSegment(bytes);
  if (lacksSector(written, start)) return written.length <= length;
  if (!header) return readHeader(written, 0) === undefined && !hasSeal(bytes);
  // A whole segment ends with its body's length, whose own last bytes may be NULs.
  const ending = new Uint8Array(4);
  writeWord32(ending, 0, header.bodyLength);
  return written.length < length - ending.length + lengthWithoutNuls(ending);
}

/** Too few bytes that yet end with a seal have a gap, unless they were cut just after a quoted log. */
function endsWithSegment(bytes: Uint8Array): boolean {
  return findMarks(bytes).some((at) => {
    const quoted = validHeader(bytes, at);
    return quoted && at + quoted.end - quoted.offset === bytes.length;
  });
}

/**
 * The first sector is shared with what was synced before: the last segment, or a new log's first
 * header. One NUL in it is only the start of the mark.
 */
function lacksSector(written: Uint8Array, start: number): boolean {
  const from = start === 0 ? headerLength(0) : 0;
  for (let to = SECTOR - (start % SECTOR); to < written.length; to += SECTOR) {
    if (to > 1 && !written.subarray(Math.max(to - SECTOR, from), to).some(Boolean)) return true;
  }
  return false;
}

function lengthWithoutNuls(bytes: Uint8Array): number {
  let length = bytes.length;
  while (length > 0 && bytes[length - 1] === 0) length--;
  return length;
}

/** What to throw, for a reader that does not accept the breach. */
export function breachError(breach: Breach): TiogaError {
  const { start, bytes, fault, isClosed } = breach;
  if (isClosed && !startsLikeLog(bytes) && statedOffset(bytes, 0) !== start) {
    const message = "The log's closing segment is followed by bytes that are no segment";
    return new TiogaError("TRAILING_JUNK", message, { offset: start });
  }
  if (!isTear(breach)) return fault ?? bytesLost(start);
  if (!fault) return unclosed("is cut short", start + bytes.length);
  return unclosed(`breaks off in the segment at byte ${start}`, start, fault);
}

export function unclosed(what: string, offset: number, cause?: unknown): TiogaError {
  const message = `The log ${what}. To read the whole segments that it has, use the option unfinished (--unfinished)`;
  return new TiogaError("TRUNCATED", message, { offset, cause });
}

/** Even an unfinished document has a root. */
export function noWholeSegment(size: number): TiogaError {
  const message = "The log is cut short in its first segment, so it has no root yet";
  return new TiogaError("TRUNCATED", message, { offset: size });
}

function bytesLost(offset: number): TiogaError {
  const message = `Bytes were lost or added in the segment at byte ${offset}; \`tioga recover\` keeps the other segments`;
  return new TiogaError("BAD_LENGTH", message, { offset });
}
