// Typed values: the one rule for what file properties and a node's `data` may hold, in a tioga2
// file and in JSON alike.

import { ExtData } from "@msgpack/msgpack";
import { isBytes, kindOf } from "./arguments.js";
import { quote } from "./error.js";

/** Maps and arrays inside each other. */
export const MAX_NESTING = 100;
/** The type of extension that is read as a Date. */
export const TIMESTAMP = -1;
/** Stored files may have a lone surrogate in a key of up to this length. */
export const SHORT_KEY = 50;

/** The name of the record, then the keys that lead to a value. */
type Path = (string | number)[];

/** Why a value can't be stored. The caller adds whose it is. */
export class ValueFault extends Error {
  constructor(path: Path, found: string) {
    super(
      `${path.length > 1 ? `${path[0]}'s ${quote(path.slice(1).join("."))}` : path[0]} is ${found}. ` +
        "Values may be null, booleans, numbers, strings, Uint8Arrays, ArrayBuffers, Dates, " +
        "arrays and plain objects",
    );
  }
}

/** Also true for an instance of a class that is not built in. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === "Object";
}

/** A MessagePack extension, such as another program may have put in a file. */
export interface Extension {
  type: number;
  data: Uint8Array;
}

/** Also true for an `ExtData` from another copy of the library. */
export function isExtension(value: unknown): value is Extension {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof ExtData || Reflect.getPrototypeOf(value)?.constructor?.name === "ExtData";
}

export function newExtension(type: number, data: Uint8Array): Extension {
  return new ExtData(type, data) as Extension;
}

/** Whether an object is as a literal or `JSON.parse` makes it. */
export function isLiteral(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" &&
    value !== null &&
    Reflect.getPrototypeOf(value) === Object.prototype
  );
}

/** Whether a value can be stored as it is, and has nothing inside it. */
export function isScalar(value: unknown): boolean {
  if (typeof value === "string") return value.isWellFormed();
  return typeof value === "number" || typeof value === "boolean" || value === null;
}

export function isStorableKey(key: string): boolean {
  return key !== "__proto__" && (key.length <= SHORT_KEY || key.isWellFormed());
}

/**
 * A deep copy of a record, as it will read back, which shares only the memory of its bytes. Throws
 * a `ValueFault` that calls the record `name`, if anything would be lost.
 */
export function storableRecord(record: unknown, name: string): Record<string, unknown> {
  if (isExtension(record)) throw new ValueFault([name], "an ExtData, not an object");
  if (!isPlainObject(record)) throw new ValueFault([name], `${describe(record)}, not an object`);
  return storableObject(record, [name]);
}

/** The same for the value at `key` of what `path` leads to. */
export function storableValue(value: unknown, path: Path, key: string | number): unknown {
  if (isScalar(value)) return value;
  path.push(key);
  const stored = storable(value, path);
  path.pop();
  return stored;
}

function storable(value: unknown, path: Path): unknown {
  if (typeof value === "string") throw new ValueFault(path, "a string with a lone surrogate");
  if (!Array.isArray(value) && !isLiteral(value)) {
    if (isBytes(value)) return ownRealm(value);
    if (isExtension(value)) return storableExtension(value, path);
    const kind = kindOf(value);
    if (kind === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
    if (kind === "Date") return storableDate(value as Date, path);
    if (kind !== "Object") throw new ValueFault(path, describe(value));
  }
  if (path.length > MAX_NESTING) {
    const found = `nested more than ${MAX_NESTING} deep, or inside itself`;
    throw new ValueFault(path.slice(0, 2), found);
  }
  if (!Array.isArray(value)) return storableObject(value as Record<string, unknown>, path);
  const items: unknown[] = [];
  for (const item of value) items.push(storableValue(item, path, items.length));
  return items;
}

function ownRealm(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

function storableDate(date: Date, path: Path): Date {
  if (Number.isNaN(date.getTime())) throw new ValueFault(path, "an invalid Date");
  return new Date(date.getTime());
}

function storableExtension({ type, data }: Extension, path: Path): Extension {
  if (!Number.isInteger(type) || type < -128 || type > 127 || type === TIMESTAMP) {
    throw new ValueFault(path, `an ExtData of the type ${quote(type)}`);
  }
  if (!isBytes(data)) throw new ValueFault(path, `an ExtData whose data is ${quote(data)}`);
  return newExtension(type, ownRealm(data));
}

function storableObject(object: Record<string, unknown>, path: Path): Record<string, unknown> {
  if (!isLiteral(object) && hasHiddenState(object)) {
    throw new ValueFault(path, "an instance of a class, with more to it than its public fields");
  }
  const stored: Record<string, unknown> = {};
  for (const key of Object.keys(object)) {
    const value = object[key];
    if (value === undefined) continue;
    if (!isStorableKey(key)) throw new ValueFault(path, `an object with the key ${quote(key)}`);
    stored[key] = storableValue(value, path, key);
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
