// The MessagePack of a symbol table's lists, each value in its shortest form. Every tioga2 file has
// them, and a general encoder would take longer over them than a small document takes in all.

import { unitAt, unitCount } from "../document/v8-tuning.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { encodeUtf8 } from "./characters/utf8.js";

const FIX_ARRAY = 0x90;
const FIX_STRING = 0xa0;
const UINT_8 = 0xcc;
const STRING_8 = 0xd9;
const ARRAY_16 = 0xdc;
const ARRAY_32 = 0xdd;

export function packArrayHead(length: number, out: ByteBuffer): void {
  if (length < 16) return out.byte(FIX_ARRAY + length);
  out.byte(length < 2 ** 16 ? ARRAY_16 : ARRAY_32);
  out.bigEndian(length, length < 2 ** 16 ? 2 : 4);
}

export function packStrings(strings: readonly string[], out: ByteBuffer): void {
  packArrayHead(strings.length, out);
  for (let i = 0; i < strings.length; i++) {
    if (!packShortAscii(strings[i], out)) packString(strings[i], out);
  }
}

/** Writes nothing, and returns false, for any other string. */
function packShortAscii(string: string, out: ByteBuffer): boolean {
  const length = unitCount(string);
  if (length >= 32) return false;
  out.reserve(1 + length);
  const { bytes, length: at } = out;
  bytes[at] = FIX_STRING + length;
  for (let i = 0; i < length; i++) {
    const unit = unitAt(string, i);
    if (unit >= 0x80) return false;
    bytes[at + 1 + i] = unit;
  }
  out.length = at + 1 + length;
  return true;
}

function packString(string: string, out: ByteBuffer): void {
  const bytes = encodeUtf8(string);
  if (bytes.length < 32) out.byte(FIX_STRING + bytes.length);
  else packSized(STRING_8, bytes.length, out);
  out.append(bytes);
}

/** For whole numbers from 0 that fit in 32 bits. */
export function packCounts(counts: readonly number[], out: ByteBuffer): void {
  packArrayHead(counts.length, out);
  for (const count of counts) {
    if (count < 128) out.byte(count);
    else packSized(UINT_8, count, out);
  }
}

/** The types for 16 and 32 bits follow that for 8. */
function packSized(type8: number, value: number, out: ByteBuffer): void {
  const step = value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : 2;
  out.byte(type8 + step);
  out.bigEndian(value, 1 << step);
}
