import { Decoder, Encoder } from "@msgpack/msgpack";
import { isBytes } from "../document/realm.js";
import { decodeUtf8 } from "./characters/utf8.js";

/** Maps and arrays inside each other. */
export const MAX_NESTING = 100;

export const encoder = new Encoder({ maxDepth: MAX_NESTING + 1, ignoreUndefined: true });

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
  const length = (size: number): number => {
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + bytes[at + i];
    return value;
  };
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

/** The library drops a byte-order mark from a string of more bytes than this. */
const LONG_STRING = 200;

const keyDecoder = {
  canBeCached: (length: number) => length > LONG_STRING,
  decode: (bytes: Uint8Array, at: number, length: number) =>
    toText(bytes.subarray(at, at + length)),
};

const decoder = new Decoder({ keyDecoder });

/** Leaves strings as bytes. */
export const rawDecoder = new Decoder({ keyDecoder, rawStrings: true });

/**
 * Decodes a value that `valueEnd` has passed. The library's strings are not to be trusted, and
 * its raw ones can't be told from binary, so one pass gives the types and another the strings.
 */
export function decodeExactly(bytes: Uint8Array): unknown {
  return withExactStrings(decoder.decode(bytes), rawDecoder.decode(bytes));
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

function toText(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw new RangeError("a string is not UTF-8");
  return text;
}
