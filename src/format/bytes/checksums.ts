import type { Range } from "./byte-cursor.js";
import { nodeZlib } from "#platform";

/** Each part of a tioga2 file has one checksum for each page of this many bytes. */
export const PAGE_SIZE = 64 * 1024;

/** Below this length a loop beats the call into zlib. */
const SHORT_SUM = 256;
const POLYNOMIAL = 0xedb88320;

/** Four rows of 256: what a byte adds to the sum, with none to three bytes after it. */
const TABLE = /* @__PURE__ */ makeTable();

export function pageCount(part: Range): number {
  return Math.ceil((part.to - part.from) / PAGE_SIZE);
}

/** The file offsets of one page of a part. */
export function pageRange(part: Range, page: number): Range {
  const from = part.from + page * PAGE_SIZE;
  return { from, to: Math.min(from + PAGE_SIZE, part.to) };
}

/** The CRC-32 of zlib, continuing from `previous`. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  return crc32Of(bytes, 0, bytes.length, previous);
}

/** The same for a stretch of `bytes`. */
export function crc32Of(bytes: Uint8Array, from: number, to: number, previous = 0): number {
  // Node has it from 20.15.
  if (to - from >= SHORT_SUM && nodeZlib?.crc32) {
    return nodeZlib.crc32(bytes.subarray(from, to), previous);
  }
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

/** Sums a part page by page as its bytes go by. */
export class PageChecksums {
  readonly sums: number[] = [];
  private roomInPage = 0;

  add(bytes: Uint8Array): this {
    for (let at = 0; at < bytes.length;) {
      const previous = this.roomInPage === 0 ? 0 : this.sums.pop();
      this.roomInPage ||= PAGE_SIZE;
      const to = Math.min(at + this.roomInPage, bytes.length);
      this.sums.push(crc32Of(bytes, at, to, previous));
      this.roomInPage -= to - at;
      at = to;
    }
    return this;
  }
}
