import { TiogaError } from "../document/error.js";
import { DEFAULT_LIMITS, type Limits } from "../document/limits.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { readDocument } from "../io/read-document.js";
import { containerOf } from "../reader/container.js";
import { holdsDocument, kindOfFile } from "../reader/file-kind.js";
import { pageFaults } from "../reader/verify-pages.js";
import { isArchive } from "./archives.js";
import { attempt } from "./damage/attempt.js";
import { diagnose, showsDamage } from "./damage/diagnose.js";
import type { Repair } from "./damage/find-repair.js";
import { guessContainer, textOnlyContainer } from "./damage/guess-container.js";
import { nameLogDamage } from "./damage/log-marks.js";
import { isSound } from "./damage/node-scan.js";
import { gunzip, gunzipForSearch } from "./gzip.js";
import { examineLog, type Stretch } from "./log/examine-log.js";
import { findLogs } from "./log/find-logs.js";
import type { Parts } from "./salvage-nodes.js";

/** What can be learned of a file that is not text, short of decoding its nodes. */
export interface Examination extends Repair {
  /** Of an ordinary file. */
  parts?: Parts;
  /** Of a log. With neither, nothing in the bytes looks like a document. */
  stretches?: Stretch[];
  /** Of the container and the checksums, after the damage has been undone. */
  faults: TiogaError[];
}

export function examineContainer(file: Uint8Array, limits: Required<Limits>): Examination {
  const repair = undoDamage(file, limits);
  const { bytes, damage } = repair;
  const kind = kindOfFile(bytes);
  const asLog = kind === "log" || (kind === "other" && nameLogDamage(bytes));
  const log = asLog && examineAsLog(repair, limits);
  if (log) return log;

  const faults: TiogaError[] = [];
  const note = (fault: TiogaError): unknown => faults.push(fault);
  const container = kind === "tioga" ? attempt(() => containerOf(bytes), note) : undefined;
  if (container) {
    const parts = { bytes, container, guessed: false, isCut: false };
    return { ...repair, parts, faults: pageFaults(bytes, container) };
  }
  const cause = damage.at(-1)?.code;
  if (kind === "gzip" || kind === "log" || cause === "NOT_TEXT") return { ...repair, faults };
  const guess = guessContainer(bytes) ?? textOnlyContainer(bytes);
  const parts = { bytes, container: guess, guessed: true, isCut: cause === "TRUNCATED" };
  return { ...repair, parts, faults };
}

export function isDocument({ parts, stretches }: Examination): boolean {
  return parts !== undefined || stretches !== undefined;
}

function examineAsLog(repair: Repair, limits: Required<Limits>): Examination | undefined {
  const log = findLogs(repair.bytes).at(0);
  if (!log) return undefined;
  const bytes = repair.bytes.subarray(log.from, log.to);
  const stretches = examineLog(repair.bytes, log, limits);
  const faults = stretches.flatMap(({ fault }) => fault ?? []);
  const proven = faults.length === 0 && attempt(() => readDocument(bytes, limits)) !== undefined;
  if (log.to < repair.bytes.length) {
    const message = `The log is followed by ${repair.bytes.length - log.to} bytes that are no segment of it`;
    faults.push(new TiogaError("TRAILING_JUNK", message, { offset: bytes.length }));
  }
  return { ...repair, bytes, stretches, faults, proven };
}

function undoDamage(file: Uint8Array, limits: Required<Limits>): Repair {
  const kind = kindOfFile(file);
  if (holdsDocument(kind)) return { damage: [], bytes: file, whole: file, proven: false };
  const outer = diagnose(file, limits);
  const packed = kind === "gzip" ? gunzip(file, limits.maxValueBytes) : undefined;
  if (!packed) return outer;
  const rest = file.subarray(packed.end);
  const bytes = rest.some((byte) => byte !== 0) ? concatBytes([packed.bytes, rest]) : packed.bytes;
  if (mayBeText(bytes)) return outer;
  const inner = holdsDocument(kindOfFile(bytes))
    ? { damage: [], bytes, whole: bytes, proven: isSoundFile(bytes, limits) }
    : diagnose(bytes, limits);
  if (inner.damage[0]?.code === "NOT_TEXT") return outer;
  const message = "The compressed data is cut short, or does not match its checksum";
  const broken = packed.isSound ? [] : [new TiogaError("BAD_CHECKSUM", message, { offset: 0 })];
  const damage = [...outer.damage, ...broken, ...inner.damage];
  return { ...inner, damage, proven: inner.proven && packed.isSound };
}

function isSoundFile(bytes: Uint8Array, limits: Required<Limits>): boolean {
  return kindOfFile(bytes) === "tioga" && attempt(() => isSound(bytes, limits, false)) === true;
}

export function mayBeText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) && !showsDamage(bytes);
}

/** For bytes with no trailer: whether they were once a Tioga file, and not text or anything else. */
export function isDamagedTioga(file: Uint8Array): boolean {
  const bytes = kindOfFile(file) === "gzip" ? gunzipForSearch(file) : file;
  if (!bytes || kindOfFile(bytes) === "gzip" || mayBeText(bytes) || isArchive(bytes)) return false;
  return isDocument(examineContainer(bytes, DEFAULT_LIMITS));
}
