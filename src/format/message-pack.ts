// MessagePack by @msgpack/msgpack, wrapped so that every value reads back exactly. Its encoders and
// decoders hold on to their last buffer, so none is used twice.

import { Decoder, Encoder } from "@msgpack/msgpack";
import { isBytes } from "../document/arguments.js";
import { readBigEndian } from "./bytes/byte-arrays.js";
import { decodeUtf8, MAX_BYTES_PER_UNIT } from "./characters/unicode.js";

/** Maps and arrays inside each other. */
export const MAX_NESTING = 100;

export function encodeExactly(value: unknown): Uint8Array {
  // The library takes -0 for an integer. As floats, the others still read back as they were.
  const forceIntegerToFloat = holdsMinusZero(value);
  const options = { maxDepth: MAX_NESTING + 1, initialBufferSize: 64, forceIntegerToFloat };
  return new Encoder(options).encodeSharedRef(value);
}

function holdsMinusZero(value: unknown): boolean {
  if (typeof value !== "object" || value === null || isBytes(value)) return Object.is(value, -0);
  return Object.values(value).some(holdsMinusZero);
}

/** Bytes after the type byte, for C0 to DF, not counting what a length there announces. */
// prettier-ignore
const HEAD_BYTES = [
  0, 0, 0, 0, 1, 2, 4, 2, 3, 5, 4, 8, 1, 2, 4, 8,
  1, 2, 4, 8, 2, 3, 5, 9, 17, 1, 2, 4, 2, 4, 2, 4,
];

/**
 * Where the value that starts `bytes` ends. The decoder allocates whatever a length announces,
 * so this pass first makes sure that all of it is there.
 */
export function valueEnd(bytes: Uint8Array): number {
  const awaited = [1];
  let at = 0;
  const length = (size: number): number => readBigEndian(bytes, at, size);
  while (awaited.length > 0) {
    if (awaited[awaited.length - 1]-- === 0) {
      awaited.pop();
      continue;
    }
    const type = bytes[at++];
    const head = HEAD_BYTES[type - 0xc0] ?? 0;
    if (type >= 0x80 && type <= 0x8f) awaited.push((type - 0x80) * 2);
    else if (type >= 0x90 && type <= 0x9f) awaited.push(type - 0x90);
    else if (type >= 0xa0 && type <= 0xbf) at += type - 0xa0;
    else if (type === 0xdc || type === 0xdd) awaited.push(length(head));
    else if (type === 0xde || type === 0xdf) awaited.push(length(head) * 2);
    else if (type >= 0xc7 && type <= 0xc9) at += length(head - 1);
    else if ((type >= 0xc4 && type <= 0xc6) || (type >= 0xd9 && type <= 0xdb)) at += length(head);
    at += head;
    if (!(at <= bytes.length)) throw new RangeError("a MessagePack value runs past its end");
    if (awaited.length > MAX_NESTING + 1) {
      throw new RangeError(`MessagePack values nest more than ${MAX_NESTING} deep`);
    }
  }
  return at;
}

export function isOneValue(bytes: Uint8Array): boolean {
  try {
    return valueEnd(bytes) === bytes.length;
  } catch {
    return false;
  }
}

/** In a key of up to this length the library writes a lone surrogate as it would a character. */
const SHORT_KEY = 50;

export function isStorableKey(key: string): boolean {
  return key !== "__proto__" && (key.length <= SHORT_KEY || key.isWellFormed());
}

/** The library's own drops a byte-order mark from a long key, and lets bad UTF-8 through. */
const keyDecoder = {
  canBeCached: () => true,
  decode(bytes: Uint8Array, at: number, length: number): string {
    const toKey = length <= SHORT_KEY * MAX_BYTES_PER_UNIT ? toTextWithSurrogates : toText;
    const key = toKey(bytes.subarray(at, at + length));
    if (!isStorableKey(key)) throw new RangeError("a key is not allowed");
    return key;
  },
};

/** Decodes a value that `valueEnd` has passed, and leaves its strings as bytes. */
export function decodeRaw(bytes: Uint8Array): unknown {
  return decode(bytes, true);
}

function decode(bytes: Uint8Array, rawStrings: boolean): unknown {
  return new Decoder({ keyDecoder, rawStrings }).decode(bytes);
}

/**
 * Decodes a value that `valueEnd` has passed. The library's strings are not to be trusted, and
 * its raw ones can't be told from binary, so one pass gives the types and another the strings.
 */
export function decodeExactly(bytes: Uint8Array): unknown {
  return withExactStrings(decode(bytes, false), decodeRaw(bytes));
}

function withExactStrings(value: unknown, raw: unknown): unknown {
  if (typeof value === "string") return toText(raw as Uint8Array);
  if (value instanceof Date && Number.isNaN(value.getTime())) {
    throw new RangeError("a date is out of range");
  }
  if (typeof value !== "object" || value === null || isBytes(value)) return value;
  const [items, rawItems] = [value, raw] as Record<string, unknown>[];
  for (const key of Object.keys(items)) items[key] = withExactStrings(items[key], rawItems[key]);
  return items;
}

function toTextWithSurrogates(bytes: Uint8Array): string {
  const at = bytes.findIndex(
    (byte, at) => byte === 0xed && bytes[at + 1] >> 5 === 0b101 && bytes[at + 2] >> 6 === 0b10,
  );
  if (at < 0) return toText(bytes);
  const unit = 0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
  const rest = toTextWithSurrogates(bytes.subarray(at + 3));
  return toText(bytes.subarray(0, at)) + String.fromCharCode(unit) + rest;
}

function toText(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw new RangeError("a string is not UTF-8");
  return text;
}
