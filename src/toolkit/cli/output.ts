// Where results go: standard output, or a file that is replaced whole or not at all.

import fs from "node:fs";
import { constants } from "node:os";
import { dirname } from "node:path";
import type { Command } from "commander";
import { fileSink } from "../../node/file-sink.js";
import { scratchInTemporaryFolder } from "../../node/temporary-file.js";
import type { Sink } from "../../writer/sink.js";
import { identityOf, pathWithin, realPath, statusOf } from "./find-files.js";
import type { Terminal } from "./terminal.js";

type Pieces = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

export interface Destination {
  terminal: Terminal;
  /** The most permission that a file may have, as from `modeFor`. */
  mode?: number;
}

const { S_IRWXG, S_IRWXO } = fs.constants;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Calls `write` with a sink, which it must close. `-` is standard output. */
export function withOutput(
  path: string,
  { terminal, mode }: Destination,
  write: (sink: Sink) => Promise<unknown>,
): Promise<unknown> {
  if (path !== "-") return cleaningUpOnSignals(async () => write(await fileSink(path, { mode })));
  return write({
    write: (bytes) => terminal.print(bytes),
    close() {},
    releasesBlocks: true,
    openScratch: scratchInTemporaryFolder,
  });
}

export async function writeOutput(path: string, pieces: Pieces, to: Destination): Promise<void> {
  await withOutput(path, to, (sink) => writePieces(sink, pieces));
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
 * The most permission for a file that is made from these files and folders: it gains no reader. A
 * closed folder above an input counts too, unless it is above the `output` as well.
 */
export function modeFor(inputs: readonly string[], output: string): number {
  const target = realPath(output);
  const seen = new Set<string>();
  let mode = 0o777;
  for (const input of inputs) {
    for (let path = realPath(input === "-" ? "/dev/stdin" : input); !seen.has(path);) {
      const stats = statusOf(path);
      if (!stats || !(stats.isFile() || stats.isDirectory())) break;
      seen.add(path);
      const needed = stats.isFile() ? 0o4n : 0o5n;
      const allows = (bits: bigint): boolean => (bits & needed) === needed;
      // To a group that is not the input's own, the input is as closed as it is to anyone else.
      const isOwnGroup = Number(stats.gid) === process.getegid?.();
      if (!allows(isOwnGroup ? stats.mode >> 3n : stats.mode)) mode &= ~S_IRWXG;
      if (!allows(stats.mode)) mode &= ~S_IRWXO;
      if (pathWithin(dirname(path), target) === undefined) path = dirname(path);
    }
  }
  return mode;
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
  input: string,
  output: string,
  isBinary = true,
): void {
  if (output === "-" && isBinary && command.opts<Destination>().terminal.io.stdout.isTTY) {
    command.error("error: a Tioga file is binary; name a file with -o, or redirect the output");
  }
  const replaced = output === "-" ? undefined : identityOf(output);
  if (replaced && replaced === identityOf(input === "-" ? "/dev/stdin" : input)) {
    command.error("error: the output is the input; name another file with -o");
  }
}
