// What tapes, transfers and editors do to a file. Each function leaves its input as it is.

import { concatBytes, CR, LF } from "../format/bytes/byte-arrays.js";
import { crc32 } from "../format/bytes/checksums.js";
import { encodeUtf8, stringFromUnits } from "../format/characters/unicode.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";

/** Keeps the first `length` bytes. */
export function cutShort(bytes: Uint8Array, length: number): Uint8Array {
  return new Uint8Array(bytes.subarray(0, length));
}

export function padWithNuls(bytes: Uint8Array, count: number): Uint8Array {
  return appendJunk(bytes, new Uint8Array(count));
}

export function appendJunk(bytes: Uint8Array, junk: Uint8Array): Uint8Array {
  return concatBytes([bytes, junk]);
}

/** A last odd byte stays where it is, as with `dd conv=swab`. */
export function swapPairs(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from(bytes, (byte, at) => bytes[at ^ 1] ?? byte);
}

/** Every LF, even one that already follows a CR, as FTP's text mode does. */
export function lfToCrlf(bytes: Uint8Array): Uint8Array {
  const converted = new Uint8Array(2 * bytes.length);
  let length = 0;
  for (const byte of bytes) {
    if (byte === LF) converted[length++] = CR;
    converted[length++] = byte;
  }
  return converted.slice(0, length);
}

export function crToLf(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from(bytes, (byte) => (byte === CR ? LF : byte));
}

export function latin1ToUtf8(bytes: Uint8Array): Uint8Array {
  return encodeUtf8(stringFromUnits(new Uint16Array(bytes)));
}

export function windows1252ToUtf8(bytes: Uint8Array): Uint8Array {
  return encodeUtf8(decodeWindows1252(bytes));
}

/** Inverts the bits of the byte at `offset` that are set in `mask`. */
export function changeByte(bytes: Uint8Array, offset: number, mask: number): Uint8Array {
  const changed = new Uint8Array(bytes);
  changed[offset] ^= mask;
  return changed;
}

/** The mark, the deflate method, no flags, no time, and an unknown system. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const LONGEST_STORED_BLOCK = 0xffff;

/** A valid gzip file of uncompressed blocks: browsers have no synchronous compressor. */
export function gzip(bytes: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [GZIP_HEADER];
  let from = 0;
  do {
    const block = bytes.subarray(from, from + LONGEST_STORED_BLOCK);
    from += block.length;
    const isLast = Uint8Array.of(from === bytes.length ? 1 : 0);
    pieces.push(isLast, littleEndian(block.length, 2), littleEndian(~block.length, 2), block);
  } while (from < bytes.length);
  return concatBytes([...pieces, littleEndian(crc32(bytes), 4), littleEndian(bytes.length, 4)]);
}

function littleEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => value >>> (8 * index));
}
