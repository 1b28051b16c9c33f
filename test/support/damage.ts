// Each kind of damage that `damagedFileArbitrary` does, with its particulars as plain arguments.

import { DAMAGE } from "../../src/arbitraries/files.js";

type Particulars = Parameters<typeof DAMAGE.gzip>[1];

function apply(kind: keyof typeof DAMAGE, bytes: Uint8Array, how: Partial<Particulars> = {}) {
  return DAMAGE[kind](bytes, how as Particulars);
}

/** A negative place counts on from the first byte. */
const placeOf = (offset: number) => -offset - 1;

export const cutShort = (bytes: Uint8Array, length: number) =>
  apply("cut-short", bytes, { place: placeOf(length) });
export const padWithNuls = (bytes: Uint8Array, padding: number) =>
  apply("nul-padding", bytes, { padding });
export const appendJunk = (bytes: Uint8Array, junk: Particulars["junk"]) =>
  apply("trailing-junk", bytes, { junk });
export const changeByte = (bytes: Uint8Array, offset: number, mask: number) =>
  apply("changed-byte", bytes, { place: placeOf(offset), mask });
export const swapPairs = (bytes: Uint8Array) => apply("swapped-pairs", bytes);
export const lfToCrlf = (bytes: Uint8Array) => apply("lf-to-crlf", bytes);
export const crToLf = (bytes: Uint8Array) => apply("cr-to-lf", bytes);
export const latin1ToUtf8 = (bytes: Uint8Array) => apply("latin1-to-utf8", bytes);
export const windows1252ToUtf8 = (bytes: Uint8Array) => apply("windows1252-to-utf8", bytes);
export const gzip = (bytes: Uint8Array) => apply("gzip", bytes);
