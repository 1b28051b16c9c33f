import { gzipSync } from "node:zlib";
import { encode } from "@msgpack/msgpack";
import { expect, it } from "vitest";
import { ByteBuffer } from "../../../src/format/bytes/byte-buffer.js";
import { crc32Of } from "../../../src/format/bytes/checksums.js";
import { packCounts, packStrings } from "../../../src/format/symbol-table.js";

const around = (...bounds) => bounds.flatMap((bound) => [bound - 1, bound]);

function packed(pack, list) {
  const out = new ByteBuffer();
  pack(list, out);
  return Buffer.from(out.view());
}

it("strings are packed as the MessagePack library packs them", () => {
  for (const size of around(32, 2 ** 8, 2 ** 16)) {
    const strings = ["", "a".repeat(size), "←".padStart(size - 2, "a"), "😀"];
    expect(packed(packStrings, strings).equals(encode(strings))).toBe(true);
  }
});

it("and so are counts, in lists of any length", () => {
  const lists = around(1, 16, 2 ** 16).map((length) => Array(length).fill(1));
  for (const counts of [...lists, [...around(2 ** 7, 2 ** 8, 2 ** 16, 2 ** 31), 2 ** 32 - 1]]) {
    expect(packed(packCounts, counts).equals(encode(counts))).toBe(true);
  }
});

it("a checksum is zlib's, whole or in pieces, short or long", () => {
  const bytes = Uint8Array.from({ length: 700 }, (_, at) => at * 37);
  for (const to of [3, 4, 5, 6, 7, 8, 100, 258, 259, 700]) {
    const zipped = gzipSync(bytes.subarray(3, to));
    const expected = zipped.readUInt32LE(zipped.length - 8);
    const middle = (3 + to) >> 1;
    expect(crc32Of(bytes, 3, to)).toBe(expected);
    expect(crc32Of(bytes, middle, to, crc32Of(bytes, 3, middle))).toBe(expected);
  }
});
