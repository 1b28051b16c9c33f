import { writeSync } from "node:fs";
import { Socket } from "node:net";
import type { Writable } from "node:stream";
import { EXIT_BAD_INPUT, isClosedPipe, reportFailure } from "./report.js";

/** Makes output that does not arrive a failure of the command, whoever prints it. */
export function guardStandardStreams(): void {
  writeInFull(process.stdout, 1);
  writeInFull(process.stderr, 2);
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on("error", (error) => {
    if (!isClosedPipe(error)) reportFailure(error, "standard output");
    process.exit(isClosedPipe(error) ? undefined : EXIT_BAD_INPUT);
  });
  // The work goes on, and only the status is left to say that a report was lost.
  let isReportLost = false;
  process.stderr.on("error", (error) => (isReportLost ||= !isClosedPipe(error)));
  process.on("exit", (status) => {
    if (isReportLost && status === 0) process.exitCode = EXIT_BAD_INPUT;
  });
}

/**
 * To a file or a device, Node makes one system call and ignores how much of the chunk it took. A
 * disk that fills takes part of one, and gives its error only to a call for the rest.
 */
function writeInFull(stream: Writable, fd: number): void {
  if (stream instanceof Socket) return;
  stream._write = (chunk: Uint8Array, _encoding, done) => {
    try {
      for (let from = 0; from < chunk.length;) from += writeSync(fd, chunk, from);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}
