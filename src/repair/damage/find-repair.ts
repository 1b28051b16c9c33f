import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { containerOf } from "../../reader/container.js";
import { attempt } from "./attempt.js";
import { soundHead } from "./log-marks.js";
import { isSound } from "./node-scan.js";
import { statedFiles } from "./stated-files.js";
import { CHANGES, type Change } from "./undo.js";

/** Damage to a whole file, and the bytes with that damage undone. */
export interface Repair {
  /** Outermost first. */
  damage: TiogaError[];
  bytes: Uint8Array;
  /** `bytes` with whatever came before and after them. */
  whole: Uint8Array;
  /** Every length in the file is right again, and every checksum. */
  proven: boolean;
}

/** Each combination costs a pass over the file, so a large one is tried for single changes only. */
const MAX_BYTES_FOR_COMBINATIONS = 16 * 1024 * 1024;
/** Bounds the work on a file that is full of would-be trailers. */
const MAX_TRAILERS_TRIED = 16;

/**
 * Looks for changes and junk whose undoing gives a file that ends with its own trailer.
 * It may also give a log, which is left to those who can read one to prove.
 */
export function findRepair(damaged: Uint8Array, limits: Required<Limits>): Repair | undefined {
  let unproven: Repair | undefined;
  const late: Candidate[] = [];
  const depth = damaged.length > MAX_BYTES_FOR_COMBINATIONS ? 1 : 3;
  for (const { changes, bytes } of undoings(damaged, depth)) {
    if (soundHead(bytes, 0)) {
      const damage = nameChanges(damaged, { changes, bytes });
      return { damage, bytes, whole: bytes, proven: false };
    }
    const range = findFile(bytes, (from) => from === 0) ?? findFile(bytes, (from) => from > 0);
    if (!range) continue;
    if (range.from > 0) {
      late.push({ changes, bytes, range });
      continue;
    }
    const repair = toRepair(damaged, { changes, bytes, range }, limits);
    if (repair.proven) return repair;
    unproven ??= repair;
  }
  if (unproven) return unproven;
  // Bytes added anywhere to the data also make a file seem to start late, so that needs proof.
  return late.map((found) => toRepair(damaged, found, limits)).find(({ proven }) => proven);
}

interface Undoing {
  changes: Change[];
  bytes: Uint8Array;
}

interface Candidate extends Undoing {
  /** Where in the bytes the file is. */
  range: Range;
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

/** The last stretch that ends with a trailer which states its length, and has its parts in place. */
function findFile(bytes: Uint8Array, mayStartAt: (from: number) => boolean): Range | undefined {
  let tried = 0;
  for (const { from, to } of statedFiles(bytes)) {
    if (!mayStartAt(from)) continue;
    if (attempt(() => containerOf(bytes.subarray(from, to)))) return { from, to };
    if (++tried === MAX_TRAILERS_TRIED) break;
  }
  return undefined;
}

/** What some bytes beside a file are, for a message. */
function nameBytes(bytes: Uint8Array): string {
  if (bytes.every((byte) => byte === 0)) return `${bytes.length} bytes of NUL padding`;
  if (findFile(bytes, () => true)) return `${bytes.length} bytes that hold another document`;
  return `${bytes.length} other bytes`;
}

function nameChanges(damaged: Uint8Array, { changes, bytes }: Undoing): TiogaError[] {
  const first = bytes.findIndex((byte, at) => byte !== damaged[at]);
  const offset = Math.max(first, 0);
  return changes.map(({ code, message }) => new TiogaError(code, message, { offset }));
}

function toRepair(
  damaged: Uint8Array,
  { changes, bytes: undone, range: { from, to } }: Candidate,
  limits: Required<Limits>,
): Repair {
  const damage = nameChanges(damaged, { changes, bytes: undone });
  if (from > 0) {
    const message = `The Tioga file starts after ${nameBytes(undone.subarray(0, from))}`;
    damage.push(new TiogaError("LEADING_JUNK", message, { offset: 0 }));
  }
  if (to < undone.length) {
    const junk = undone.subarray(to);
    const message = `The trailer is followed by ${nameBytes(junk)}`;
    damage.push(
      new TiogaError("TRAILING_JUNK", message, {
        offset: Math.max(damaged.length - junk.length, 0),
      }),
    );
  }
  const bytes = undone.subarray(from, to);
  // Lengths can't tell CR from LF, or text from the same text shifted. The newline bytes can.
  const byNewlines = from > 0 || changes.some(({ code }) => code === "LINE_ENDS_CONVERTED");
  return { damage, bytes, whole: undone, proven: isSound(bytes, limits, byNewlines) };
}
