import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { readTrailer, TRAILER_ID, TRAILER_LENGTH } from "../../format/trailer.js";
import { containerOf } from "../container.js";
import { attempt } from "./attempt.js";
import { isSound } from "./node-scan.js";
import { CHANGES, type Change } from "./undo.js";

/** Damage to a whole file, and the bytes with that damage undone. */
export interface Repair {
  /** Outermost first. */
  damage: TiogaError[];
  bytes: Uint8Array;
  /** Every length in the file is right again, and every checksum. */
  proven: boolean;
}

/** Each combination costs a pass over the file, so a large one is tried for single changes only. */
const MAX_BYTES_FOR_COMBINATIONS = 16 * 1024 * 1024;
/** Bounds the work on a file that is full of would-be trailers. */
const MAX_TRAILERS_TRIED = 16;

/** Looks for changes and junk whose undoing gives a file that ends with its own trailer. */
export function findRepair(damaged: Uint8Array, limits: Required<Limits>): Repair | undefined {
  let unproven: Repair | undefined;
  const depth = damaged.length > MAX_BYTES_FOR_COMBINATIONS ? 1 : 3;
  for (const { changes, bytes } of undoings(damaged, depth)) {
    const range = findFile(bytes, (from) => from === 0);
    if (!range) continue;
    const repair = toRepair(damaged, changes, bytes, range, limits);
    if (repair.proven) return repair;
    unproven ??= repair;
  }
  if (unproven) return unproven;
  // Bytes added anywhere to the data also make a file seem to start late, so this needs proof.
  const late = findFile(damaged, (from) => from > 0);
  const repair = late && toRepair(damaged, [], damaged, late, limits);
  return repair?.proven ? repair : undefined;
}

interface Undoing {
  changes: Change[];
  bytes: Uint8Array;
}

/** No change, then each one, then each two, and so on. */
function* undoings(damaged: Uint8Array, depth: number): Generator<Undoing> {
  let level: Undoing[] = [{ changes: [], bytes: damaged }];
  yield level[0];
  for (let length = 1; length <= depth; length++) {
    const next: Undoing[] = [];
    for (const { changes, bytes } of level) {
      for (const change of CHANGES) {
        const undone = changes.some(({ code }) => code === change.code)
          ? undefined
          : change.undo(bytes);
        if (!undone) continue;
        const undoing = { changes: [...changes, change], bytes: undone };
        yield undoing;
        if (length < depth) next.push(undoing);
      }
    }
    level = next;
  }
}

/** A stretch that ends with a trailer which states its length, and whose parts are in place. */
function findFile(bytes: Uint8Array, mayStartAt: (from: number) => boolean): Range | undefined {
  let tried = 0;
  let at = bytes.length;
  while (at > 0 && (at = bytes.lastIndexOf(TRAILER_ID, at - 1)) >= 0) {
    const length = readTrailer(bytes, at)?.fileLength ?? 0;
    const to = at + TRAILER_LENGTH;
    const from = to - length;
    if (length < TRAILER_LENGTH || !mayStartAt(from)) continue;
    if (attempt(() => containerOf(bytes.subarray(from, to)))) return { from, to };
    if (++tried === MAX_TRAILERS_TRIED) break;
  }
  return undefined;
}

function toRepair(
  damaged: Uint8Array,
  changes: Change[],
  undone: Uint8Array,
  { from, to }: Range,
  limits: Required<Limits>,
): Repair {
  const offset = Math.max(
    undone.findIndex((byte, at) => byte !== damaged[at]),
    0,
  );
  const damage = changes.map(({ code, message }) => new TiogaError(code, message, { offset }));
  if (from > 0) {
    const message = `The Tioga file starts after ${from} other bytes`;
    damage.push(new TiogaError("LEADING_JUNK", message, { offset: 0 }));
  }
  if (to < undone.length) {
    const junk = undone.subarray(to);
    const kind = junk.every((byte) => byte === 0) ? "NUL padding" : "junk";
    const message = `The trailer is followed by ${junk.length} bytes of ${kind}`;
    damage.push(new TiogaError("TRAILING_JUNK", message, { offset: damaged.length - junk.length }));
  }
  const bytes = undone.subarray(from, to);
  // Lengths can't tell CR from LF, or text from the same text shifted. The newline bytes can.
  const byNewlines = from > 0 || changes.some(({ code }) => code === "LINE_ENDS_CONVERTED");
  return { damage, bytes, proven: isSound(bytes, limits, byNewlines) };
}
