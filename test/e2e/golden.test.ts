import { readFileSync } from "node:fs";
import portable from "crc-32";
import { describe, expect, it } from "vitest";
import { fromJson, toJson } from "../../src/toolkit/convert/json.js";
import {
  checkDocument,
  openDocument,
  readDocument,
  readNodes,
  walk,
  writeDocument,
} from "../../src/index.js";
import { collect, expectSameBytes, flatten } from "../support/notation.js";

const read = (name) => readFileSync(new URL(`../golden/${name}`, import.meta.url));
const CLASSIC = ["features.tioga", "sample.tioga"];

const TIOGA2 = ["features.tioga2", "indexed.tioga2", "bare.tioga2", "data.tioga2"];
const LOGS = ["features-log.tioga2", "appended-log.tioga2", "data-log.tioga2"];

describe.each([...CLASSIC, ...TIOGA2, ...LOGS])("%s", (name) => {
  const expected = fromJson(String(read(`${name}.json`)));

  it("opens whole, with no problem to report", () => {
    // The JSON of the first logs is older than the field `log`.
    const log = LOGS.includes(name) || undefined;
    expect(readDocument(read(name))).toEqual({ ...expected, log });
    expect(checkDocument(read(name))).toEqual([]);
  });

  it("streams, and gives nodes by their paths", async () => {
    const file = await openDocument(read(name));
    expect(file.props).toEqual(expected.props);
    expect(await collect(file.nodes())).toEqual(flatten(expected.root));
    expect(await collect(readNodes([read(name)]))).toEqual(flatten(expected.root));
    const entries = [...walk(expected.root)];
    for (let at = 0; at < entries.length; at += Math.ceil(entries.length / 300)) {
      expect(await file.nodeAt(entries[at].path)).toEqual(entries[at].node);
    }
  });
});

it.each([...CLASSIC, "data.tioga2"])("%s is written back byte for byte", (name) => {
  expectSameBytes(writeDocument(readDocument(read(name))), new Uint8Array(read(name)));
});

it("a document with data is written as the same JSON", () => {
  expect(toJson(readDocument(read("data.tioga2")))).toBe(String(read("data.tioga2.json")));
});

it("a log's headers are laid out as docs/formats.md says", () => {
  const log = read("appended-log.tioga2");
  const heads = [];
  for (let at = 0; at < log.length;) {
    const field = (offset, size) => log.readUIntBE(at + offset, size);
    const link = (offset) =>
      heads.findIndex((head) => head.at === field(offset, 6) && head.crc === field(offset + 6, 4));
    const path = Array.from({ length: field(18, 2) }, (_, step) => field(76 + 6 * step, 6));
    const length = 80 + 6 * path.length;
    const end = at + length + field(26, 4);
    expect(log.toString("hex", at, at + 11)).toBe("004c4f47dcdc0d0a0a0d01");
    expect([field(12, 6), field(20, 6)]).toEqual([at, heads.length]);
    expect(field(30, 4)).toBe(log.readUInt16BE(end - 16) * 0x10000 + log.readUInt16BE(end - 18));
    const crc = field(length - 4, 4);
    expect(crc).toBe(portable.buf(log.subarray(at, at + length - 4)) >>> 0);
    heads.push({
      at,
      crc,
      row: [field(11, 1), path, field(34, 6), field(40, 6), link(46), link(56), link(66)],
    });
    at = end;
  }
  // Flags, path, data total, control total, and the segments of the three links.
  expect(heads.map(({ row }) => row)).toEqual([
    [0, [], 16, 13, -1, -1, -1],
    [0, [0, 0], 24, 25, 0, 0, 0],
    [0, [0, 0, 0], 30, 41, 1, 1, 0],
    [1, [0, 0, 1], 30, 60, 2, 0, 0],
    [0, [1], 38, 73, 3, 3, 3],
    [0, [2], 48, 86, 4, 4, 3],
    [1, [3], 48, 90, 5, 3, 3],
    [1, [3], 48, 94, 6, 0, 6],
  ]);
});
