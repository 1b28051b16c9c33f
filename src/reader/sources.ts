import { quote, TiogaError } from "../document/error.js";
import { isBytes } from "../document/realm.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { Rope } from "../rope/rope.js";
import type { ByteSource } from "./byte-source.js";

/** What a document can be opened over. For a file, use `fileSource` from `tioga-io/node`. */
export type DocumentInput = Uint8Array | ArrayBuffer | Rope | Blob | ByteSource;

/** The bytes of a file in memory. */
export function toBytes(input: unknown): Uint8Array {
  if (isBytes(input)) return plainView(input);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  if (input instanceof Rope) return input.toBytes();
  const found = input instanceof Promise ? "a promise" : quote(input);
  const message = `The input is ${found}; it must be a file's bytes, such as a Uint8Array`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

export function toSource(input: DocumentInput): ByteSource {
  if (input instanceof Rope) {
    return {
      size: input.length,
      read: (offset, length) => Promise.resolve(input.slice(offset, offset + length).toBytes()),
    };
  }
  if (typeof input === "object" && input !== null && "size" in input) {
    if ("read" in input) return input;
    if ("arrayBuffer" in input) {
      return {
        size: input.size,
        read: async (offset, length) =>
          new Uint8Array(await input.slice(offset, offset + length).arrayBuffer()),
      };
    }
  }
  if (typeof input === "string" || input instanceof Promise) {
    const message = "To open a file by its name, pass `await fileSource(path)`, from tioga-io/node";
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const bytes = toBytes(input);
  return {
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
  };
}

/** Reads a range, and does not trust the source to give all of it. */
export async function readRange(source: ByteSource, { from, to }: Range): Promise<Uint8Array> {
  const bytes = toBytes(await source.read(from, to - from));
  if (bytes.length === to - from) return bytes;
  const message = `The source gave ${bytes.length} bytes when asked for ${to - from}`;
  throw new TiogaError(bytes.length < to - from ? "TRUNCATED" : "BAD_ARGUMENT", message, {
    offset: from,
  });
}
