// Finding the segments of a log that may be damaged, and may lie among other bytes.

import { TiogaError, type TiogaErrorCode } from "../document/error.js";
import type { Range } from "../document/node.js";
import {
  headerLength,
  LOG_MARK,
  MAX_LOG_DEPTH,
  readHeader,
  sealOf,
  statedDepth,
  statedOffset,
  validHeader,
  type Link,
  type SegmentHeader,
} from "../format/log-header.js";
import { hasMark, hasSeal, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { unclosed } from "../log/reading/breach.js";
import { checkSegment } from "../log/reading/segment.js";
import { kindOfFile, trailerOf } from "../reader/file-kind.js";
import { pageFaults } from "../reader/container.js";
import { indexOfMark, locateParts, startsLikeTioga, type Parts } from "./guess-container.js";

/** The part of the mark before its line ends, which a transfer in text mode leaves alone. */
const STEM = /* @__PURE__ */ LOG_MARK.slice(0, 6);

/** A segment, or the bytes in the place of some. It is empty where bytes are missing. */
export interface Stretch extends Range {
  /** Undefined when it is damaged or gone. */
  header?: SegmentHeader | undefined;
  /** Undefined when the stretch holds nothing of this log's. */
  body?: Body | undefined;
  fault?: TiogaError | undefined;
}

export interface Body extends Parts {
  at: number;
  /** How many placeholders for ancestors it starts with. */
  placeholders: number;
}

/** A place where a segment starts. */
interface Start {
  at: number;
  /** Undefined when it is damaged. */
  header: SegmentHeader | undefined;
  /** Undefined unless the body's trailer is where the header says. */
  end: number | undefined;
}

/** A body may start this far after a damaged mark. A whole segment could lie in any more bytes. */
const USUAL_HEADER = /* @__PURE__ */ headerLength(8);

/** For bytes that don't start with the mark: what happened to them, if they are a log even so. */
export function nameLogDamage(bytes: Uint8Array): TiogaError | undefined {
  if (isConvertedMark(bytes, 0)) {
    const message = "The log's line ends were changed, as by a transfer in text mode";
    return new TiogaError("LINE_ENDS_CONVERTED", message, { offset: STEM.length });
  }
  const first = [...segmentStarts(bytes)].find(({ at, header }) => at === 0 || header);
  if (!first) return undefined;
  if (first.at === 0 || first.header?.offset !== 0) {
    return new TiogaError("BAD_HEADER", "The start of the log is lost or damaged", { offset: 0 });
  }
  // A file that is there first has its own story, and may only quote the log.
  if (startsLikeTioga(bytes.subarray(0, first.at))) return undefined;
  return new TiogaError("LEADING_JUNK", `The log starts after ${first.at} other bytes`, {
    offset: 0,
  });
}

/** Those of `files` that are no part of a segment. Both lists run from the last to the first. */
export function outsideLogs(bytes: Uint8Array, files: readonly Range[]): Range[] {
  const starts = [...segmentStarts(bytes)];
  return files.filter(({ from, to }) => {
    while ((starts.at(-1)?.at ?? -1) >= from) starts.pop();
    if (validHeader(bytes, to)?.number) return false;
    if (starts.length === 0 || trailerOf(bytes.subarray(0, to))?.dialect === "classic") return true;
    const { at, header, end } = starts.at(-1)!;
    if (header) return from !== at + headerLength(header.path.length) && to > (end ?? 0);
    return from > at + USUAL_HEADER;
  });
}

/** Where each log in the bytes starts, and where it ends unless its last segment is damaged. */
export function logBoundaries(bytes: Uint8Array): number[] {
  const places: number[] = [];
  let last: Start | undefined;
  for (const start of segmentStarts(bytes)) {
    const { at, header } = start;
    // A change of line ends befalls a whole file, so it too shows that another has started.
    const isApart = !last || (last.end ?? at) < at || (last.header && isConvertedMark(bytes, at));
    const saysFirst = (header ?? last?.header?.closes) && statedOffset(bytes, at) === 0;
    if (saysFirst || (isApart && !header)) places.push(Math.min(last?.end ?? at, at), at);
    last = start;
  }
  return last?.end === undefined ? places : [...places, last.end];
}

/** Accounts for every byte of one log, in file order. */
export function examineLog(bytes: Uint8Array): Stretch[] {
  const starts = [...segmentStarts(bytes)];
  if (starts[0]?.at !== 0) starts.unshift({ at: 0, header: undefined, end: undefined });
  const stretches: Stretch[] = [];
  const isOwn = ownHeaders();
  /** How far the headers lie from where they state. */
  let shift = 0;
  for (const [index, { at, header, end }] of starts.entries()) {
    const next = starts[index + 1]?.at ?? bytes.length;
    const skip = (to: number, code: TiogaErrorCode, message: string): unknown =>
      stretches.push({ from: at, to, fault: new TiogaError(code, message, { offset: at }) });
    if (!header) {
      stretches.push(withoutHeader(bytes, at, next));
    } else if (!isOwn(header)) {
      skip(next, "BAD_HEADER", `The segment at byte ${at} is a repeat, or is another log's`);
    } else {
      const lost = header.offset + shift - at;
      const message = `${lost} bytes of the log are missing before the segment at byte ${at}`;
      if (lost > 0 && !stretches.at(-1)?.fault) skip(at, "BAD_LENGTH", message);
      shift = at - header.offset;
      // A body that has gained bytes goes on past its stated end, and pushes the next header along.
      const to = end ?? (endsBody(bytes, next, header) ? next : Math.min(header.end + shift, next));
      stretches.push(withHeader(bytes, header, { from: at, to }));
      if (to < next) stretches.push(withoutHeader(bytes, to, next));
    }
  }
  const { header, fault, to } = stretches.at(-1)!;
  if (header && !header.closes && fault?.code !== "TRUNCATED") {
    stretches.push({ from: to, to, fault: unclosed("has no closing segment", to) });
  }
  return stretches;
}

/** Tells a log's own headers, given in order, from repeats and from those of an earlier log. */
function ownHeaders(): (header: SegmentHeader) => boolean {
  const checksumAt = new Map<number, number>();
  const foreignChecksums = new Set<number>();
  let latest = { offset: 0, end: 0 };
  const isForeign = ({ offset, crc }: Link): boolean =>
    checksumAt.has(offset)
      ? checksumAt.get(offset) !== crc
      : foreignChecksums.has(crc) || (latest.offset < offset && offset < latest.end);
  return (header) => {
    const { offset, crc, previous, jump, props } = header;
    if (checksumAt.get(offset) === crc) return false;
    const isOwn = ![header, previous, jump, props].some(isForeign);
    if (isOwn) checksumAt.set(offset, (latest = header).crc);
    else foreignChecksums.add(crc);
    return isOwn;
  };
}

/** Each mark, however damaged. One in the body of a whole segment is quoted, and is passed over. */
function* segmentStarts(bytes: Uint8Array): Generator<Start> {
  for (let at = 0, isDue = true; at < bytes.length;) {
    const isStart = isDue && (isNearMark(bytes, at) || (at > 0 && statedOffset(bytes, at) === at));
    if (!isStart && (at = indexOfMark(bytes, STEM, at)) < 0) return;
    const header = validHeader(bytes, at);
    const stated = header && at + header.end - header.offset;
    const end = stated && endsBody(bytes, stated, header) ? stated : undefined;
    yield { at, header, end };
    isDue = end !== undefined;
    // A log that has lost the last NUL of its trailer seems to take the one that starts the next.
    at = end === undefined ? at + 1 : end - Number(hasMark(bytes, end - 1, STEM));
  }
}

/** Whether the trailer of the header's body ends at `end`. */
function endsBody(bytes: Uint8Array, end: number, { bodyLength }: SegmentHeader): boolean {
  return readTrailer(bytes, end - TRAILER_LENGTH)?.fileLength === bodyLength;
}

function withHeader(bytes: Uint8Array, header: SegmentHeader, { from, to }: Range): Stretch {
  const placeholders = header.path.length;
  const at = from + headerLength(placeholders);
  const file = bytes.subarray(at, to);
  const checked = checkSegment({ ...header, offset: from, bodyAt: at }, file);
  const isCut = to === bytes.length && file.length < header.bodyLength && !trailerOf(file);
  const body: Body = { ...locateParts(file, isCut, "tioga2"), at, placeholders };
  if (!(checked instanceof TiogaError)) return { from, to, header, body };
  if (isCut) return { from, to, header, body, fault: unclosed("is cut short", to) };
  // A change to the seal itself would leave the trailer right, and the container unreadable.
  const isSealChanged = body.guessed && kindOfFile(file) === "tioga";
  body.isSpliced = hasSeal(file) && sealOf(file) !== header.seal && !isSealChanged;
  // A body that is valid by itself, and yet not the header's, is from an earlier life of the file.
  const isStale = !body.guessed && pageFaults(file, body.container).length === 0;
  return { from, to, header, body: isStale ? undefined : body, fault: checked };
}

/** The body is found by its trailer, or else on the word of what is left of the header. */
function withoutHeader(log: Uint8Array, from: number, to: number): Stretch {
  const bytes = log.subarray(from, to);
  const read = readHeader(bytes, 0, from);
  const fault = read instanceof TiogaError ? read : unclosed("is cut short", to);
  const trailer = trailerOf(bytes);
  const hasHeader = isNearMark(bytes, 0);
  if (!trailer && !hasHeader) return { from, to, fault };
  const stated = statedDepth(bytes, 0);
  const byHeader = hasHeader ? headerLength(stated <= MAX_LOG_DEPTH ? stated : 0) : 0;
  const at =
    trailer && trailer.fileLength <= bytes.length ? bytes.length - trailer.fileLength : byHeader;
  // A header grows with its depth. Only the first segment has the real root.
  const depth = Math.round((at - headerLength(0)) / (headerLength(1) - headerLength(0)));
  const placeholders = from === 0 ? 0 : Math.min(Math.max(depth, 1), MAX_LOG_DEPTH);
  const parts = locateParts(bytes.subarray(at), !trailer && to === log.length, "tioga2");
  // What is left of a header may pass for the text that was lost with the rest of it.
  const isVerified = !parts.guessed && pageFaults(parts.bytes, parts.container).length === 0;
  const isSpliced = !isVerified && !isConvertedMark(bytes, 0);
  return { from, to, fault, body: { ...parts, isSpliced, at: from + at, placeholders } };
}

/** The stem, other line ends than the mark's, and the version. */
function isConvertedMark(bytes: Uint8Array, at: number): boolean {
  const start = String.fromCharCode(...bytes.subarray(at, at + 2 * LOG_MARK.length));
  // eslint-disable-next-line no-control-regex
  return /^\0LOG\xdc\xdc[\r\n]{2,}\x01/.test(start) && !hasMark(bytes, at, LOG_MARK);
}

/** Whether the mark is at `at`, but for two bytes at most. */
function isNearMark(bytes: Uint8Array, at: number): boolean {
  return LOG_MARK.filter((byte, index) => bytes[at + index] !== byte).length <= 2;
}
