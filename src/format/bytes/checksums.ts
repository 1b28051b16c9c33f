// The checksums of a tioga2 file's pages. Each is zlib's CRC-32.

import { crc32 as crc32OfArray } from "#platform";
import { ByteBuffer } from "./byte-buffer.js";
import type { Range } from "./byte-cursor.js";

/** Each part of a tioga2 file has one checksum for each page of this many bytes. */
export const PAGE_SIZE = 64 * 1024;

/** Below this length our loop beats making a view for the library, by a fifth of a tiny file's time. */
const SHORT_STRETCH = 256;
const POLYNOMIAL = 0xedb88320;

/** Four rows of 256: what a byte adds to the checksum, with none to three bytes after it. */
const TABLE = /* @__PURE__ */ makeTable();

export function pageCount(part: Range): number {
  return Math.ceil((part.to - part.from) / PAGE_SIZE);
}

/** The file offsets of one page of a part. */
export function pageRange(part: Range, page: number): Range {
  const from = part.from + page * PAGE_SIZE;
  return { from, to: Math.min(from + PAGE_SIZE, part.to) };
}

export function crc32(bytes: Uint8Array): number {
  return crc32Of(bytes, 0, bytes.length);
}

/** The checksum of a stretch of `bytes`. It can go on from that of an earlier stretch. */
export function crc32Of(bytes: Uint8Array, from: number, to: number, previous = 0): number {
  if (to - from >= SHORT_STRETCH && previous === 0) return crc32OfArray(bytes.subarray(from, to));
  let sum = ~previous;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    sum =
      TABLE[0x300 + ((sum ^ bytes[at]) & 0xff)] ^
      TABLE[0x200 + (((sum >>> 8) ^ bytes[at + 1]) & 0xff)] ^
      TABLE[0x100 + (((sum >>> 16) ^ bytes[at + 2]) & 0xff)] ^
      TABLE[(sum >>> 24) ^ bytes[at + 3]];
  }
  for (; at < to; at++) sum = TABLE[(sum ^ bytes[at]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}

function makeTable(): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let at = 0; at < table.length; at++) {
    let sum = at < 256 ? at : table[at - 256];
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? POLYNOMIAL ^ (sum >>> 1) : sum >>> 1;
    table[at] = sum;
  }
  return table;
}

/** Adds to `sums` one for each page of a whole part, which is the first `length` of `bytes`. */
export function sumPages(bytes: Uint8Array, length: number, sums: number[]): void {
  for (let at = 0; at < length; at += PAGE_SIZE) {
    sums.push(crc32Of(bytes, at, Math.min(at + PAGE_SIZE, length)));
  }
}

/** Finds the checksum of each page of a part as its bytes go by. */
export class PageChecksums {
  private readonly whole: number[] = [];
  private readonly page = new ByteBuffer();

  get sums(): number[] {
    return this.page.length === 0 ? this.whole : [...this.whole, crc32(this.page.view())];
  }

  add(bytes: Uint8Array): this {
    for (let at = 0; at < bytes.length;) {
      const piece = bytes.subarray(at, (at += PAGE_SIZE - this.page.length));
      if (piece.length === PAGE_SIZE) this.whole.push(crc32(piece));
      else this.page.append(piece);
      if (this.page.length === PAGE_SIZE) this.whole.push(crc32(this.page.take()));
    }
    return this;
  }
}
