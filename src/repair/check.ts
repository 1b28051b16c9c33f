import type { TiogaError, TiogaErrorCode } from "../document/error.js";
import { resolveLimits, type Limits } from "../document/limits.js";
import { hex } from "../format/bytes/byte-arrays.js";
import { readDocument, type ReadOptions } from "../io/read-document.js";
import { containerOf } from "../reader/container.js";
import { kindOfFile } from "../reader/file-kind.js";
import { CUT_CHARACTER } from "../reader/plain-text.js";
import { toBytes } from "../reader/sources.js";
import { attempt } from "./damage/attempt.js";
import { NodeScan } from "./damage/node-scan.js";
import { examineContainer, type Examination } from "./examine-container.js";
import { ownFaults, type Parts } from "./salvage-nodes.js";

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

export function toProblem(fault: TiogaError, severity: Problem["severity"] = "error"): Problem {
  return { severity, code: fault.code, offset: fault.offset ?? 0, message: fault.message };
}

/**
 * Every problem that can be found in a file, and none for a sound one. When `readDocument` would
 * throw, its error comes first. Of a log, each damaged segment has one. A bare `FileWriter`'s file
 * holds no nodes, so it has an error too, whose message says so if its container is sound.
 */
export function checkDocument(input: Uint8Array, options: ReadOptions = {}): Problem[] {
  const limits = resolveLimits(options);
  const bytes = toBytes(input);
  const warnings: Problem[] = [];
  const isLog = kindOfFile(bytes) === "log";
  const onWarning = (message: string): unknown =>
    warnings.push(toWarning(message, isLog, bytes.length));
  let refusal: TiogaError | undefined;
  attempt(
    () => readDocument(bytes, { ...options, onWarning }),
    (fault) => (refusal = fault),
  );
  if (!refusal) return [...warnings, ...warningsOf(bytes, limits)];
  if (refusal.code === "BAD_ARGUMENT") throw refusal;
  if (refusal.code === "LIMIT_EXCEEDED") return [toProblem(refusal)];
  const [first, ...others] = allProblems(examineContainer(bytes, limits), refusal, limits);
  const isExcused = ({ code }: Problem): boolean =>
    isLog && options.unfinished === true && code === "TRUNCATED";
  return [first, ...others.filter((problem) => !isExcused(problem))];
}

/** For what a reader tells `onWarning` of a file of `size` bytes. Of a log, that it broke off. */
export function toWarning(message: string, isLog: boolean, size: number): Problem {
  return isLog || message === CUT_CHARACTER
    ? { severity: "warning", code: "TRUNCATED", offset: size, message }
    : { severity: "warning", code: "BAD_TEXT", offset: 0, message };
}

/** `first` is why `readDocument` refused the file. */
export function allProblems(
  { damage, faults, parts }: Examination,
  first: TiogaError,
  limits: Required<Limits>,
): Problem[] {
  const scan = parts && new NodeScan(parts.bytes, parts.container, limits).run();
  const others = [...damage, ...faults, ...(scan ? ownFaults(scan, parts) : [])].filter(
    ({ code, offset }) => code !== first.code || offset !== first.offset,
  );
  const problems = [first, ...others].map((fault) => toProblem(fault));
  if (scan && damage.length === 0 && mayBeBare(parts, scan)) problems[0].message += BARE_FILE;
  return problems;
}

const BARE_FILE =
  ". The container is sound, so this may be a bare FileWriter's file, which holds no document: openDocument gives its bytes";

/** Every tioga2 document has a symbol table. In classic there is only the lack of a root to go by. */
function mayBeBare({ container, guessed }: Parts, { unread }: NodeScan): boolean {
  if (guessed || container.symbols) return false;
  return container.dialect === "tioga2" || unread.control.from === container.control.from;
}

/** What a reader passes over in a file that it accepts. Only classic, with no checksums, has any. */
export function warningsOf(bytes: Uint8Array, limits: Required<Limits>): Problem[] {
  if (kindOfFile(bytes) !== "tioga") return [];
  const container = containerOf(bytes);
  if (container.dialect !== "classic") return [];
  const { faults, newline, declaredNewline } = new NodeScan(bytes, container, limits).run();
  const warnings = faults.map((fault) => toProblem(fault, "warning"));
  const warn = (code: TiogaErrorCode, offset: number, message: string): unknown =>
    warnings.push({ severity: "warning", code, offset, message });
  if (newline !== undefined && newline !== declaredNewline) {
    warn(
      "LINE_ENDS_CONVERTED",
      bytes.indexOf(newline),
      `Texts end with ${hex(newline)}, but the root calls for ${hex(declaredNewline)}: ` +
        "line ends were converted, or another program wrote the file",
    );
  }
  if (container.fileProps) {
    warn("BAD_PROPERTY", container.fileProps.from, "Classic file properties are skipped");
  }
  return warnings;
}
