import portable from "crc-32";
import type { Range } from "./byte-cursor.js";
import { nodeZlib } from "../native.js";

/** Each part of a tioga2 file has one checksum for each page of this many bytes. */
export const PAGE_SIZE = 64 * 1024;

export function pageCount(part: Range): number {
  return Math.ceil((part.to - part.from) / PAGE_SIZE);
}

/** The CRC-32 of zlib, continuing from `previous`. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  if (bytes.length === 0) return previous;
  // Node has it from 20.15.
  return nodeZlib?.crc32?.(bytes, previous) ?? portable.buf(bytes, previous) >>> 0;
}

/** Sums a part page by page as its bytes go by. */
export class PageChecksums {
  readonly sums: number[] = [];
  private roomInPage = 0;

  add(bytes: Uint8Array): this {
    for (let at = 0; at < bytes.length;) {
      const previous = this.roomInPage === 0 ? 0 : this.sums.pop();
      this.roomInPage ||= PAGE_SIZE;
      const piece = bytes.subarray(at, at + this.roomInPage);
      this.sums.push(crc32(piece, previous));
      this.roomInPage -= piece.length;
      at += piece.length;
    }
    return this;
  }
}
