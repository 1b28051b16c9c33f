// MessagePack, for a node's data, file properties and the symbol table. Values go straight into a
// file's buffers and come straight out, since a call to @msgpack/msgpack takes longer than a whole
// node does. That library also loses -0 and a string's leading U+FEFF. It still does the dates.

import { decodeTimestampExtension, encodeTimestampExtension, ExtData } from "@msgpack/msgpack";
import { isBytes } from "../document/arguments.js";
import { unitCount } from "../document/v8-tuning.js";
import { isStorableKey, MAX_NESTING, SHORT_KEY, TIMESTAMP } from "../document/values.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import type { ByteCursor } from "./bytes/byte-cursor.js";
import { decodeUtf8, encodeUtf8, MAX_BYTES_PER_UNIT } from "./characters/unicode.js";

// A value's first byte. After a `FIX_` type come those with a small length added to it. After the
// other numbered types come those of the same kind whose number takes twice as many bits.
export const FIX_MAP = 0x80;
const FIX_ARRAY = 0x90;
const FIX_STRING = 0xa0;
const NIL = 0xc0;
const FALSE = 0xc2;
const TRUE = 0xc3;
const BINARY_8 = 0xc4;
const EXTENSION_8 = 0xc7;
const FLOAT_32 = 0xca;
const FLOAT_64 = 0xcb;
const UINT_8 = 0xcc;
const UINT_64 = 0xcf;
const INT_8 = 0xd0;
const INT_64 = 0xd3;
const EXTENSION_OF_1 = 0xd4;
const STRING_8 = 0xd9;
const ARRAY_16 = 0xdc;
const MAP_16 = 0xde;
const MINUS_32 = 0xe0;

/** Writes a value that is storable as it is, in its shortest form. */
export function pack(value: unknown, out: ByteBuffer): void {
  if (typeof value === "string") return packString(value, out);
  if (typeof value === "number") return packNumber(value, out);
  if (typeof value === "boolean") return out.byte(value ? TRUE : FALSE);
  if (value === null) return out.byte(NIL);
  if (Array.isArray(value)) {
    packCount(FIX_ARRAY, ARRAY_16, value.length, out);
    for (const item of value) pack(item, out);
  } else if (isBytes(value)) {
    packSized(BINARY_8, value.length, out);
    out.append(value);
  } else if (value instanceof Date) {
    packExtension(TIMESTAMP, encodeTimestampExtension(value)!, out);
  } else if (value instanceof ExtData) {
    packExtension(value.type, value.data as Uint8Array, out);
  } else {
    const entries = Object.entries(value as object);
    packCount(FIX_MAP, MAP_16, entries.length, out);
    for (const [key, item] of entries) {
      if (key.isWellFormed()) packString(key, out);
      else packIllFormedKey(key, out);
      pack(item, out);
    }
  }
}

function packNumber(value: number, out: ByteBuffer): void {
  const isInteger = Number.isSafeInteger(value) && !Object.is(value, -0);
  if (isInteger && value >= -32 && value < 128) return out.byte(value);
  if (isInteger && value > 0 && value < 2 ** 32) return packSized(UINT_8, value, out);
  if (isInteger && value < 0 && value >= -(2 ** 31)) {
    return packSized(INT_8, value, out, ~value * 2);
  }
  out.byte(!isInteger ? FLOAT_64 : value < 0 ? INT_64 : UINT_64);
  const at = out.claim(8);
  if (!isInteger) return out.words.setFloat64(at, value);
  out.words.setInt32(at, Math.floor(value / 2 ** 32));
  out.words.setInt32(at + 4, value);
}

function packString(text: string, out: ByteBuffer): void {
  const from = out.length;
  packStringLength(unitCount(text), out);
  const length = out.utf8(text);
  if (length === unitCount(text)) return;
  // Only ASCII has a byte for each unit, so the length written was too small.
  out.length = from;
  packStringLength(length, out);
  out.utf8(text);
}

function packStringLength(length: number, out: ByteBuffer): void {
  if (length < 32) out.byte(FIX_STRING + length);
  else packSized(STRING_8, length, out);
}

function packExtension(type: number, data: Uint8Array, out: ByteBuffer): void {
  const step = [1, 2, 4, 8, 16].indexOf(data.length);
  if (step >= 0) out.byte(EXTENSION_OF_1 + step);
  else packSized(EXTENSION_8, data.length, out);
  out.byte(type);
  out.append(data);
}

function packCount(fixType: number, type16: number, count: number, out: ByteBuffer): void {
  if (count < 16) out.byte(fixType + count);
  else packSized(type16 - 1, count, out, Math.max(count, 2 ** 8));
}

/** Writes a type and a number, in as many of 8, 16 or 32 bits as `largest` needs. */
function packSized(type8: number, value: number, out: ByteBuffer, largest = value): void {
  const step = largest < 2 ** 8 ? 0 : largest < 2 ** 16 ? 1 : 2;
  out.byte(type8 + step);
  out.bigEndian(value, 1 << step);
}

/** Reads one value. Throws a `RangeError` for one that is not valid, or what the cursor throws. */
export function unpack(cursor: ByteCursor, nesting = 0, isKey = false): unknown {
  const type = cursor.byte();
  if (type < FIX_MAP) return type;
  if (type < FIX_ARRAY) return unpackMap(cursor, type - FIX_MAP, nesting);
  if (type < FIX_STRING) return unpackArray(cursor, type - FIX_ARRAY, nesting);
  if (type < NIL) return unpackString(cursor, type - FIX_STRING, isKey);
  if (type >= MINUS_32) return type - 0x100;
  if (type >= MAP_16) return unpackMap(cursor, unpackSized(cursor, type - MAP_16 + 1), nesting);
  if (type >= ARRAY_16) {
    return unpackArray(cursor, unpackSized(cursor, type - ARRAY_16 + 1), nesting);
  }
  if (type >= STRING_8) return unpackString(cursor, unpackSized(cursor, type - STRING_8), isKey);
  if (type >= EXTENSION_OF_1) return unpackExtension(cursor, 1 << (type - EXTENSION_OF_1));
  if (type >= INT_8) return unpackSized(cursor, type - INT_8, true);
  if (type >= UINT_8) return unpackSized(cursor, type - UINT_8);
  if (type === FLOAT_64) return cursor.slicer.words.getFloat64(cursor.take(8));
  if (type === FLOAT_32) return cursor.slicer.words.getFloat32(cursor.take(4));
  if (type >= EXTENSION_8) return unpackExtension(cursor, unpackSized(cursor, type - EXTENSION_8));
  if (type >= BINARY_8) return cursor.copy(unpackSized(cursor, type - BINARY_8));
  if (type >= FALSE) return type === TRUE;
  if (type === NIL) return null;
  throw new RangeError("the byte C1 starts no MessagePack value");
}

/** A number of 2 to the power of `step` bytes. */
function unpackSized(cursor: ByteCursor, step: number, isSigned = false): number {
  const at = cursor.take(1 << step);
  const { words } = cursor.slicer;
  if (step === 0) return isSigned ? words.getInt8(at) : words.getUint8(at);
  if (step === 1) return isSigned ? words.getInt16(at) : words.getUint16(at);
  const high = isSigned ? words.getInt32(at) : words.getUint32(at);
  return step === 2 ? high : high * 2 ** 32 + words.getUint32(at + 4);
}

function unpackString(cursor: ByteCursor, length: number, isKey: boolean): string {
  const value = cursor.value(length);
  const text = typeof value === "string" ? value : isKey ? decodeIllFormedKey(value) : undefined;
  if (text === undefined) throw new RangeError("a string is not UTF-8");
  return text;
}

function unpackExtension(cursor: ByteCursor, length: number): Date | ExtData {
  const type = unpackSized(cursor, 0, true);
  const data = cursor.copy(length);
  if (type !== TIMESTAMP) return new ExtData(type, data);
  const date = [4, 8, 12].includes(length) && decodeTimestampExtension(data);
  if (date && !Number.isNaN(date.getTime())) return date;
  throw new RangeError("a date is not valid");
}

function unpackArray(cursor: ByteCursor, count: number, nesting: number): unknown[] {
  checkNesting(nesting);
  const items: unknown[] = [];
  while (items.length < count) items.push(unpack(cursor, nesting + 1));
  return items;
}

function unpackMap(cursor: ByteCursor, count: number, nesting: number): Record<string, unknown> {
  checkNesting(nesting);
  const map: Record<string, unknown> = {};
  for (let i = 0; i < count; i++) {
    const key = unpack(cursor, nesting + 1, true);
    if (typeof key === "string" ? !isStorableKey(key) : typeof key !== "number") {
      throw new RangeError("a key is not allowed");
    }
    map[key as string] = unpack(cursor, nesting + 1);
  }
  return map;
}

function checkNesting(nesting: number): void {
  if (nesting >= MAX_NESTING) throw new RangeError(`values nest more than ${MAX_NESTING} deep`);
}

// A short key may have lone surrogates, each stored as if it were a character. Released versions
// wrote such keys, so their files must open, and save again.

function packIllFormedKey(key: string, out: ByteBuffer): void {
  const bytes = [...key].flatMap((character) => {
    if (character.isWellFormed()) return [...encodeUtf8(character)];
    const unit = character.charCodeAt(0);
    return [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)];
  });
  packStringLength(bytes.length, out);
  out.append(Uint8Array.from(bytes));
}

function decodeIllFormedKey(bytes: Uint8Array): string | undefined {
  if (bytes.length > SHORT_KEY * MAX_BYTES_PER_UNIT) return undefined;
  const at = bytes.findIndex(
    (byte, at) => byte === 0xed && bytes[at + 1] >> 5 === 0b101 && bytes[at + 2] >> 6 === 0b10,
  );
  if (at < 0) return decodeUtf8(bytes);
  const unit = 0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
  const [front, rest] = [
    decodeUtf8(bytes.subarray(0, at)),
    decodeIllFormedKey(bytes.subarray(at + 3)),
  ];
  return front === undefined || rest === undefined
    ? undefined
    : front + String.fromCharCode(unit) + rest;
}
