// A seal lies just before the trailer and guards what no page checksum does: the version, the
// file properties, the symbol table and the trailer. Those lie in `bytes` between `from` and `to`.

import { readWord32, writeWord32 } from "./bytes/byte-arrays.js";
import { crc32Of } from "./bytes/checksums.js";
import { hasMark, SEAL_LENGTH, SEAL_MARK } from "./markers.js";
import { TRAILER_LENGTH } from "./trailer.js";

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
