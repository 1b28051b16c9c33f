// An archive may hold whole Tioga files, but it is not a damaged one.

import type { Range } from "../format/bytes/byte-cursor.js";

const TAR_BLOCK = 512;
const TAR_SIZE = { from: 124, to: 136 };
const TAR_CHECKSUM = { from: 148, to: 156 };
const TAR_KIND = 156;
const REGULAR_FILE = ["0", "\0"];
const SPACE = 0x20;

/** zip, cpio with its headers in text, and ar. */
// eslint-disable-next-line no-control-regex
const OTHER_MARKS = /^(PK\x03\x04|07070[127][\dA-Fa-f]{60}|!<arch>\n)/;

export function isArchive(bytes: Uint8Array): boolean {
  const header = blockAt(bytes, 0);
  return OTHER_MARKS.test(header) || isTarHeader(header);
}

/** Where the regular files of a tar file are, as far as its headers are sound. */
export function tarMembers(bytes: Uint8Array): Range[] {
  const members: Range[] = [];
  for (let at = 0, header; isTarHeader((header = blockAt(bytes, at)));) {
    const from = at + TAR_BLOCK;
    const size = Math.max(octal(header, TAR_SIZE) || 0, 0);
    const to = Math.min(from + size, bytes.length);
    if (REGULAR_FILE.includes(header[TAR_KIND])) members.push({ from, to });
    at = from + Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return members;
}

function blockAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + TAR_BLOCK));
}

/** By its checksum, since a tar file from before POSIX has no mark. */
function isTarHeader(header: string): boolean {
  const { from, to } = TAR_CHECKSUM;
  let sum = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    sum += at >= from && at < to ? SPACE : header.charCodeAt(at);
  }
  return octal(header, TAR_CHECKSUM) === sum;
}

function octal(header: string, { from, to }: Range): number {
  return parseInt(header.slice(from, to), 8);
}
