// Accounts for every byte of a log that may be damaged.

import { TiogaError, type TiogaErrorCode } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { headLength, readHead, type Head } from "../../format/log-header.js";
import { readTrailer, TRAILER_LENGTH } from "../../format/trailer.js";
import { unclosed } from "../../log/reading/breach.js";
import { checkSegment } from "../../log/reading/segment.js";
import { containerOf } from "../../reader/container.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { attempt } from "../damage/attempt.js";
import { firstDataEnd, tioga2Container } from "../damage/guess-container.js";
import { bodyStart, fieldsOrigin, hasStem, isNearMark } from "../damage/log-marks.js";
import { isSound } from "../damage/node-scan.js";
import { startOfText } from "../joined/stray-text.js";
import type { Parts } from "../salvage-nodes.js";
import { depthOfHead, type FoundLog, type Start } from "./find-logs.js";

/** A segment, or bytes in the place of some. Its offsets count from the start of the log. */
export interface Stretch extends Range {
  /** Undefined when it is damaged or gone. */
  head?: Head | undefined;
  /** Undefined when the stretch holds nothing of this log's. */
  body?: Body | undefined;
  fault?: TiogaError | undefined;
}

export interface Body {
  at: number;
  bytes: Uint8Array;
  /** How many stand-ins it starts with. */
  standIns: number;
}

interface BodyStart {
  at: number;
  standIns?: number | undefined;
}

/** In file order. An empty stretch stands for missing bytes, a closing segment among them. */
export function examineLog(file: Uint8Array, log: FoundLog, limits: Required<Limits>): Stretch[] {
  const bytes = file.subarray(log.from, log.to);
  const starts = log.starts.map((start) => ({ ...start, at: start.at - log.from }));
  const lastOwn = starts.findLastIndex(({ isForeign }) => !isForeign);
  const stretches: Stretch[] = [];
  if (starts[0].at > 0) stretches.push(...allHeadless(bytes, 0, starts[0]));
  /** How far the heads lie from where they state. */
  let shift = 0;

  for (const [index, { at, head, isForeign }] of starts.entries()) {
    const next = starts.at(index + 1);
    const range = { from: at, to: next?.at ?? bytes.length };
    if (isForeign) {
      stretches.push(foreign(range));
    } else if (!head) {
      stretches.push(...allHeadless(bytes, at, next));
    } else {
      const lost = head.offset + shift - at;
      if (lost > 0 && !stretches.at(-1)?.fault) {
        const message = `${lost} bytes of the log are missing before the segment at byte ${at}`;
        stretches.push(faulty({ from: at, to: at }, "BAD_LENGTH", message));
      }
      shift = at - head.offset;
      const own = segment(bytes, head, at, endOf(bytes, head, at, next), limits);
      const rest = { from: own.to, to: range.to };
      stretches.push(own);
      if (rest.from === rest.to) continue;
      if (index === lastOwn && next) stretches.push(foreign(rest));
      else stretches.push(...allHeadless(bytes, rest.from, next));
    }
  }

  const last = stretches.at(-1)!;
  if (last.head && !last.head.closes && last.fault?.code !== "TRUNCATED") {
    const { length } = bytes;
    stretches.push({ from: length, to: length, fault: unclosed("has no closing segment", length) });
  }
  return stretches;
}

/** A body that has gained bytes goes on past its stated end, and pushes the next head along. */
function endOf(bytes: Uint8Array, head: Head, at: number, next: Start | undefined): number {
  const stated = at + head.end - head.offset;
  const limit = next?.at ?? bytes.length;
  if (stated >= limit) return limit;
  if (kindOfFile(bytes.subarray(stated - head.bodyLength, stated)) === "tioga") return stated;
  const hasGrown = readTrailer(bytes, limit - TRAILER_LENGTH)?.fileLength === head.bodyLength;
  return hasGrown && limit - stated < head.bodyLength ? limit : stated;
}

function segment(
  bytes: Uint8Array,
  head: Head,
  from: number,
  to: number,
  limits: Required<Limits>,
): Stretch {
  const standIns = head.path.length;
  const at = from + headLength(standIns);
  const body = { at, bytes: bytes.subarray(at, to), standIns };
  const checked = checkSegment({ ...head, offset: from, bodyAt: at }, body.bytes);
  if (!(checked instanceof TiogaError)) return { from, to, head, body };
  if (to === bytes.length && body.bytes.length < head.bodyLength) {
    return { from, to, head, body, fault: unclosed("is cut short", to) };
  }
  // A body that is sound by itself, and yet not the head's, is from an earlier life of the file.
  const isStale =
    kindOfFile(body.bytes) === "tioga" && attempt(() => isSound(body.bytes, limits, false));
  return { from, to, head, body: isStale ? undefined : body, fault: checked };
}

/** The next head links to the one before it, and so tells where the last of several segments starts. */
function allHeadless(bytes: Uint8Array, from: number, next: Start | undefined): Stretch[] {
  const to = next?.at ?? bytes.length;
  const head = next?.isForeign ? undefined : next?.head;
  const at = head ? to - head.offset + head.previous.offset : to;
  const last =
    at - from >= headLength(0) && at < to ? headless(bytes, { from: at, to }) : undefined;
  return last?.body ? [headless(bytes, { from, to: at }), last] : [headless(bytes, { from, to })];
}

function headless(bytes: Uint8Array, { from, to }: Range): Stretch {
  const stretch = bytes.subarray(from, to);
  const read = readHead(stretch, 0, from);
  const fault = read instanceof TiogaError ? read : unclosed("is cut short", to);
  const { at, standIns: stated = 0 } = findBody(stretch);
  // Only the first segment has the real root, whatever a damaged head says.
  const standIns = Math.max(stated, Math.min(from, 1));
  const body = { at: from + at, bytes: stretch.subarray(at), standIns };
  return { from, to, fault, body: at < 0 ? undefined : body };
}

/** By its trailer, or else on the word of a damaged head. `at` is -1 if no text is left. */
function findBody(stretch: Uint8Array): BodyStart {
  const trailer = readTrailer(stretch, stretch.length - TRAILER_LENGTH);
  const byTrailer = trailer ? stretch.length - trailer.fileLength : -1;
  const after = (at: number): BodyStart => ({
    at,
    standIns: depthOfHead(at - fieldsOrigin(stretch, 0)),
  });
  if (after(byTrailer).standIns !== undefined) return after(byTrailer);
  if (hasStem(stretch, 0) || isNearMark(stretch, 0)) return after(bodyStart(stretch, 0));
  if (byTrailer >= 0) return { at: byTrailer };
  const at = stretch.findIndex((byte) => byte !== 0);
  const data = stretch.subarray(at, stretch.indexOf(0, at) + 1 || undefined);
  return { at: at >= 0 && startOfText(data) !== undefined ? at : -1 };
}

/** Where the parts of a body are. */
export function examineBody({ bytes }: Body, fault: TiogaError | undefined): Parts {
  const isCut = fault?.code === "TRUNCATED";
  const container = kindOfFile(bytes) === "tioga" && attempt(() => containerOf(bytes));
  if (container) return { bytes, container, guessed: false, isCut };
  const trailer = readTrailer(bytes, bytes.length - TRAILER_LENGTH);
  // Counted from the end, the length of the data holds when its front is lost.
  const stated = trailer ? bytes.length - trailer.fileLength + trailer.dataLength : NaN;
  const end = trailer ? bytes.length - TRAILER_LENGTH : bytes.findLastIndex(Boolean) + 1;
  const isRight = stated < 0 || (bytes[stated] === 0 && bytes[stated + 1] === 0);
  const dataEnd = isRight ? Math.max(stated, 0) : Math.min(firstDataEnd(bytes) ?? end, end);
  return { bytes, container: tioga2Container(dataEnd, end), guessed: true, isCut };
}

function foreign(range: Range): Stretch {
  const message = `The bytes from ${range.from} to ${range.to - 1} are left over from another log, or repeat a segment`;
  return faulty(range, "BAD_HEADER", message);
}

function faulty(range: Range, code: TiogaErrorCode, message: string): Stretch {
  return { ...range, fault: new TiogaError(code, message, { offset: range.from }) };
}
