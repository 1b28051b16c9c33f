// @msgpack/msgpack is the reference: we write its bytes, and read whatever it writes.
import { encode, ExtData } from "@msgpack/msgpack";
import fc from "fast-check";
import { expect, it } from "vitest";
import { ByteBuffer } from "../../../src/format/bytes/byte-buffer.js";
import { ByteCursor } from "../../../src/format/bytes/byte-cursor.js";
import { pack, unpack } from "../../../src/format/message-pack.js";
import { hex } from "../../support/notation.js";

const around = (...bounds) => bounds.flatMap((bound) => [bound - 1, bound]);
const unpacked = (bytes) => unpack(new ByteCursor("value", { from: 0, to: bytes.length }, bytes));

function expectAsLibrary(value) {
  const out = new ByteBuffer();
  pack(value, out);
  expect(Buffer.from(out.view()).equals(encode(value))).toBe(true);
  expect(unpacked(out.view())).toEqual(value);
}

it("packs numbers at each edge between forms", () => {
  const edges = around(
    1,
    32,
    33,
    2 ** 7,
    2 ** 7 + 1,
    2 ** 8,
    2 ** 15 + 1,
    2 ** 16,
    2 ** 31 + 1,
    2 ** 32,
    2 ** 53,
  );
  expectAsLibrary([...edges, ...edges.slice(1).map((edge) => -edge), 0.1, 1e300, NaN, -Infinity]);
});

it.each([0, 1, 2, 4, 8, ...around(16, 32, 2 ** 8, 2 ** 16)])(
  "packs values of the length %i",
  (length) => {
    const bytes = new Uint8Array(length).fill(7);
    const map = Object.fromEntries(Array.from({ length }, (_, at) => [`k${at}`, null]));
    expectAsLibrary([
      "a".repeat(length),
      "←".padStart(length - 2, "a"),
      bytes,
      new ExtData(-5, bytes),
    ]);
    expectAsLibrary([Array(length).fill(true), map]);
  },
);

it("packs any other value", () => {
  const leaf = fc.oneof(
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.date({ noInvalidDate: true }),
    fc.string({ unit: "grapheme" }),
  );
  const key = fc.stringMatching(/^[a-zé]{0,5}$/);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie("value")),
      fc.dictionary(key, tie("value")),
    ),
  }));
  fc.assert(fc.property(value, expectAsLibrary));
});

it.each([
  ["a short float", "CA 3F C0 00 00", 1.5],
  ["a small number in a long form", "D3 00 00 00 00 00 00 00 05", 5],
  ["a number as a key", "81 07 C2", { 7: false }],
])("reads %s, which we don't write", (_, bytes, value) => {
  expect(unpacked(hex(bytes))).toEqual(value);
});

it.each([
  ["the unused type", "C1"],
  ["an array that is cut short", "DD FF FF FF FF 01"],
  ["bytes that are", "C6 7F FF FF FF 01"],
  ["an array as a key", "81 90 01"],
  ["a date of one byte", "D4 FF 01"],
  ["arrays too deep", `${"91 ".repeat(101)} 01`],
])("refuses %s", (_, bytes) => {
  expect(() => unpacked(hex(bytes))).toThrow();
});
