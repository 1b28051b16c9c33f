// The one way out for a command's results. Messages go by report.ts.

import type { Command } from "commander";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { fileSink, type FileSinkOptions } from "../../node/file-sink.js";
import { scratchInTemporaryFolder } from "../../node/temporary-file.js";
import type { Sink } from "../../writer/sink.js";
import { isSameFile } from "./input/find-files.js";

const STANDARD_OUTPUT: Sink = {
  write: print,
  close() {},
  releasesBlocks: true,
  openScratch: scratchInTemporaryFolder,
};

/** Writes to standard output, and settles when the system has taken every byte. */
export function print(text: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => (error ? reject(error) : resolve()));
  });
}

/** `-` is standard output. A file is replaced whole at `close`, or not at all. */
export async function openOutput(path: string, options?: FileSinkOptions): Promise<Sink> {
  return path === "-" ? STANDARD_OUTPUT : fileSink(path, options);
}

export async function writeOutput(
  path: string,
  pieces: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
  options?: FileSinkOptions,
): Promise<void> {
  const sink = await openOutput(path, options);
  try {
    for await (const piece of pieces) {
      await sink.write(typeof piece === "string" ? encodeUtf8(piece) : piece);
    }
    await sink.close();
  } catch (error) {
    await sink.abort?.(error);
    throw error;
  }
}

/** Ends with a usage error when writing would replace the input or garble a terminal. */
export async function checkOutput(
  command: Command,
  paths: { input: string; output: string },
  isBinary: boolean,
): Promise<void> {
  if (paths.output === "-") {
    if (isBinary && process.stdout.isTTY) {
      command.error("error: a Tioga file is binary; name a file with -o, or redirect the output");
    }
  } else if (await isSameFile(paths.input === "-" ? "/dev/stdin" : paths.input, paths.output)) {
    command.error("error: the output is the input; name another file with -o");
  }
}
