// Finds the files that were changed, each in its own way, before they were joined. All the bytes are
// looked at as if each change had been made to them, which brings out the trailers of some.

import type { Limits } from "../../document/limits.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { findMarks } from "../../format/log-header.js";
import { readTrailer, TRAILER_LENGTH } from "../../format/trailer.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { attempt } from "../damage/attempt.js";
import { soundHead } from "../damage/log-marks.js";
import { isSound } from "../damage/node-scan.js";
import { statedFiles } from "../damage/stated-files.js";
import { fromUtf8, replaceCrlf, swapPairs, type Change } from "../damage/undo.js";
import { endOfSegments } from "../log/find-logs.js";

/** A view takes five times the memory of its bytes. */
const MAX_BYTES = 32 * 1024 * 1024;
const MAX_FALSE_TRAILERS = 16;

interface View {
  undo: Change["undo"];
  bytes: Uint8Array;
  /** Where the byte at `at`, or the end, was before. */
  origin: (at: number) => number;
}

export function* changedFiles(bytes: Uint8Array, limits: Required<Limits>): Generator<Range> {
  if (bytes.length > MAX_BYTES) return;
  for (const view of views(bytes)) {
    let falseTrailers = 0;
    for (const stated of [...statedLogs(view.bytes), ...statedFiles(view.bytes)]) {
      const range = { from: view.origin(stated.from), to: view.origin(stated.to) };
      const file = view.undo(bytes.subarray(range.from, range.to));
      if (!file) continue;
      const isFile = kindOfFile(file) === "tioga" && attempt(() => isSound(file, limits, true));
      if (isFile || soundHead(file, 0)) yield range;
      else if (++falseTrailers === MAX_FALSE_TRAILERS) break;
    }
  }
}

function* views(bytes: Uint8Array): Generator<View> {
  yield* swapped(bytes, 0);
  yield* swapped(bytes, 1);
  const crlfWidth = (at: number): number => (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  yield narrowed(bytes, crlfWidth, (changed) => replaceCrlf(changed, LF));
  yield narrowed(bytes, crlfWidth, (changed) => replaceCrlf(changed, CR));
  yield narrowed(bytes, (at) => (bytes[at] === 0xe2 ? 3 : bytes[at] >= 0xc2 ? 2 : 1), fromUtf8);
}

function* swapped(all: Uint8Array, from: number): Generator<View> {
  const bytes = swapPairs(all.subarray(from));
  const origin = (at: number): number => from + at;
  yield { undo: swapPairs, bytes, origin };
  // The last byte of a file of odd length had none to change places with.
  const odd = bytes.slice();
  for (let last = TRAILER_LENGTH; last < odd.length; last += 2) {
    if (readTrailer(bytes, last + 1 - TRAILER_LENGTH)) odd[last] = all[origin(last)];
  }
  yield { undo: swapPairs, bytes: odd, origin };
}

/** For a change that makes several bytes of one: `widthAt` says how many there may be at a place. */
function narrowed(all: Uint8Array, widthAt: (at: number) => number, undo: View["undo"]): View {
  const bytes = new Uint8Array(all.length);
  const origins = new Uint32Array(all.length + 1);
  let length = 0;
  for (let at = 0; at < all.length; origins[++length] = at) {
    const width = widthAt(at);
    const undone = width > 1 ? undo(all.subarray(at, at + width)) : undefined;
    bytes[length] = undone?.length === 1 ? undone[0] : all[at];
    at += undone?.length === 1 ? width : 1;
  }
  return { undo, bytes: bytes.subarray(0, length), origin: (at) => origins[at] };
}

function statedLogs(bytes: Uint8Array): Range[] {
  return findMarks(bytes)
    .filter((at) => soundHead(bytes, at)?.offset === 0)
    .map((from) => ({ from, to: endOfSegments(bytes, from) }));
}
