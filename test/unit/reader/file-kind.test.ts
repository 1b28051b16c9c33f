import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { writeDocument } from "../../../src/index.js";
import { kindOfFile, kindOfSource } from "../../../src/reader/file-kind.js";
import { toSource } from "../../../src/reader/sources.js";
import { fileOf, join, n, utf8 } from "../../support/notation.js";

const file = fileOf(n("Text"));
const log = writeDocument({ root: n("Text") }, { log: true });
const startingWith = (start) => {
  const bytes = fileOf(n("x".repeat(start.length)), "classic");
  bytes.set(start);
  return bytes;
};

it.each([
  ["a tioga2 file", file, "tioga"],
  ["a classic file", fileOf(n("Text"), "classic"), "tioga"],
  ["one that starts like gzip", startingWith(gzipSync(file)), "tioga"],
  ["a log", log, "log"],
  ["the start of its mark", log.subarray(0, 3), "log"],
  ["a file that starts like one", startingWith(log), "tioga"],
  ["a packed file", gzipSync(file), "gzip"],
  ["two files", join(file, file), "other"],
  ["a cut file", file.subarray(0, -1), "other"],
  ["text", utf8("Text"), "other"],
  ["nothing", new Uint8Array(0), "other"],
])("%s is of one kind in memory and as a source", async (_, bytes, kind) => {
  expect([kindOfFile(bytes), await kindOfSource(toSource(bytes))]).toEqual([kind, kind]);
});
