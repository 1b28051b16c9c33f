import type { Limits } from "../../document/limits.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { kindOfFile, kindOfStart } from "../../reader/file-kind.js";
import { tarMembers } from "../archives.js";
import { attempt } from "../damage/attempt.js";
import { isSound } from "../damage/node-scan.js";
import { followsItsLength, statedFiles } from "../damage/stated-files.js";
import { gunzip } from "../gzip.js";
import { findLogs } from "../log/find-logs.js";
import { changedFiles } from "./changed-files.js";

/** Bounds the work on a file that is full of would-be trailers. */
const MAX_PASSES = 8;
const MAX_FALSE_GZIPS = 16;
/** The faults of a container that take no pass over it to find. */
const FOUND_AT_ONCE = ["BAD_TRAILER", "BAD_HEADER", "BAD_LENGTH", "BAD_VERSION"];
const GZIP_ID = 0x1f;

/**
 * Cuts bytes wherever a file in them is known to start or end, by a trailer, a log's head or a
 * checksum. The ranges cover them all.
 */
export function cutUp(bytes: Uint8Array, limits: Required<Limits>): Range[] {
  if (kindOfFile(bytes) === "tioga") return [{ from: 0, to: bytes.length }];
  const inTar = tarMembers(bytes).flatMap(({ from, to }) => [from, to]);
  return between(inTar.length > 0 ? inTar : findCuts(bytes, limits), bytes.length);
}

/** The ranges into which `cuts` part `length` bytes. */
export function between(cuts: readonly number[], length: number): Range[] {
  const places = [...new Set([0, ...cuts, length])].sort((a, b) => a - b);
  return places.slice(1).map((to, index) => ({ from: places[index], to }));
}

function findCuts(bytes: Uint8Array, limits: Required<Limits>): number[] {
  const { sound, unsound } = filesByTrailers(bytes, limits);
  const found = outermost([...sound, ...changedFiles(bytes, limits)]);
  const files = outermost([...found, ...packedFiles(bytes, found, limits)]);
  const known = outermost([...files, ...findLogs(bytes, files)]);
  const cuts = known.flatMap(({ from, to }) => [from, to]);
  let next = 0;
  for (const at of unsound) {
    while (known[next]?.to <= at) next++;
    if (!(known[next]?.from < at)) cuts.push(at);
  }
  return cuts;
}

/**
 * In order. A file that lies in another is the value of some property. One that has lost the last
 * zeros of its trailer seems to end inside the next, if that starts with zeros.
 */
function outermost(ranges: Range[]): Range[] {
  const kept: Range[] = [];
  for (const { from, to } of ranges.sort((a, b) => a.from - b.from || b.to - a.to)) {
    const last = kept.at(-1);
    if (last && to <= last.to) continue;
    if (last && from < last.to) last.to = from;
    kept.push({ from, to });
  }
  return kept;
}

/** The files that are sound, and in order, the places where others start or end. */
function filesByTrailers(
  bytes: Uint8Array,
  limits: Required<Limits>,
): { sound: Range[]; unsound: number[] } {
  const sound: Range[] = [];
  const unsound: number[] = [];
  let allowance = MAX_PASSES * bytes.length;
  for (const { from, to } of statedFiles(bytes)) {
    if (to > (sound.at(-1)?.from ?? Infinity) || to - from > allowance) continue;
    let cost = to - from;
    const verdict = attempt(
      () => isSound(bytes.subarray(from, to), limits, from > 0),
      ({ code }) => (cost = FOUND_AT_ONCE.includes(code) ? 0 : cost),
    );
    allowance -= cost;
    if (verdict === undefined) continue;
    // A file that has lost bytes seems to start inside the one before it.
    while (unsound[unsound.length - 1] < to) unsound.pop();
    if (verdict) sound.push({ from, to });
    // One that has gained some seems to start inside its own text.
    else unsound.push(to, ...(bytes[from - 1] === 0 ? [from] : []));
  }
  return { sound, unsound: unsound.reverse() };
}

/** Those that start outside `files`. */
function* packedFiles(
  bytes: Uint8Array,
  files: readonly Range[],
  limits: Required<Limits>,
): Generator<Range> {
  let falseMarks = 0;
  let next = 0;
  for (let at = 0; falseMarks < MAX_FALSE_GZIPS && (at = bytes.indexOf(GZIP_ID, at)) >= 0; at++) {
    if (kindOfStart(bytes.subarray(at)) !== "gzip") continue;
    while (files[next]?.to <= at) next++;
    if (files[next]?.from <= at) continue;
    const packed = gunzip(bytes.subarray(at), limits.maxValueBytes);
    if (packed?.isSound && !followsItsLength(bytes, at, packed.end)) {
      yield { from: at, to: at + packed.end };
      at += packed.end - 1;
    } else {
      falseMarks++;
    }
  }
}
