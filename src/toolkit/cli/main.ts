#!/usr/bin/env node
// The `tioga` executable: the program, joined to this process's arguments and streams.

import { writeSync } from "node:fs";
import { Socket } from "node:net";
import type { Writable } from "node:stream";
import { main } from "./program.js";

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

writeInFull(process.stdout, 1);
writeInFull(process.stderr, 2);
process.exitCode = await main(process.argv.slice(2), process);
