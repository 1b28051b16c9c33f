import { TiogaError } from "../document/error.js";
import { decodeExactly, encodeExactly, valueEnd } from "./message-pack.js";
import { isPlainObject, storableProps } from "./storable.js";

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
