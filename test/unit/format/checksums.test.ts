import { gzipSync, crc32 } from "node:zlib";
import { expect, it } from "vitest";
import { crc32Of, PAGE_SIZE, PageChecksums } from "../../../src/format/bytes/checksums.js";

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

it.each([1000, PAGE_SIZE, PAGE_SIZE + 1, 3 * PAGE_SIZE])(
  "pages come out alike in pieces of %i bytes",
  (size) => {
    const bytes = Uint8Array.from({ length: 2.5 * PAGE_SIZE }, (_, at) => at % 251);
    const pages = new PageChecksums();
    for (let at = 0; at < bytes.length; at += size) pages.add(bytes.subarray(at, at + size));
    const page = (index) => bytes.subarray(index * PAGE_SIZE, (index + 1) * PAGE_SIZE);
    expect(pages.sums).toEqual([0, 1, 2].map((index) => crc32(page(index))));
  },
);
