// File properties: the map of typed values that a tioga2 file holds after its ops.

import { ExtData } from "@msgpack/msgpack";
import { isBytes, kindOf } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { plainView } from "./bytes/byte-arrays.js";
import {
  decodeExactly,
  encodeExactly,
  isStorableKey,
  MAX_NESTING,
  valueEnd,
} from "./message-pack.js";

export type FileProps = Record<string, unknown>;

export const EMPTY_MAP = 0x80;

/** The MessagePack of the properties, or undefined when there are none. */
export function encodeFileProps(props: FileProps | undefined): Uint8Array | undefined {
  if (props === undefined) return undefined;
  const bytes = encodeExactly(storableProps(props));
  return bytes[0] === EMPTY_MAP ? undefined : bytes;
}

/** Reads the map that starts at `from` in `bytes`, and at `offset` in the file. */
export function decodeFileProps(
  bytes: Uint8Array,
  offset: number,
  from = 0,
  to = bytes.length,
): { props?: FileProps; length: number } {
  if (from < to && bytes[from] === EMPTY_MAP) return { length: 1 };
  try {
    const length = valueEnd(bytes.subarray(from, to));
    // Binary values are views of what is decoded, so that is a copy.
    const props = decodeExactly(bytes.slice(from, from + length));
    if (!isPlainObject(props)) throw new RangeError("they are not a map");
    return { props, length };
  } catch (cause) {
    const message = `The file properties can't be read: ${(cause as Error).message}`;
    throw new TiogaError("BAD_PROPERTY", message, { offset, cause });
  }
}

// The one rule for what file properties may hold, in a tioga2 file and in JSON alike.

type Path = readonly (string | number)[];

/** Also true for an instance of a class that is not built in. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === "Object";
}

/** A MessagePack extension, such as another program may have put in a file. */
export interface Extension {
  type: number;
  data: Uint8Array;
}

/** The type of extension that is read as a Date. */
const TIMESTAMP = -1;

/** Also true for an `ExtData` from another copy of the library. */
export function isExtension(value: unknown): value is Extension {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof ExtData || Reflect.getPrototypeOf(value)?.constructor?.name === "ExtData";
}

export function newExtension(type: number, data: Uint8Array): Extension {
  return new ExtData(type, data) as Extension;
}

/** The properties as they will read back. Throws `INVALID_DOCUMENT` if anything would be lost. */
export function storableProps(props: unknown): Record<string, unknown> {
  if (isExtension(props)) throw refusal([], "an ExtData");
  if (!isPlainObject(props)) throw refusal([], describe(props));
  return storableObject(props, []);
}

function storable(value: unknown, path: Path): unknown {
  if (value === null || typeof value === "boolean" || typeof value === "number") return value;
  if (typeof value === "string") {
    if (value.isWellFormed()) return value;
    throw refusal(path, "a string with a lone surrogate");
  }
  if (isBytes(value)) return plainView(value);
  if (isExtension(value)) return storableExtension(value, path);
  if (kindOf(value) === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  if (kindOf(value) === "Date") {
    const time = (value as Date).getTime();
    if (Number.isNaN(time)) throw refusal(path, "an invalid Date");
    return new Date(time);
  }

  if (path.length >= MAX_NESTING) {
    throw refusal(path.slice(0, 1), `nested more than ${MAX_NESTING} deep, or inside itself`);
  }
  if (Array.isArray(value)) return Array.from(value, (item, at) => storable(item, [...path, at]));
  if (isPlainObject(value)) return storableObject(value, path);
  throw refusal(path, describe(value));
}

function storableExtension({ type, data }: Extension, path: Path): Extension {
  if (!Number.isInteger(type) || type < -128 || type > 127 || type === TIMESTAMP) {
    throw refusal(path, `an ExtData of the type ${quote(type)}`);
  }
  if (!isBytes(data)) throw refusal(path, `an ExtData whose data is ${quote(data)}`);
  return newExtension(type, plainView(data));
}

function storableObject(object: Record<string, unknown>, path: Path): Record<string, unknown> {
  if (hasHiddenState(object)) {
    throw refusal(path, "an instance of a class, with more to it than its public fields");
  }
  const stored: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    if (!isStorableKey(key)) throw refusal(path, `an object with the key ${quote(key)}`);
    stored[key] = storable(value, [...path, key]);
  }
  return stored;
}

/** An instance is stored as its own fields, so it must have some, and nothing else but methods. */
function hasHiddenState(object: object): boolean {
  const prototypes: object[] = [];
  for (let next = Reflect.getPrototypeOf(object); next; next = Reflect.getPrototypeOf(next)) {
    prototypes.push(next);
  }
  const members = prototypes
    .filter((prototype) => !Object.hasOwn(prototype, "isPrototypeOf")) // Any realm's Object
    .flatMap((prototype) => Object.values(Object.getOwnPropertyDescriptors(prototype)));
  if (members.length === 0) return false;
  // Nothing but the source of a class tells that it has private fields.
  const isPublicMethod = ({ value }: PropertyDescriptor): boolean =>
    typeof value === "function" && !/\.#\w|[{;]\s*#\w+\s*[=;}]/.test(String(value));
  return Object.keys(object).length === 0 || !members.every(isPublicMethod);
}

function describe(value: unknown): string {
  return value === undefined || value === null ? String(value) : `of the type ${kindOf(value)}`;
}

function refusal(path: Path, found: string): TiogaError {
  const subject = path.length === 0 ? "props" : quote(path.join("."));
  return new TiogaError(
    "INVALID_DOCUMENT",
    `The file properties can't be stored: ${subject} is ${found}. They may hold null, booleans, ` +
      "numbers, strings, Uint8Arrays, ArrayBuffers, Dates, arrays and plain objects",
  );
}
