// What shows of a log whose marks are damaged, or are not where they should be.

import { TiogaError } from "../../document/error.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import {
  headLength,
  LOG_MARK,
  LOG_VERSION,
  MAX_LOG_DEPTH,
  readHead,
  statedDepth,
  type Head,
} from "../../format/log-header.js";
import { hasMark } from "../../format/trailer.js";
import { guessContainer } from "./guess-container.js";

/** The part of the mark before its line ends. */
const STEM = /* @__PURE__ */ LOG_MARK.slice(0, 6);

export function hasStem(bytes: Uint8Array, at: number): boolean {
  return hasMark(bytes, at, STEM);
}

export function soundHead(bytes: Uint8Array, at: number): Head | undefined {
  const head = readHead(bytes, at);
  return head instanceof TiogaError ? undefined : head;
}

/** The place of each mark, whatever became of its line ends. */
export function findStems(bytes: Uint8Array): number[] {
  const places: number[] = [];
  const last = STEM.length - 1;
  for (let at = last; (at = bytes.indexOf(STEM[last], at)) >= 0; at++) {
    if (hasStem(bytes, at - last)) places.push(at - last);
  }
  return places;
}

/** Whether the mark is at `at`, but for two bytes at most. */
export function isNearMark(bytes: Uint8Array, at: number): boolean {
  return LOG_MARK.filter((byte, index) => bytes[at + index] !== byte).length <= 2;
}

/** Where the fields of the head at `at` count from, since its mark may have grown or shrunk. */
export function fieldsOrigin(bytes: Uint8Array, at: number): number {
  return at + (changedMarkLength(bytes, at) ?? LOG_MARK.length) - LOG_MARK.length;
}

/** Where the body starts, if the head at `at`, sound or not, is right about its depth. */
export function bodyStart(bytes: Uint8Array, at: number): number {
  const origin = fieldsOrigin(bytes, at);
  const depth = statedDepth(bytes, origin);
  return origin + headLength(depth <= MAX_LOG_DEPTH ? depth : 0);
}

/** For bytes that don't start with the mark: what happened to them, if they are a log even so. */
export function nameLogDamage(bytes: Uint8Array): TiogaError | undefined {
  if (changedMarkLength(bytes, 0)) {
    const message = "The log's line ends were changed, as by a transfer in text mode";
    return new TiogaError("LINE_ENDS_CONVERTED", message, { offset: STEM.length });
  }
  if (isNearMark(bytes, 0)) {
    return new TiogaError("BAD_HEADER", "The log's mark is damaged", { offset: 0 });
  }
  const at = findStems(bytes).find((at) => soundHead(bytes, at));
  if (at === undefined) return undefined;
  if (soundHead(bytes, at)!.offset > 0) {
    const message = `The start of the log is lost or damaged: its first sound head is at byte ${at}`;
    return new TiogaError("BAD_HEADER", message, { offset: 0 });
  }
  // A file that is there first has its own story, and may only quote the log.
  if (guessContainer(bytes.subarray(0, at))) return undefined;
  return new TiogaError("LEADING_JUNK", `The log starts after ${at} other bytes`, { offset: 0 });
}

/** Undefined unless the stem is there, and then line ends up to the version. */
function changedMarkLength(bytes: Uint8Array, at: number): number | undefined {
  if (!hasStem(bytes, at)) return undefined;
  let end = at + STEM.length;
  while (end < at + 2 * LOG_MARK.length && (bytes[end] === CR || bytes[end] === LF)) end++;
  const isChanged = bytes[end] === LOG_VERSION && end - at >= LOG_MARK.length - 2;
  return isChanged ? end - at : undefined;
}
