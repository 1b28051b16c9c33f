// Finding the segments of a log that may be damaged, and may lie among other bytes.

import { TiogaError } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import {
  displaces,
  headerLength,
  isLinkTo,
  LOG_MARK,
  MAX_HEADER_LENGTH,
  MAX_LOG_DEPTH,
  readHeader,
  statedDepth,
  statedOffset,
  validHeader,
  type Link,
  type SegmentHeader,
} from "../format/log-header.js";
import { hasMark, hasSeal, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { unclosed } from "../log/reading/breach.js";
import { checkSegment } from "../log/reading/segment.js";
import { containerOf } from "../reader/container.js";
import { kindOfFile, trailerOf } from "../reader/file-kind.js";
import { guessBodyContainer, guessContainer, indexOfMark, type Parts } from "./guess-container.js";
import { attempt, isValid } from "./node-scan.js";

/** The part of the mark before its line ends, which a transfer in text mode leaves alone. */
const STEM = /* @__PURE__ */ LOG_MARK.slice(0, 6);

/** The stem, any line ends, and the version. */
// eslint-disable-next-line no-control-regex
const CONVERTED_MARK = /^\0LOG\xdc\xdc[\r\n]{2,}\x01/;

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

/** For bytes that don't start with the mark: what happened to them, if they are a log even so. */
export function nameLogDamage(bytes: Uint8Array): TiogaError | undefined {
  if (CONVERTED_MARK.test(String.fromCharCode(...bytes.subarray(0, 2 * LOG_MARK.length)))) {
    const message = "The log's line ends were changed, as by a transfer in text mode";
    return new TiogaError("LINE_ENDS_CONVERTED", message, { offset: STEM.length });
  }
  const first = [...segmentStarts(bytes)].find(({ at, header }) => at === 0 || header);
  if (!first) return undefined;
  if (first.at === 0 || first.header?.offset !== 0) {
    return new TiogaError("BAD_HEADER", "The start of the log is lost or damaged", { offset: 0 });
  }
  // A file that is there first has its own story, and may only quote the log.
  if (guessContainer(bytes.subarray(0, first.at))) return undefined;
  return new TiogaError("LEADING_JUNK", `The log starts after ${first.at} other bytes`, {
    offset: 0,
  });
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
    const mayBeFirst = header ?? starts[index - 1]?.header?.closes;
    const isFirst = (mayBeFirst && statedOffset(bytes, at) === 0) || (!header && last?.to !== at);
    const log = last && !isFirst ? last : { from: Math.min(Math.max(stated, taken), at), to: at };
    if (log !== last) logs.push(log);
    // A segment that is torn goes on until something else starts.
    const isBody = !header && mayBeBody(bytes, at, files[next]);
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
      stretches.push(withoutHeader(bytes, range));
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
        stretches.push(withoutHeader(bytes, { ...range, from: segment.to }));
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

/** The body is found by its trailer, or else on the word of what is left of the header. */
function withoutHeader(log: Uint8Array, { from, to }: Range): Stretch {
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
  const parts = bodyParts(bytes.subarray(at), !trailer && to === log.length);
  return { from, to, fault, body: { ...parts, at: from + at, placeholders } };
}

function bodyParts(bytes: Uint8Array, isCut: boolean): Parts {
  const container = kindOfFile(bytes) === "tioga" ? attempt(() => containerOf(bytes)) : undefined;
  return { bytes, container: container ?? guessBodyContainer(bytes), guessed: !container, isCut };
}

/** Whether a whole file may be the body of the damaged header at `at`, and not the next file. */
function mayBeBody(bytes: Uint8Array, at: number, file: Range | undefined): boolean {
  if (!file || file.from - at > MAX_HEADER_LENGTH) return false;
  return !readTrailer(bytes, file.from - TRAILER_LENGTH);
}

/** Whether the mark is at `at`, but for two bytes at most. */
function isNearMark(bytes: Uint8Array, at: number): boolean {
  return LOG_MARK.filter((byte, index) => bytes[at + index] !== byte).length <= 2;
}
