import type { Dialect } from "../document/node.js";
import { readWord32, writeWord32 } from "./bytes/byte-arrays.js";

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
