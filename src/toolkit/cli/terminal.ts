// The command's way to its user: results on standard output, messages and a progress bar on
// standard error, and the exit status.

import type { Readable, Writable } from "node:stream";
import type { SingleBar } from "cli-progress";
import { hasCode } from "../../node/paths.js";
import { describeFailure, printableLine } from "./messages.js";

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

export interface Progress {
  advance(amount: number): void;
  stop(): void;
}

export class Terminal {
  status = 0;
  /** What a failure makes the status. */
  failureStatus = EXIT_BAD_INPUT;
  /** Why standard output takes no more, which ends the command. */
  private outputError?: Error;
  private lastReport?: Promise<void>;
  private bar?: SingleBar;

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
    const clearBar = this.bar?.isActive ? "\r\x1b[K" : "";
    this.lastReport = new Promise((resolve) => {
      this.io.stderr.write(`${clearBar}tioga: ${printableLine(subject + message)}\n`, (error) => {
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
  async attempt<Result>(file: string, action: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await action();
    } catch (error) {
      this.fail(error, file);
      return undefined;
    }
  }

  /** Shows a bar that counts files, if standard error is a terminal. */
  async startProgress(total: number): Promise<Progress> {
    if (this.io.stderr.isTTY) {
      this.bar = new (await import("cli-progress")).default.SingleBar({
        stream: this.io.stderr,
        format: "[{bar}] {percentage}% {value}/{total} files",
        barsize: 30,
        clearOnComplete: true,
        forceRedraw: true,
        // Otherwise the library turns wrapping off, and Ctrl-C would leave it so.
        linewrap: true,
      });
      this.bar.start(total, 0);
    }
    let done = 0;
    return {
      advance: (amount) => this.bar?.update(Math.min(Math.floor((done += amount)), total)),
      stop: () => this.bar?.stop(),
    };
  }

  private blame(error: unknown, file?: string): void {
    // A reader that has seen enough, such as `head`, is no failure.
    if (hasCode(error, "EPIPE")) return;
    const hasPath = error instanceof Error && "syscall" in error && "path" in error;
    this.report(describeFailure(error), hasPath ? String(error.path) : file);
    this.status = this.failureStatus;
  }
}
