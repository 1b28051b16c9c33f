// The command's way to its user: results on standard output, messages and progress on standard
// error, and the exit status. Text is made safe to print, so a terminal obeys nothing that a file says.

import type { Readable, Writable } from "node:stream";
import { TiogaError } from "../../document/error.js";
import { hasCode } from "../../node/paths.js";
import type { Problem } from "../../repair/check.js";

export const EXIT_BAD_INPUT = 1;
export const EXIT_BAD_USAGE = 2;
/** For a subcommand whose status 1 is a result, as with grep and diff. */
export const EXIT_TROUBLE = 2;

/** `process` has this shape. */
export interface StandardStreams {
  stdin: Readable;
  stdout: Writable & { isTTY?: boolean; columns?: number; hasColors?: () => boolean };
  stderr: Writable & { isTTY?: boolean };
}

const LIMIT_NAME = /\bmax(Depth|Nodes|Bytes|ValueBytes|HeaderBytes)\b/g;
const CLEAR_LINE = "\r\x1b[K";

export class Terminal {
  status = 0;
  /** What a failure makes the status. */
  failureStatus = EXIT_BAD_INPUT;
  /** Why standard output takes no more, which ends the command. */
  private outputError?: Error;
  private lastReport?: Promise<void>;
  private showsProgress = false;

  constructor(readonly io: StandardStreams) {}

  /** Runs the whole command, and gives its exit status once every message is out. */
  async run(command: () => Promise<void>): Promise<number> {
    // Each write learns of its own failure.
    for (const stream of [this.io.stdout, this.io.stderr]) stream.on("error", () => {});
    await command().catch((error) =>
      this.outputError ? this.blame(this.outputError, "standard output") : this.blame(error),
    );
    await this.lastReport;
    return this.status;
  }

  /** Writes to standard output, and settles when the system has taken every byte. */
  print(text: string | Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      this.io.stdout.write(text, (error) =>
        error ? reject((this.outputError ??= error)) : resolve(),
      );
    });
  }

  /** Writes a line on standard error. `file` is what it concerns. */
  report(message: string, file?: string): void {
    const subject = file === undefined ? "" : `${file === "-" ? "standard input" : file}: `;
    const clear = this.showsProgress ? CLEAR_LINE : "";
    this.lastReport = new Promise((resolve) => {
      this.io.stderr.write(`${clear}tioga: ${printableLine(subject + message)}\n`, (error) => {
        // The work goes on, and only the status is left to say that a message was lost.
        if (error && !hasCode(error, "EPIPE")) this.status ||= this.failureStatus;
        resolve();
      });
    });
  }

  warn(message: string, file?: string): void {
    this.report(`warning: ${message}`, file);
  }

  /** Reports a failure and sets the status. The command goes on, unless it can print no more. */
  readonly fail = (error: unknown, file?: string): void => {
    if (this.outputError) throw this.outputError;
    this.blame(error, file);
  };

  /** Runs `action`, and reports its failure as one that concerns `file`. */
  attempt<Result>(file: string, action: () => Promise<Result>): Promise<Result | void> {
    return action().catch((error) => this.fail(error, file));
  }

  /** On a terminal, shows a line that the next one, or the next message, replaces. */
  showProgress(text: string): void {
    this.showsProgress = this.io.stderr.isTTY === true;
    if (this.showsProgress) this.io.stderr.write(CLEAR_LINE + text);
  }

  private blame(error: unknown, file?: string): void {
    // A reader that has seen enough, such as `head`, is no failure.
    if (hasCode(error, "EPIPE")) return;
    const hasPath = error instanceof Error && "syscall" in error && "path" in error;
    this.report(describeFailure(error), hasPath ? String(error.path) : file);
    this.status = this.failureStatus;
  }
}

/** One line that gives the cause, with the code and offset when there are any. */
export function describeFailure(error: unknown): string {
  if (error instanceof TiogaError) {
    const place = error.offset === undefined ? "" : ` at offset ${error.offset}`;
    return `${withFlagNames(error.message)} (${error.code}${place})`;
  }
  if (!(error instanceof Error)) return String(error);
  if (hasCode(error, "EISDIR")) return "this is a folder, not a file (EISDIR)";
  // Node words these as "ENOENT: no such file or directory, open 'name'".
  const system = /^(E[A-Z]+): ([^,]+)/.exec(error.message);
  return system ? `${system[2]} (${system[1]})` : error.message;
}

export function describeProblem({ severity, code, offset, message }: Problem): string {
  return `${severity}: ${withFlagNames(message)} (${code} at offset ${offset})`;
}

/** The library's messages name its own options, such as `maxBytes` for `--max-bytes`. */
function withFlagNames(message: string): string {
  return message
    .replace(LIMIT_NAME, (name) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`)
    .replace("the option plainText", "tioga convert --from text");
}

// Controls, the marks that reorder text around them, and a file name's bytes that are not UTF-8.
const UNPRINTABLE = /[\udc80-\udcff\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escape(character: string): string {
  const unit = character.charCodeAt(0);
  const code = unit >= 0xdc80 ? unit - 0xdc00 : unit;
  const digits = code.toString(16);
  return code < 0x100 ? `\\x${digits.padStart(2, "0")}` : `\\u${digits}`;
}

/** Text with every character that a terminal would obey spelled out, except tab and LF. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) =>
    found === "\n" || found === "\t" ? found : escape(found),
  );
}

/** Like `printable`, for a name or a cell that must stay on its line. */
export function printableLine(text: string): string {
  return text.replace(UNPRINTABLE, escape);
}

/** JSON text with the same value, and with the controls that JSON allows raw escaped too. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (found) =>
    found < " " ? found : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
