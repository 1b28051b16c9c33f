// Finding the segments of a log that may be damaged, and may lie among other bytes.

import { TiogaError, type TiogaErrorCode } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import {
  displaces,
  headerLength,
  isLinkTo,
  LOG_MARK,
  LOG_VERSION,
  MAX_LOG_DEPTH,
  readHeader,
  statedDepth,
  statedOffset,
  type Link,
  type SegmentHeader,
} from "../format/log-header.js";
import { hasMark, hasSeal, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { unclosed } from "../log/reading/breach.js";
import { checkSegment } from "../log/reading/segment.js";
import { containerOf } from "../reader/container.js";
import { kindOfFile } from "../reader/file-kind.js";
import { guessBodyContainer, guessContainer, indexOfMark, type Parts } from "./guess-container.js";
import { attempt, isValid } from "./node-scan.js";

/** The part of the mark before its line ends, which a transfer in text mode leaves alone. */
const STEM = /* @__PURE__ */ LOG_MARK.slice(0, 6);

/** How far changed line ends may move the end of a header. */
const MAX_SHIFT = 8;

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

/** A place where a segment starts. Its header is undefined when that is damaged. */
interface Start {
  at: number;
  header: SegmentHeader | undefined;
}

export function validHeader(bytes: Uint8Array, at: number): SegmentHeader | undefined {
  const header = readHeader(bytes, at);
  return header instanceof TiogaError ? undefined : header;
}

/** For bytes that don't start with the mark: what happened to them, if they are a log even so. */
export function nameLogDamage(bytes: Uint8Array): TiogaError | undefined {
  if (markLength(bytes)) {
    const message = "The log's line ends were changed, as by a transfer in text mode";
    return new TiogaError("LINE_ENDS_CONVERTED", message, { offset: STEM.length });
  }
  const fault = (code: TiogaErrorCode, message: string): TiogaError =>
    new TiogaError(code, message, { offset: 0 });
  if (isNearMark(bytes, 0)) return fault("BAD_HEADER", "The mark that starts the log is damaged");
  for (const { at, header } of segmentStarts(bytes)) {
    if (!header) continue;
    const message = `The start of the log is lost or damaged: its first valid header is at byte ${at}`;
    if (header.offset > 0) return fault("BAD_HEADER", message);
    // A file that is there first has its own story, and may only quote the log.
    if (guessContainer(bytes.subarray(0, at))) break;
    return fault("LEADING_JUNK", `The log starts after ${at} other bytes`);
  }
  return undefined;
}

/** Where each log in the bytes lies. `files` are the whole ordinary files in them, in order. */
export function findLogs(bytes: Uint8Array, files: readonly Range[]): Range[] {
  const logs: Range[] = [];
  const starts = [...segmentStarts(bytes)];
  let next = 0;
  let taken = 0;
  for (const [index, { at, header }] of starts.entries()) {
    // A file that starts where this log's front would be is a body whose header is destroyed.
    const stated = at - (header?.offset ?? 0);
    const firstBody = Math.max(stated + headerLength(0), 1);
    for (; files[next]?.from <= at; next++) {
      if (files[next].from < firstBody) taken = Math.max(taken, files[next].to);
    }
    if (files[next - 1]?.to > at + 1) continue;
    const last = logs.at(-1);
    if (last) last.to = Math.min(last.to, at);
    const offset = statedOffset(bytes, at + fieldsOrigin(bytes.subarray(at)));
    const mayBeFirst = header ?? starts[index - 1]?.header?.closes;
    const isFirst = (mayBeFirst && offset === 0) || (!header && last?.to !== at);
    const log = last && !isFirst ? last : { from: Math.min(Math.max(stated, taken), at), to: at };
    if (log !== last) logs.push(log);
    // A segment that is torn goes on until something else starts.
    const isBody = !header && mayStartBody(bytes.subarray(at), files[next]?.from - at);
    const limit = (isBody ? files[next].to : files[next]?.from) ?? bytes.length;
    taken = log.to = endOf(bytes, at, header) ?? Math.min(limit, starts[index + 1]?.at ?? limit);
  }
  return logs;
}

/** Accounts for every byte of one log, in file order. */
export function examineLog(bytes: Uint8Array, limits: Required<Limits>): Stretch[] {
  const starts = [...segmentStarts(bytes)];
  if (starts[0]?.at !== 0) starts.unshift({ at: 0, header: undefined });
  const stretches: Stretch[] = [];
  const chain = new HeaderChain();
  /** How far the headers lie from where they state. */
  let shift = 0;
  for (const [index, { at, header }] of starts.entries()) {
    const range = { from: at, to: starts[index + 1]?.at ?? bytes.length };
    if (!header) {
      stretches.push(...allWithoutHeaders(bytes, range));
    } else if (!chain.admit(header)) {
      const message = `The segment at byte ${at} is left over from another log, or is a repeat`;
      stretches.push({ ...range, fault: new TiogaError("BAD_HEADER", message, { offset: at }) });
    } else {
      const lost = header.offset + shift - at;
      if (lost > 0 && !stretches.at(-1)?.fault) {
        const message = `${lost} bytes of the log are missing before the segment at byte ${at}`;
        const fault = new TiogaError("BAD_LENGTH", message, { offset: at });
        stretches.push({ from: at, to: at, fault });
      }
      shift = at - header.offset;
      const segment = withHeader(bytes, header, range, limits);
      stretches.push(segment);
      if (segment.to < range.to) {
        stretches.push(...allWithoutHeaders(bytes, { ...range, from: segment.to }));
      }
    }
  }
  const { header, fault, to } = stretches.at(-1)!;
  if (header && !header.closes && fault?.code !== "TRUNCATED") {
    stretches.push({ from: to, to, fault: unclosed("has no closing segment", to) });
  }
  return stretches;
}

/** Tells a log's own headers, by their links, from repeats and from those of an earlier log. */
class HeaderChain {
  private readonly own = new Map<number, SegmentHeader>();
  private readonly foreignChecksums = new Set<number>();
  private latest: SegmentHeader | undefined;

  admit(header: SegmentHeader): boolean {
    const { offset, crc, previous, jump, props } = header;
    if (this.own.get(offset)?.crc === crc) return false;
    const isOwn = [header, previous, jump, props].every((link) => this.allows(link));
    if (isOwn) this.own.set(offset, (this.latest = header));
    else this.foreignChecksums.add(crc);
    return isOwn;
  }

  private allows(link: Link): boolean {
    const known = this.own.get(link.offset);
    if (known) return isLinkTo(link, known);
    return !this.foreignChecksums.has(link.crc) && !(this.latest && displaces(this.latest, link));
  }
}

/** Each mark, however damaged. One in the body of a whole segment is quoted, and is passed over. */
function* segmentStarts(bytes: Uint8Array): Generator<Start> {
  for (let at = 0, isDue = true; at < bytes.length;) {
    const isStart = isDue && (isNearMark(bytes, at) || (at > 0 && statedOffset(bytes, at) === at));
    if (!isStart && (at = indexOfMark(bytes, STEM, at)) < 0) return;
    const header = validHeader(bytes, at);
    yield { at, header };
    const end = endOf(bytes, at, header);
    isDue = end !== undefined;
    // A log that has lost the last NUL of its trailer seems to take the one that starts the next.
    at = end === undefined ? at + 1 : end - Number(hasMark(bytes, end - 1, STEM));
  }
}

/** Where the segment at `at` ends, if its body's trailer is where its header says. */
function endOf(bytes: Uint8Array, at: number, header?: SegmentHeader): number | undefined {
  if (!header) return undefined;
  const end = at + header.end - header.offset;
  return readTrailer(bytes, end - TRAILER_LENGTH)?.fileLength === header.bodyLength
    ? end
    : undefined;
}

function withHeader(
  bytes: Uint8Array,
  header: SegmentHeader,
  { from, to: limit }: Range,
  limits: Required<Limits>,
): Stretch {
  const placeholders = header.path.length;
  const at = from + headerLength(placeholders);
  // A body that has gained bytes goes on past its stated end, and pushes the next header along.
  const hasGrown = readTrailer(bytes, limit - TRAILER_LENGTH)?.fileLength === header.bodyLength;
  const to =
    endOf(bytes, from, header) ?? (hasGrown ? limit : Math.min(at + header.bodyLength, limit));
  const file = bytes.subarray(at, to);
  const checked = checkSegment({ ...header, offset: from, bodyAt: at }, file);
  const isCut = to === bytes.length && file.length < header.bodyLength && !hasSeal(file);
  const body = { ...bodyParts(file, isCut), at, placeholders };
  if (!(checked instanceof TiogaError)) return { from, to, header, body };
  if (isCut) return { from, to, header, body, fault: unclosed("is cut short", to) };
  // A body that is valid by itself, and yet not the header's, is from an earlier life of the file.
  const isStale = !body.guessed && isValid(file, limits, false);
  return { from, to, header, body: isStale ? undefined : body, fault: checked };
}

/** The header that follows a hole links to the one before it, and so tells where that one was. */
function allWithoutHeaders(log: Uint8Array, { from, to }: Range): Stretch[] {
  const next = validHeader(log, to);
  const at = next ? to - next.offset + next.previous.offset : to;
  const last = at > from && at < to ? withoutHeader(log, { from: at, to }) : undefined;
  return last?.body
    ? [withoutHeader(log, { from, to: at }), last]
    : [withoutHeader(log, { from, to })];
}

/** The body is found by its trailer, or else on the word of what is left of the header. */
function withoutHeader(log: Uint8Array, { from, to }: Range): Stretch {
  const bytes = log.subarray(from, to);
  const read = readHeader(bytes, 0, from);
  const fault = read instanceof TiogaError ? read : unclosed("is cut short", to);
  const trailer = readTrailer(bytes, bytes.length - TRAILER_LENGTH);
  let at = trailer ? Math.max(bytes.length - trailer.fileLength, 0) : -1;
  if (depthOfBody(bytes, at) === undefined && (markLength(bytes) || isNearMark(bytes, 0))) {
    at = bodyStart(bytes);
  }
  if (at < 0) return { from, to, fault };
  // Only the first segment has the real root, whatever a damaged header says.
  const placeholders = Math.max(depthOfBody(bytes, at) ?? 0, Math.min(from, 1));
  const parts = bodyParts(bytes.subarray(at), fault.code === "TRUNCATED");
  return { from, to, fault, body: { ...parts, at: from + at, placeholders } };
}

function bodyParts(bytes: Uint8Array, isCut: boolean): Parts {
  const container = kindOfFile(bytes) === "tioga" ? attempt(() => containerOf(bytes)) : undefined;
  return { bytes, container: container ?? guessBodyContainer(bytes), guessed: !container, isCut };
}

/** Whether a file at `at` may be the body of the damaged header at the start, and not the next file. */
function mayStartBody(bytes: Uint8Array, at: number): boolean {
  if (readTrailer(bytes, at - TRAILER_LENGTH)) return false;
  return depthOfBody(bytes, at) !== undefined || Math.abs(at - bodyStart(bytes)) <= MAX_SHIFT;
}

/** Where the body starts, if the damaged header at the start is right about its depth. */
function bodyStart(bytes: Uint8Array): number {
  const origin = fieldsOrigin(bytes);
  const depth = statedDepth(bytes, origin);
  return origin + headerLength(depth <= MAX_LOG_DEPTH ? depth : 0);
}

/** The depth that the header at the start must state for its body to start at `bodyAt`, if any does. */
function depthOfBody(bytes: Uint8Array, bodyAt: number): number | undefined {
  const pathLength = bodyAt - fieldsOrigin(bytes) - headerLength(0);
  const depth = pathLength / (headerLength(1) - headerLength(0));
  return Number.isInteger(depth) && depth >= 0 && depth <= MAX_LOG_DEPTH ? depth : undefined;
}

/** Where the fields of the header at the start count from, since its mark may have grown or shrunk. */
function fieldsOrigin(bytes: Uint8Array): number {
  return (markLength(bytes) ?? LOG_MARK.length) - LOG_MARK.length;
}

/** Undefined unless the bytes start with the stem, and then have any line ends up to the version. */
function markLength(bytes: Uint8Array): number | undefined {
  if (!hasMark(bytes, 0, STEM)) return undefined;
  let end = STEM.length;
  while (end < 2 * LOG_MARK.length && (bytes[end] === CR || bytes[end] === LF)) end++;
  return bytes[end] === LOG_VERSION && end >= LOG_MARK.length - 2 ? end : undefined;
}

/** Whether the mark is at `at`, but for two bytes at most. */
function isNearMark(bytes: Uint8Array, at: number): boolean {
  return LOG_MARK.filter((byte, index) => bytes[at + index] !== byte).length <= 2;
}
