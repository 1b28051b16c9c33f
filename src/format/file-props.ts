// File properties: the map of typed values that a file holds after its ops.

import { isBytes } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { isPlainObject, storableRecord, ValueFault } from "../document/values.js";
import { NO_BYTES } from "./bytes/byte-arrays.js";
import { ByteBuffer } from "./bytes/byte-buffer.js";
import { ByteCursor } from "./bytes/byte-cursor.js";
import { FIX_MAP, pack, unpack } from "./message-pack.js";

export type FileProps = Record<string, unknown>;

export const EMPTY_MAP = FIX_MAP;

/** A copy, as it will read back. Throws `INVALID_DOCUMENT` if anything would be lost. */
export function storableProps(props: unknown): FileProps {
  try {
    return storableRecord(props, "props");
  } catch (error) {
    if (!(error instanceof ValueFault)) throw error;
    throw new TiogaError(
      "INVALID_DOCUMENT",
      `The file properties can't be stored: ${error.message}`,
    );
  }
}

/** The MessagePack of the properties, or undefined when there are none. */
export function encodeFileProps(props: FileProps | undefined): Uint8Array | undefined {
  if (props === undefined) return undefined;
  const out = new ByteBuffer();
  pack(storableProps(props), out);
  return out.bytes[0] === EMPTY_MAP ? undefined : out.view();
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
    const cursor = new ByteCursor("map", { from, to }, bytes);
    const props = unpack(cursor);
    if (!isPlainObject(props)) throw new RangeError("they are not a map");
    return { props, length: cursor.position - from };
  } catch (cause) {
    const message = `The file properties can't be read: ${(cause as Error).message}`;
    throw new TiogaError("BAD_PROPERTY", message, { offset, cause });
  }
}

/**
 * What a classic file holds as its properties. Their layout is unknown, so a reader gives them as
 * the bytes of one file property, `classic`. Throws `INVALID_DOCUMENT` for any other property.
 */
export function encodeClassicProps(props: FileProps | undefined): Uint8Array {
  if (props === undefined) return NO_BYTES;
  const stored = storableProps(props);
  const count = Object.keys(stored).length;
  if (count === 0) return NO_BYTES;
  if (count === 1 && isBytes(stored.classic) && stored.classic.length > 0) return stored.classic;
  const message = "A classic file can't hold file properties: write tioga2, or leave them out";
  throw new TiogaError("INVALID_DOCUMENT", message);
}
