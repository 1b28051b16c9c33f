import { describe, expect, it } from "vitest";
import { ByteBuffer } from "../../../src/format/bytes/byte-buffer.js";
import { ByteCursor } from "../../../src/format/bytes/byte-cursor.js";
import { readWord32, writeWord32 } from "../../../src/format/bytes/byte-arrays.js";
import { readDocument } from "../../../src/index.js";
import { fileOf, hex } from "../../support/notation.js";
import { rawFile } from "../../support/raw-file.js";

describe("integers", () => {
  it.each([
    [0x00012345, "23 45 00 01"],
    [0xfedcba98, "BA 98 FE DC"],
  ])("stores the word32 %i as %s", (value, stored) => {
    const bytes = new Uint8Array(4);
    writeWord32(bytes, 0, value);
    expect(bytes).toEqual(hex(stored));
    expect(readWord32(bytes, 0)).toBe(value);
  });

  it.each([
    ["varint", 0, "00"],
    ["varint", 127, "7F"],
    ["varint", 300, "AC 02"],
    ["varint", 2 ** 28 - 1, "FF FF FF 7F"],
    ["propint", 127, "7F"],
    ["propint", 300, "82 2C"],
    ["propint", 2 ** 14, "81 80 00"],
    ["propint", 2 ** 28 - 1, "FF FF FF 7F"],
  ])("stores the %s %i as %s", (kind, value, stored) => {
    const out = new ByteBuffer();
    out[kind](value);
    expect(out.view()).toEqual(hex(stored));
    expect(new ByteCursor("test", { from: 0, to: out.length }, out.view())[kind]()).toBe(value);
  });
});

describe("the worked examples", () => {
  it("tioga2 with nothing written", async () => {
    expect(await rawFile("tioga2", { ops: "" })).toEqual(
      hex("00 00 | 00 0D 00 00 | 85 00 00 02 00 00 00 00 00 00 00 14 00 00"),
    );
  });

  it('tioga2 with the data "abc" and the control 2A', async () => {
    expect(await rawFile("tioga2", { data: "abc", ops: "2A" })).toEqual(
      hex("61 62 63 00 | 00 00 2A | 00 0D 00 00 | 85 01 00 03 00 00 00 04 00 00 00 19 00 00"),
    );
  });

  it('classic with a comment root and a bold "Hi"', () => {
    const bytes = hex(`48 69 0D 00 | 00 00 00 08 00 00 0D 00 | 9D CA 00 26 00 00
      02 99 00   49 04 68 65 61 64   9A 01 CF 62 02   98 02   97 00
      85 97 00 00 00 00 00 04 00 00 00 32 00 00`);
    const child = { text: "Hi", format: "head", runs: [{ length: 2, looks: "b" }] };
    const root = { text: "", comment: true, children: [child] };
    expect(fileOf(root, "classic")).toEqual(bytes);
    expect(readDocument(bytes)).toEqual({ root, dialect: "classic" });
  });
});
