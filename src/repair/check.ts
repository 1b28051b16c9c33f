// Finding everything that is wrong with a file.

import { resultOrFault, TiogaError, type TiogaErrorCode } from "../document/error.js";
import { DEFAULT_LIMITS, resolveLimits, type Limits } from "../document/limits.js";
import { hex } from "../format/bytes/byte-arrays.js";
import { containerOf, pageFaults } from "../reader/container.js";
import { kindOfFile } from "../reader/file-kind.js";
import { mayBeText } from "../reader/plain-text.js";
import { toBytes } from "../reader/sources.js";
import { gunzip, isArchive } from "./archives.js";
import { examineLog, nameLogDamage, type Stretch } from "./damaged-log.js";
import { causeOf, diagnose, isDamage, readOrFault, type ReadOptions } from "./diagnose.js";
import { locateParts, type Parts } from "./guess-container.js";
import { isRaw, isValid, NodeScan } from "./node-scan.js";
import type { Repair } from "./undo.js";

/** One thing that is wrong with a file. */
export interface Problem {
  /** An error stops `readDocument`. A warning does not, but the text may not be what was meant. */
  severity: "error" | "warning";
  /** As on a {@link TiogaError}. */
  code: TiogaErrorCode;
  /** Bytes into the file. After damage that can be undone, into the file as it was before. */
  offset: number;
  /** The cause, in words. */
  message: string;
}

export function toProblem({ code, offset = 0, message }: TiogaError): Problem {
  return { severity: "error", code, offset, message };
}

/**
 * Every problem that can be found in a file, and none for a valid one. When `readDocument` would
 * throw, its error comes first. Of a log, each damaged segment has one. A file that a bare
 * `FileWriter` has sealed holds no nodes, and is valid if its checksums hold.
 */
export function checkDocument(input: Uint8Array, options: ReadOptions = {}): Problem[] {
  const limits = resolveLimits(options);
  const bytes = toBytes(input);
  const isFile = bytes.length <= limits.maxBytes && kindOfFile(bytes) === "tioga";
  // One pass with no tree clears nearly every file, since the scan is stricter than a reader.
  if (isFile && isValid(bytes, limits, true)) return [];
  const warnings: Problem[] = [];
  const onWarning = (message: string): unknown =>
    warnings.push({ severity: "warning", code: "TRUNCATED", offset: bytes.length, message });
  const read = readOrFault(bytes, { ...options, onWarning }, false);
  if (read instanceof TiogaError) return faultsBehind(read, bytes, options).map(toProblem);
  if (!isFile) return warnings;
  return doubtsAbout(bytes, limits).map((doubt) => ({ ...toProblem(doubt), severity: "warning" }));
}

/** What a reader passes over in a file that it accepts. */
function doubtsAbout(bytes: Uint8Array, limits: Required<Limits>): TiogaError[] {
  const scan = new NodeScan(bytes, containerOf(bytes), limits).run();
  const { faults, declaredNewline, newline = declaredNewline } = scan;
  if (newline === declaredNewline) return faults;
  const message =
    `Texts end with ${hex(newline)}, but the root calls for ${hex(declaredNewline)}: ` +
    "line ends were converted, or another program wrote the file";
  const offset = bytes.indexOf(newline);
  return [...faults, new TiogaError("LINE_ENDS_CONVERTED", message, { offset })];
}

/** The cause of a reader's `fault`, and then all else that is wrong. */
export function faultsBehind(
  fault: TiogaError,
  bytes: Uint8Array,
  options: ReadOptions,
): TiogaError[] {
  if (fault.code === "BAD_ARGUMENT") throw fault;
  const limits = resolveLimits(options);
  const cause = causeOf(fault, bytes, limits);
  const isText = cause === fault && kindOfFile(bytes) === "other";
  if (isText || !isDamage(fault)) return [cause];
  const { damage, faults, parts, stretches } = examine(bytes, limits);
  const scan =
    parts && !isRaw(parts.container) && new NodeScan(parts.bytes, parts.container, limits).run();
  // The last fault in a guessed part may only say that the part ends elsewhere.
  if (scan && parts.guessed && (parts.isCut || scan.complete)) scan.faults.pop();
  const isNews = ({ code, offset }: TiogaError): boolean =>
    stretches
      ? offset !== cause.offset && !(code === "TRUNCATED" && options.unfinished)
      : offset !== cause.offset || code !== cause.code;
  return [cause, ...[...damage, ...faults, ...(scan ? scan.faults : [])].filter(isNews)];
}

/** What can be learned of a file short of decoding its nodes. */
interface Examination extends Repair {
  /** Of an ordinary file. */
  parts?: Parts;
  /** Of a log. With neither, nothing in the bytes looks like a document. */
  stretches?: Stretch[];
  /** Of the container and the checksums, after the damage has been undone. */
  faults: TiogaError[];
}

export function examine(file: Uint8Array, limits: Required<Limits>): Examination {
  const repair = undoDamage(file, limits);
  const { bytes, damage } = repair;
  const kind = kindOfFile(bytes);
  if (kind === "log" || (kind === "other" && nameLogDamage(bytes))) {
    const stretches = examineLog(bytes);
    return { ...repair, stretches, faults: stretches.flatMap(({ fault }) => fault ?? []) };
  }
  const cause = damage.at(-1)?.code;
  if (cause === "NOT_TEXT" || kind === "gzip" || mayBeText(bytes)) return { ...repair, faults: [] };
  const parts = locateParts(bytes, cause === "TRUNCATED");
  const own = kind === "tioga" && resultOrFault(() => containerOf(bytes));
  const faults = own instanceof TiogaError ? [own] : pageFaults(bytes, parts.container);
  return { ...repair, parts, faults };
}

function undoDamage(file: Uint8Array, limits: Required<Limits>): Repair {
  const outer = diagnose(file, limits);
  const unpacked = kindOfFile(file) === "gzip" && gunzip(file, limits.maxValueBytes);
  if (!unpacked) return outer;
  const inner = diagnose(unpacked.bytes, limits);
  const message = "The compressed data is cut short, or does not match its checksum";
  const broken = unpacked.isValid ? [] : [new TiogaError("BAD_CHECKSUM", message, { offset: 0 })];
  const damage = [...outer.damage, ...broken, ...inner.damage];
  return { ...inner, damage, proven: inner.proven && unpacked.isValid };
}

/** A file that was merely found in a folder is unpacked only as far as a document would need. */
const SEARCHED = { freeBytes: 1024 * 1024, ratio: 32, maxBytes: 32 * 1024 * 1024 };

/** For bytes with no trailer: whether they were once a Tioga file, and not text or anything else. */
export function isDamagedTioga(file: Uint8Array): boolean {
  const most = Math.min(SEARCHED.freeBytes + SEARCHED.ratio * file.length, SEARCHED.maxBytes);
  const bytes = kindOfFile(file) === "gzip" ? gunzip(file, most)?.bytes : file;
  if (!bytes || kindOfFile(bytes) === "gzip" || isArchive(bytes)) return false;
  const { parts, stretches } = examine(bytes, DEFAULT_LIMITS);
  return parts !== undefined || stretches !== undefined;
}
