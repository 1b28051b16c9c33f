// Sorts the heads in some bytes into logs. A head may also be quoted in a property, be left over from
// an earlier life of the file, or have been written twice.

import type { Range } from "../../format/bytes/byte-cursor.js";
import {
  displaces,
  follows,
  headLength,
  isLinkTo,
  MAX_LOG_DEPTH,
  sealOf,
  statedOffset,
  type Head,
  type Link,
} from "../../format/log-header.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { bodyStart, fieldsOrigin, findStems, isNearMark, soundHead } from "../damage/log-marks.js";
import { followsItsLength } from "../damage/stated-files.js";
import { restOfValue } from "../joined/follow-ops.js";
import { laterStarts } from "../joined/later-starts.js";

/** How far changed line ends may move the end of a head. */
const MAX_SHIFT = 8;
/** Bounds the search for a sound head behind a damaged one. */
const MARKS_AHEAD = 8;

/** A place where a segment starts. */
export interface Start {
  at: number;
  /** Undefined when it is damaged. */
  head?: Head | undefined;
  /** The head is sound, but was not written for this log, or stands in it once already. */
  isForeign?: boolean;
}

export class FoundLog implements Range {
  to: number;
  readonly starts: Start[] = [];
  /** The log's own sound heads, by their offsets. */
  private readonly heads = new Map<number, Head>();
  private latest: Head | undefined;
  private readonly foreignSums = new Set<number>();
  /** Where the log would start, by its latest head. */
  private base: number;

  constructor(readonly from: number) {
    this.to = this.base = from;
  }

  /** False if the head is another log's. */
  accept(at: number, head: Head | undefined): boolean {
    const isForeign = head !== undefined && !this.owns(head);
    if (isForeign && at - head.offset !== this.base && !this.isRepeated(head)) return false;
    this.starts.push({ at, head, isForeign });
    if (isForeign && !this.isRepeated(head)) this.foreignSums.add(head.crc);
    if (!head || isForeign) return true;
    this.heads.set(head.offset, (this.latest = head));
    this.base = at - head.offset;
    return true;
  }

  /** Nothing quoted can do that, since it would have to know the sum of what holds it. */
  isContinuedBy(head: Head): boolean {
    return this.latest !== undefined && follows(head, this.latest);
  }

  private isRepeated(head: Head): boolean {
    const isKnown = this.heads.get(head.offset)?.crc === head.crc;
    return isKnown && head.offset > 0;
  }

  private owns(head: Head): boolean {
    if (this.starts.length === 0 || this.isContinuedBy(head)) return true;
    if (head.offset === 0 || this.heads.has(head.offset)) return false;
    return [head, head.previous, head.jump, head.props].every((link) => this.allows(link));
  }

  private allows(link: Link): boolean {
    const known = this.heads.get(link.offset);
    if (known) return isLinkTo(link, known);
    return !this.foreignSums.has(link.crc) && !(this.latest && displaces(this.latest, link));
  }
}

/** In order. `files` are other things that are known to be in the bytes, in order too. */
export function findLogs(bytes: Uint8Array, files: readonly Range[] = []): FoundLog[] {
  const finder = new LogFinder(bytes);
  for (const file of files) {
    finder.passHeads(file.from);
    finder.passFile(file);
  }
  finder.passHeads(bytes.length);
  finder.endTornSegment(bytes.length);
  return finder.logs;
}

/** Goes once through the bytes. */
class LogFinder {
  readonly logs: FoundLog[] = [];
  private readonly marks: number[];
  private nextMark = 0;
  /** Where the latest whole segment or file ends. */
  private knownTo = 0;
  /** A mark before here is in a body, a file or a value. */
  private passedTo = 0;
  /** The latest segment, if it is not whole and so has no known end. */
  private torn: Start | undefined;

  /** Another file that has come since the latest head, and where the unknown bytes before it start. */
  private interruption: (Range & { gapFrom: number }) | undefined;

  constructor(private readonly bytes: Uint8Array) {
    this.marks = findStems(bytes);
  }

  passHeads(limit: number): void {
    for (let at; (at = this.nextPlace()) < limit;) this.passHead(at);
  }

  passFile({ from, to }: Range): void {
    const { torn } = this;
    if (to <= this.knownTo) return;
    const isBody = torn !== undefined && !torn.head && isBodyOf(this.bytes, torn.at, { from, to });
    if (isBody) this.logs.at(-1)!.to = to;
    else this.endTornSegment(from);
    this.interruption = isBody ? undefined : { from, to, gapFrom: this.knownTo };
    this.passTo(to);
  }

  /** It gives way to something else at `limit`, or before. */
  endTornSegment(limit: number): void {
    if (!this.torn) return;
    const { at, head } = this.torn;
    const endFrom = (from: number): number =>
      from + (laterStarts(this.bytes.subarray(from, limit)).at(0) ?? limit - from);
    // What comes first after a damaged head is its body, or else a file that starts where it is cut.
    const early = head ? limit : endFrom(at + 1);
    const length = early - fieldsOrigin(this.bytes, at);
    const stated = bodyStart(this.bytes, at);
    const isBody =
      early < limit &&
      (Math.abs(early - stated) <= MAX_SHIFT ||
        isBodyOf(this.bytes, at, { from: early, to: limit }));
    const bodyAt = isBody ? early : stated;
    this.logs.at(-1)!.to = length < headLength(0) ? early : endFrom(bodyAt);
    this.torn = undefined;
  }

  private nextPlace(): number {
    const { marks, passedTo, knownTo } = this;
    while (marks[this.nextMark] < passedTo) this.nextMark++;
    const isDue = passedTo <= knownTo && this.isDamagedHead(knownTo);
    return isDue ? knownTo : (marks.at(this.nextMark) ?? Infinity);
  }

  /** It has most of its mark, or else it still states its place in the log that ends there. */
  private isDamagedHead(at: number): boolean {
    const log = this.logs.at(-1);
    if (isNearMark(this.bytes, at)) return true;
    return log?.to === at && statedOffset(this.bytes, at) === at - log.from;
  }

  private passHead(at: number): void {
    const { bytes } = this;
    const head = soundHead(bytes, at);
    const end = at + (head ? head.end - head.offset : headLength(0));
    const valueEnd = head && this.logs.at(-1)?.isContinuedBy(head) ? at : this.endOfValue(at);
    if (valueEnd >= end && valueEnd >= endOfSegments(bytes, at)) {
      this.passedTo = valueEnd;
      return;
    }
    const log = this.logFor(at, head);
    const isWhole = head && kindOfFile(bytes.subarray(end - head.bodyLength, end)) === "tioga";
    if (isWhole) return this.passTo((log.to = end));
    this.torn = { at, head };
    this.passedTo = at + 1;
  }

  /** Of the property that the bytes before `at` end in. `at` if there is none. */
  private endOfValue(at: number): number {
    const { bytes, torn } = this;
    const rest = restOfValue(bytes.subarray(torn ? bodyStart(bytes, torn.at) : this.knownTo, at));
    if (torn?.head) return Math.min(at + rest, torn.at + torn.head.end - torn.head.offset);
    // With no head to bound it, the length may be a letter of some text that follows a cut.
    const lengths = rest > 0 ? [rest, endOfSegments(bytes, at) - at] : [];
    return lengths.some((length) => followsItsLength(bytes, at, length)) ? at + rest : at;
  }

  private logFor(at: number, head: Head | undefined): FoundLog {
    const { logs, bytes, interruption } = this;
    const last = logs.at(-1);
    const statesZero = statedOffset(bytes, fieldsOrigin(bytes, at)) === 0;
    const isFirst = !head && (statesZero || interruption !== undefined) && !this.goesOn(last, at);
    this.interruption = undefined;
    if (last && !isFirst && last.accept(at, head)) return last;
    this.endTornSegment(at);
    const stated = at - (head?.offset ?? 0);
    // The file just before is a body of this log, if the log's lost front has room for its head.
    const isBody =
      interruption?.to === at &&
      interruption.from > interruption.gapFrom &&
      interruption.from >= stated + headLength(0);
    const taken = Math.max(last?.to ?? 0, isBody ? interruption.gapFrom : this.knownTo);
    const log = new FoundLog(Math.max(stated, Math.min(taken, at)));
    log.accept(at, head);
    logs.push(log);
    return log;
  }

  /** Whether the next sound head after `at` lies where it would in `log`. */
  private goesOn(log: FoundLog | undefined, at: number): boolean {
    for (const mark of this.marks.slice(this.nextMark, this.nextMark + MARKS_AHEAD)) {
      const head = mark > at && soundHead(this.bytes, mark);
      if (head) return mark - head.offset === log?.from;
    }
    return false;
  }

  private passTo(end: number): void {
    this.knownTo = end;
    // A file that has lost its last byte may have taken the NUL of a mark for it.
    this.passedTo = Math.max(this.passedTo, end - 1);
    this.torn = undefined;
  }
}

/** How far the heads lead from the one at `at`, within the bytes. */
export function endOfSegments(bytes: Uint8Array, at: number): number {
  for (let head = soundHead(bytes, at); head;) {
    const end = at + head.end - head.offset;
    if (end > bytes.length) break;
    const next = soundHead(bytes, (at = end));
    head = next && follows(next, head) ? next : undefined;
  }
  return at;
}

/** Whether a file is where the damaged head at `at` ends, and that still has the sum of its seal. */
function isBodyOf(bytes: Uint8Array, at: number, { from, to }: Range): boolean {
  const isNear = Math.abs(from - bodyStart(bytes, at)) <= MAX_SHIFT;
  if (!isNear && depthOfHead(from - at) === undefined) return false;
  const seal = sealOf(bytes.subarray(from, to));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return bytes.subarray(at + 3, from).some((_, index) => view.getUint32(at + index) === seal);
}

/** How many steps there are in the path of a head of this length, if one can have it. */
export function depthOfHead(length: number): number | undefined {
  const depth = (length - headLength(0)) / (headLength(1) - headLength(0));
  return Number.isInteger(depth) && depth >= 0 && depth <= MAX_LOG_DEPTH ? depth : undefined;
}
