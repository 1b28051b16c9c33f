import type { TiogaError, TiogaErrorCode } from "../document/error.js";
import { resolveLimits, type Limits } from "../document/limits.js";
import { hex } from "../format/bytes/byte-arrays.js";
import { containerOf } from "../reader/container.js";
import { attempt } from "../reader/damage/attempt.js";
import { NodeScan } from "../reader/damage/node-scan.js";
import { ownFaults, examineContainer, type Examination } from "./examine-container.js";
import { readDocument, type ReadOptions } from "../reader/read-document.js";
import { toBytes } from "../reader/sources.js";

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
 * throw, its error comes first.
 */
export function checkDocument(input: Uint8Array, options: ReadOptions = {}): Problem[] {
  const limits = resolveLimits(options);
  const bytes = toBytes(input);
  const problems: Problem[] = [];
  const onWarning = (message: string): unknown =>
    problems.push({ severity: "warning", code: "BAD_TEXT", offset: 0, message });
  let refusal: TiogaError | undefined;
  const document = attempt(
    () => readDocument(bytes, { ...options, onWarning }),
    (fault) => (refusal = fault),
  );
  if (refusal?.code === "BAD_ARGUMENT") throw refusal;
  if (refusal?.code === "LIMIT_EXCEEDED") return [toProblem(refusal)];
  if (refusal) return allProblems(examineContainer(bytes, limits), refusal, limits);
  return document?.dialect === "plain" ? problems : warningsOf(bytes, limits);
}

/** `first` is why `readDocument` refused the file. */
export function allProblems(
  found: Examination,
  first: TiogaError,
  limits: Required<Limits>,
): Problem[] {
  const scan = found.container && new NodeScan(found.bytes, found.container, limits).run();
  const others = [...found.damage, ...found.faults, ...(scan ? ownFaults(scan, found) : [])];
  const isFirst = ({ code, offset }: TiogaError): boolean =>
    code === first.code && offset === first.offset;
  return [first, ...others.filter((fault) => !isFirst(fault))].map((fault) => toProblem(fault));
}

/** What a reader passes over in a file that it accepts. Only classic, with no checksums, has any. */
export function warningsOf(bytes: Uint8Array, limits: Required<Limits>): Problem[] {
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
