import type { TiogaError } from "../document/error.js";
import { DEFAULT_LIMITS, type Limits } from "../document/limits.js";
import { containerOf, type Container } from "../reader/container.js";
import { kindOfFile } from "../reader/file-kind.js";
import { pageFaults } from "../reader/verify-pages.js";
import { attempt } from "../reader/damage/attempt.js";
import { diagnose, showsDamage } from "../reader/damage/diagnose.js";
import type { Repair } from "../reader/damage/find-repair.js";
import { guessContainer, textOnlyContainer } from "../reader/damage/guess-container.js";
import { isSound, type NodeScan } from "../reader/damage/node-scan.js";
import { isArchive } from "./archives.js";
import { gunzip, gunzipForSearch } from "./gzip.js";

/** What can be learned of a file that is not text, short of decoding its nodes. */
export interface Examination extends Repair {
  /** Undefined when nothing in the bytes looks like a Tioga file. */
  container?: Container;
  /** The container is not the file's own account of itself. */
  guessed: boolean;
  /** Of the container and the checksums, after the damage has been undone. */
  faults: TiogaError[];
}

export function examineContainer(file: Uint8Array, limits: Required<Limits>): Examination {
  const repair = undoDamage(file, limits);
  const { bytes } = repair;
  const faults: TiogaError[] = [];
  const note = (fault: TiogaError): unknown => faults.push(fault);
  const container =
    kindOfFile(bytes) === "tioga" ? attempt(() => containerOf(bytes), note) : undefined;
  if (container) {
    return { ...repair, container, guessed: false, faults: pageFaults(bytes, container) };
  }
  const isTioga = kindOfFile(bytes) !== "gzip" && repair.damage.at(-1)?.code !== "NOT_TEXT";
  const guess = isTioga ? (guessContainer(bytes) ?? textOnlyContainer(bytes)) : undefined;
  return { ...repair, container: guess, guessed: true, faults };
}

/** The faults of a scan, less a last one that only says that a guessed part ends elsewhere. */
export function ownFaults(
  { faults, complete }: NodeScan,
  { guessed, damage }: Examination,
): TiogaError[] {
  const endsElsewhere = complete || damage.at(-1)?.code === "TRUNCATED";
  const isEcho = guessed && endsElsewhere && faults.at(-1)?.code === "BAD_LENGTH";
  return isEcho ? faults.slice(0, -1) : faults;
}

function undoDamage(file: Uint8Array, limits: Required<Limits>): Repair {
  if (kindOfFile(file) === "tioga") return { damage: [], bytes: file, whole: file, proven: false };
  const outer = diagnose(file, limits);
  const unzipped = kindOfFile(file) === "gzip" ? gunzip(file, limits.maxValueBytes) : undefined;
  if (!unzipped || mayBeText(unzipped)) return outer;
  if (kindOfFile(unzipped) === "tioga") {
    const proven = attempt(() => isSound(unzipped, limits, false)) ?? false;
    return { damage: outer.damage, bytes: unzipped, whole: unzipped, proven };
  }
  const inner = diagnose(unzipped, limits);
  if (inner.damage[0].code === "NOT_TEXT") return outer;
  return { ...inner, damage: [...outer.damage, ...inner.damage] };
}

export function mayBeText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) && !showsDamage(bytes);
}

/** For bytes with no trailer: whether they were once a Tioga file, and not text or anything else. */
export function isDamagedTioga(file: Uint8Array): boolean {
  const bytes = kindOfFile(file) === "gzip" ? gunzipForSearch(file) : file;
  if (!bytes || kindOfFile(bytes) === "gzip" || mayBeText(bytes) || isArchive(bytes)) return false;
  return examineContainer(bytes, DEFAULT_LIMITS).container !== undefined;
}
