// The trailer that ends a file, the fixed bytes between its parts, and the seal.

import type { Dialect } from "../document/node.js";
import { readWord32, writeWord32 } from "./bytes/byte-arrays.js";
import { crc32Of } from "./bytes/checksums.js";

export const TRAILER_LENGTH = 14;
export const TRAILER_ID = 0x85;
/** Offsets have 32 bits. */
export const MAX_FILE_LENGTH = 2 ** 32 - 1;

/** The second byte, which in tioga2 is the pad flag. */
const CLASSIC_ID = 0x97;

/** The last 14 bytes of a file. Both dialects have the same fields in the same places. */
export interface Trailer {
  dialect: Dialect;
  /** tioga2 only: whether the data ends with a pad byte. */
  padded: boolean;
  /** In tioga2 the version's offset from the control start; in classic the properties' length. */
  props: number;
  /** With the pad. */
  dataLength: number;
  fileLength: number;
}

/** The trailer at `at`, if the id bytes are there. Its lengths are not checked. */
export function readTrailer(bytes: Uint8Array, at: number): Trailer | undefined {
  if (bytes[at] !== TRAILER_ID || at + TRAILER_LENGTH > bytes.length) return undefined;
  const flag = bytes[at + 1];
  if (flag !== CLASSIC_ID && flag > 1) return undefined;
  return {
    dialect: flag === CLASSIC_ID ? "classic" : "tioga2",
    padded: flag === 1,
    props: readWord32(bytes, at + 2),
    dataLength: readWord32(bytes, at + 6),
    fileLength: readWord32(bytes, at + 10),
  };
}

export function writeTrailer(bytes: Uint8Array, at: number, trailer: Trailer): void {
  bytes[at] = TRAILER_ID;
  bytes[at + 1] = trailer.dialect === "classic" ? CLASSIC_ID : Number(trailer.padded);
  writeWord32(bytes, at + 2, trailer.props);
  writeWord32(bytes, at + 6, trailer.dataLength);
  writeWord32(bytes, at + 10, trailer.fileLength);
}

// The fixed bytes between the parts of a file.

/** tioga2: the version stamp of the 1983 module. */
export const VERSION = 13;
export const VERSION_LENGTH = 4;

/** tioga2: the two zeros that end the data for a reader of plain text. */
export const CONTROL_MARK_LENGTH = 2;

/** tioga2: a MessagePack bin of "TSYM" and a CRC-32, which closes a symbol table. */
const SEAL_MARK: readonly number[] = [0xc4, 0x08, 0x54, 0x53, 0x59, 0x4d];
export const SEAL_LENGTH = SEAL_MARK.length + 4;

/** classic: two id bytes, then a word32 length. */
export const HEADER_LENGTH = 6;
export const COMMENTS_ID: readonly number[] = [0x00, 0x00];
export const CONTROL_ID: readonly number[] = [0x9d, 0xca];

export function hasMark(bytes: Uint8Array, at: number, mark: readonly number[]): boolean {
  for (let i = 0; i < mark.length; i++) if (bytes[at + i] !== mark[i]) return false;
  return true;
}

// A seal lies just before the trailer and guards what no page checksum does: the version, the
// file properties, the symbol table and the trailer. Those lie in `bytes` between `from` and `to`.

export function writeSeal(bytes: Uint8Array, from = 0, to = bytes.length): void {
  const at = to - TRAILER_LENGTH - SEAL_LENGTH;
  for (let i = 0; i < SEAL_MARK.length; i++) bytes[at + i] = SEAL_MARK[i];
  writeWord32(bytes, sumPosition(to), sumAround(bytes, from, to));
}

export function hasSeal(bytes: Uint8Array, from = 0, to = bytes.length): boolean {
  const at = to - TRAILER_LENGTH - SEAL_LENGTH;
  return at >= from && hasMark(bytes, at, SEAL_MARK);
}

export function isSealIntact(bytes: Uint8Array, from: number, to: number): boolean {
  return readWord32(bytes, sumPosition(to)) === sumAround(bytes, from, to);
}

function sumPosition(to: number): number {
  return to - TRAILER_LENGTH - 4;
}

function sumAround(bytes: Uint8Array, from: number, to: number): number {
  const at = sumPosition(to);
  return crc32Of(bytes, at + 4, to, crc32Of(bytes, from, at));
}
