// What other programs wrap files in: gzip, tar and their like.

import { Gunzip } from "fflate";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { crc32 } from "../format/bytes/checksums.js";
import { kindOfStart } from "../reader/file-kind.js";
import { indexOfMark } from "./guess-container.js";

/** A compressed byte can give a thousand, so this much is unpacked between looks at the limit. */
const STEP_BYTES = 8 * 1024;
const GZIP_HEADER_LENGTH = 10;

interface Unpacked {
  /** What was compressed, and then any bytes that followed it. */
  bytes: Uint8Array;
  /** The compressed data is all there, and matches its checksums. */
  isValid: boolean;
}

/** Unpacks each gzip member in turn, as far as it goes. Undefined past `maxLength`. */
export function gunzip(file: Uint8Array, maxLength: number): Unpacked | undefined {
  const pieces: Uint8Array[] = [];
  while (kindOfStart(file) === "gzip") {
    const bytes = inflateMember(file, maxLength);
    if (!bytes) return undefined;
    pieces.push(bytes);
    maxLength -= bytes.length;
    // fflate neither checks a member's footer nor says where it is. Finding it does both.
    const footer = [crc32(bytes), bytes.length].flatMap(littleEndian);
    const footerAt = indexOfMark(file, footer, GZIP_HEADER_LENGTH);
    if (footerAt < 0) return { bytes: concatBytes(pieces), isValid: false };
    file = file.subarray(footerAt + footer.length);
    const afterPadding = file.findIndex((byte) => byte !== 0);
    file = file.subarray(afterPadding < 0 ? file.length : 0);
    if (kindOfStart(file.subarray(afterPadding)) === "gzip") file = file.subarray(afterPadding);
  }
  return { bytes: concatBytes([...pieces, file]), isValid: true };
}

function inflateMember(file: Uint8Array, maxLength: number): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  const stream = new Gunzip((piece) => {
    pieces.push(piece);
    maxLength -= piece.length;
  });
  stream.onmember = () => {
    throw new Error("The next member starts here");
  };
  try {
    for (let at = 0; at < file.length && maxLength >= 0; at += STEP_BYTES) {
      stream.push(file.subarray(at, at + STEP_BYTES));
    }
  } catch {
    // Whatever ends the member, damage or other bytes, the pieces before it are good.
  }
  return maxLength < 0 ? undefined : concatBytes(pieces);
}

function littleEndian(word: number): number[] {
  return [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff);
}

const TAR_BLOCK = 512;
const TAR_SIZE = { from: 124, to: 136 };
const TAR_CHECKSUM = { from: 148, to: 156 };

/** zip, cpio with its headers in text, and ar. */
// eslint-disable-next-line no-control-regex
const OTHER_MARKS = /^(PK\x03\x04|07070[127][\dA-Fa-f]{60}|!<arch>\n)/;

/** An archive may hold whole Tioga files, but it is not a damaged one. */
export function isArchive(bytes: Uint8Array): boolean {
  const header = blockAt(bytes, 0);
  return OTHER_MARKS.test(header) || isTarHeader(header);
}

/** Where the members of a tar file start and end, as far as its headers are valid. */
export function tarBoundaries(bytes: Uint8Array): number[] {
  const places: number[] = [];
  for (let at = 0, header; isTarHeader((header = blockAt(bytes, at)));) {
    const size = Math.max(parseInt(header.slice(TAR_SIZE.from, TAR_SIZE.to), 8) || 0, 0);
    places.push(at, (at += TAR_BLOCK), Math.min(at + size, bytes.length));
    at += Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return places;
}

function blockAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + TAR_BLOCK));
}

/** By its checksum, since a tar file from before POSIX has no mark. Its own place counts as spaces. */
function isTarHeader(header: string): boolean {
  const { from, to } = TAR_CHECKSUM;
  let checksum = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    checksum += at >= from && at < to ? 0x20 : header.charCodeAt(at);
  }
  return parseInt(header.slice(from, to), 8) === checksum;
}
