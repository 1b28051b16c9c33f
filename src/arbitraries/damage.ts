// What tapes, transfers and editors do to a file. Each function leaves its input as it is.

import {
  latin1fromString,
  latin1toString,
  windows1252toString,
} from "@exodus/bytes/single-byte.js";
import { gzipSync } from "fflate";
import { concatBytes, CR, LF } from "../format/bytes/byte-arrays.js";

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
  return latin1fromString(latin1toString(bytes).replaceAll("\n", "\r\n"));
}

export function crToLf(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from(bytes, (byte) => (byte === CR ? LF : byte));
}

export function latin1ToUtf8(bytes: Uint8Array): Uint8Array {
  return new TextEncoder().encode(latin1toString(bytes));
}

export function windows1252ToUtf8(bytes: Uint8Array): Uint8Array {
  return new TextEncoder().encode(windows1252toString(bytes));
}

/** Inverts the bits of the byte at `offset` that are set in `mask`. */
export function changeByte(bytes: Uint8Array, offset: number, mask: number): Uint8Array {
  const changed = new Uint8Array(bytes);
  changed[offset] ^= mask;
  return changed;
}

/** With no time in the header, so that one seed always gives the same bytes. */
export function gzip(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes, { mtime: 0 });
}
