// Where results go: standard output, or a file that is replaced whole or not at all.

import { constants } from "node:os";
import type { Command } from "commander";
import { fileSink, type FileSinkOptions } from "../../node/file-sink.js";
import { scratchInTemporaryFolder } from "../../node/temporary-file.js";
import type { Sink } from "../../writer/sink.js";
import { isSameFile } from "./find-files.js";
import type { InputOptions } from "./options.js";
import type { Terminal } from "./terminal.js";

export type Pieces = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Calls `write` with a sink, which it must close. `-` is standard output. */
export function withOutput(
  path: string,
  { terminal, ...options }: FileSinkOptions & { terminal: Terminal },
  write: (sink: Sink) => Promise<unknown>,
): Promise<unknown> {
  if (path !== "-") return cleaningUpOnSignals(async () => write(await fileSink(path, options)));
  return write({
    write: (bytes) => terminal.print(bytes),
    close() {},
    releasesBlocks: true,
    openScratch: scratchInTemporaryFolder,
  });
}

export async function writeOutput(
  path: string,
  pieces: Pieces,
  { terminal }: InputOptions,
): Promise<void> {
  await withOutput(path, { terminal }, (sink) => writePieces(sink, pieces));
}

/** Closes the sink, or aborts it if anything fails. */
export async function writePieces(sink: Sink, pieces: Pieces): Promise<void> {
  try {
    for await (const piece of pieces) {
      await sink.write(typeof piece === "string" ? Buffer.from(piece) : piece);
    }
    await sink.close();
  } catch (error) {
    await sink.abort?.(error);
    throw error;
  }
}

/**
 * While `action` runs, a signal ends the process by way of `exit`, where sinks remove their
 * temporary files. Nothing listens at other times, since a listener makes Ctrl-C wait for
 * whatever the process is computing.
 */
export async function cleaningUpOnSignals<Result>(action: () => Promise<Result>): Promise<Result> {
  const stopListening = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, stop));
  const stop = (signal: NodeJS.Signals): void => {
    stopListening();
    // A shell ends its loop only for a program that died of the signal.
    process.on("exit", () => process.kill(process.pid, signal));
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return action().finally(stopListening);
}

/** Ends with a usage error when writing would replace the input or garble a terminal. */
export function checkOutput(
  command: Command,
  { input, output }: { input: string; output: string },
  isBinary: boolean,
): void {
  if (output === "-") {
    if (isBinary && command.opts<InputOptions>().terminal.io.stdout.isTTY) {
      command.error("error: a Tioga file is binary; name a file with -o, or redirect the output");
    }
  } else if (isSameFile(input === "-" ? "/dev/stdin" : input, output)) {
    command.error("error: the output is the input; name another file with -o");
  }
}
