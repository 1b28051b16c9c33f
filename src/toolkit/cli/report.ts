import { TiogaError } from "../../document/error.js";
import { hasCode } from "../../node/paths.js";
import type { Problem } from "../../repair/check.js";
import { printableLine } from "./terminal.js";

export const EXIT_BAD_INPUT = 1;
export const EXIT_BAD_USAGE = 2;

export function isClosedPipe(error: unknown): boolean {
  return hasCode(error, "EPIPE");
}

/** One line that gives the cause, with the code and offset when there are any. */
export function describeFailure(error: unknown): string {
  if (error instanceof TiogaError) {
    const place = error.offset === undefined ? "" : ` at offset ${error.offset}`;
    return `${error.message} (${error.code}${place})`;
  }
  if (!(error instanceof Error)) return String(error);
  if (hasCode(error, "EISDIR")) return "this is a folder, not a file (EISDIR)";
  // Node words these as "ENOENT: no such file or directory, open 'name'".
  const system = /^(E[A-Z]+): ([^,]+)/.exec(error.message);
  return system ? `${system[2]} (${system[1]})` : error.message;
}

export function describeProblem({ severity, code, offset, message }: Problem): string {
  return `${severity}: ${message} (${code} at offset ${offset})`;
}

/** Prints a failure on standard error and makes the exit status 1. `file` is what it concerns. */
export function reportFailure(error: unknown, file?: string): void {
  const failedPath = error instanceof Error && "syscall" in error && "path" in error;
  report(describeFailure(error), failedPath ? String(error.path) : file);
  process.exitCode = EXIT_BAD_INPUT;
}

/** Runs `action`, and reports its failure as one that concerns `file`. */
export async function reportingFailure(file: string, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (isClosedPipe(error)) throw error;
    reportFailure(error, file);
  }
}

export function reportWarning(message: string, file?: string): void {
  report(`warning: ${message}`, file);
}

/** A line on standard error. */
export function report(message: string, file?: string): void {
  const subject = file === undefined ? "" : `${file === "-" ? "standard input" : file}: `;
  process.stderr.write(`tioga: ${printableLine(subject + message)}\n`);
}
