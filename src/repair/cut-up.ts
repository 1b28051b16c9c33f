import type { Limits } from "../document/limits.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { attempt } from "../reader/damage/attempt.js";
import { isSound } from "../reader/damage/node-scan.js";
import { statedFiles } from "../reader/damage/stated-files.js";
import { kindOfFile } from "../reader/file-kind.js";
import { tarMembers } from "./archives.js";

/** Bounds the work on a file that is full of would-be trailers. */
const MAX_PASSES = 8;
/** The faults of a container that take no pass over it to find. */
const FOUND_AT_ONCE = ["BAD_TRAILER", "BAD_HEADER", "BAD_LENGTH", "BAD_VERSION"];

/** Cuts bytes wherever a file in them is known to start or end. The ranges cover them all. */
export function cutUp(bytes: Uint8Array, limits: Required<Limits>): Range[] {
  if (kindOfFile(bytes) === "tioga") return [{ from: 0, to: bytes.length }];
  const inTar = tarMembers(bytes).flatMap(({ from, to }) => [from, to]);
  const cuts = inTar.length > 0 ? inTar : cutsByTrailers(bytes, limits);
  const places = [...new Set([0, ...cuts, bytes.length])];
  return places.slice(1).map((to, index) => ({ from: places[index], to }));
}

function cutsByTrailers(bytes: Uint8Array, limits: Required<Limits>): number[] {
  const cuts: number[] = [];
  let soundFrom = bytes.length;
  let allowance = MAX_PASSES * bytes.length;
  for (const { from, to } of statedFiles(bytes)) {
    // A file inside a sound one is the value of some property.
    if (to > soundFrom || to - from > allowance) continue;
    let cost = to - from;
    const sound = attempt(
      () => isSound(bytes.subarray(from, to), limits, from > 0),
      ({ code }) => (cost = FOUND_AT_ONCE.includes(code) ? 0 : cost),
    );
    allowance -= cost;
    if (sound === undefined) continue;
    // A file that has lost bytes seems to start inside the one before it.
    while (cuts[cuts.length - 1] < to) cuts.pop();
    cuts.push(to);
    // One that has gained some seems to start inside its own text.
    if (sound || bytes[from - 1] === 0) cuts.push(from);
    if (sound) soundFrom = from;
  }
  return cuts.reverse();
}
