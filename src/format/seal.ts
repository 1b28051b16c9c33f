// A seal lies just before the trailer and guards what no page checksum does: the version, the
// file properties, the symbol table and the trailer. `tail` is always those bytes, seal included.

import { readWord32, writeWord32 } from "./bytes/byte-arrays.js";
import { crc32 } from "./bytes/checksums.js";
import { hasMark, SEAL_LENGTH, SEAL_MARK } from "./markers.js";
import { TRAILER_LENGTH } from "./trailer.js";

export function writeSeal(tail: Uint8Array): void {
  tail.set(SEAL_MARK, tail.length - TRAILER_LENGTH - SEAL_LENGTH);
  writeWord32(tail, sumPosition(tail), sumAround(tail));
}

export function hasSeal(tail: Uint8Array): boolean {
  return hasMark(tail, tail.length - TRAILER_LENGTH - SEAL_LENGTH, SEAL_MARK);
}

export function isSealIntact(tail: Uint8Array): boolean {
  return readWord32(tail, sumPosition(tail)) === sumAround(tail);
}

function sumPosition(tail: Uint8Array): number {
  return tail.length - TRAILER_LENGTH - 4;
}

function sumAround(tail: Uint8Array): number {
  const at = sumPosition(tail);
  return crc32(tail.subarray(at + 4), crc32(tail.subarray(0, at)));
}
