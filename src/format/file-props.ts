import { quote, TiogaError } from "../document/error.js";
import { isBytes } from "../document/realm.js";
import { decoder, encoder, valueEnd } from "./message-pack.js";

export type FileProps = Record<string, unknown>;

export const EMPTY_MAP = 0x80;

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** The MessagePack of the properties, or undefined when there are none. */
export function encodeFileProps(props: FileProps | undefined): Uint8Array | undefined {
  if (props === undefined) return undefined;
  if (!isPlainObject(props)) throw refusal(`they are ${quote(props)}, not a plain object`);
  let bytes: Uint8Array;
  let readBack: unknown;
  try {
    bytes = encoder.encode(props);
    readBack = decoder.decode(bytes.subarray(0, valueEnd(bytes)));
  } catch (cause) {
    throw refusal((cause as Error).message, cause);
  }
  const changed = Object.keys(props).find(
    (key) => props[key] !== undefined && !isSame(props[key], (readBack as FileProps)[key]),
  );
  if (changed !== undefined) throw refusal(`${quote(changed)} would not read back the same`);
  return bytes[0] === EMPTY_MAP ? undefined : bytes;
}

/** Reads the map that starts `bytes`, which lie at `offset` in the file. */
export function decodeFileProps(
  bytes: Uint8Array,
  offset: number,
): { props?: FileProps; length: number } {
  if (bytes[0] === EMPTY_MAP) return { length: 1 };
  try {
    const length = valueEnd(bytes);
    // Binary values are views of what is decoded, so that is a copy.
    const props = decoder.decode(bytes.slice(0, length));
    if (!isPlainObject(props)) throw new RangeError("they are not a map");
    // The decoder lets bad UTF-8 and impossible dates through.
    encodeFileProps(props);
    return { props, length };
  } catch (cause) {
    const message = `The file properties can't be read: ${(cause as Error).message}`;
    throw new TiogaError("BAD_PROPERTY", message, { offset, cause });
  }
}

/** Recursion is safe here: the encoder has refused deep values. */
function isSame(given: unknown, read: unknown): boolean {
  if (isBytes(given)) return isBytes(read);
  if (given instanceof Date) return read instanceof Date && given.getTime() === read.getTime();
  if (typeof given === "string") return given === read && given.isWellFormed();
  if (Array.isArray(given)) {
    return Array.isArray(read) && read.every((item, index) => isSame(given[index], item));
  }
  if (!isPlainObject(given)) return given === read || Object.is(given, read);
  return (
    isPlainObject(read) &&
    Object.keys(given).every((key) => given[key] === undefined || isSame(given[key], read[key]))
  );
}

function refusal(reason: string, cause?: unknown): TiogaError {
  return new TiogaError(
    "INVALID_DOCUMENT",
    `The file properties can't be stored: ${reason}. They may hold null, booleans, numbers, ` +
      "strings, Uint8Arrays, Dates, arrays and plain objects",
    { cause },
  );
}
