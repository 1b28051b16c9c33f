// Sources: bytes that can be read in any order, and what users may pass for one.

import { checkInteger, isBytes, kindOf } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { onAbort, unlessAborted } from "../document/streaming/signals.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { Rope } from "../rope/rope.js";

/** Bytes that can be read in any order: a file, a Blob, a URL with range requests. */
export interface ByteSource {
  /** The number of bytes. */
  readonly size: number;
  /** Gives exactly `length` bytes, which the reader may keep. Calls may overlap. */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Called when the document is closed, or fails to open. */
  close?(): void | Promise<void>;
}

/** What a document can be opened over. For a file, use `fileSource` from `tioga-io/node`. */
export type DocumentInput = Uint8Array | ArrayBuffer | Rope | Blob | ByteSource;

/** The bytes of a file in memory. */
export function toBytes(input: unknown): Uint8Array {
  if (isBytes(input)) return plainView(input);
  if (kindOf(input) === "ArrayBuffer") return new Uint8Array(input as ArrayBuffer);
  if (input instanceof Rope) return input.toBytes();
  if (isStream(input)) {
    const message =
      "A Tioga file is read from its end, so a stream must be gathered first: pass `await streamSource(stream)`, from tioga-io/node, to openDocument, or make a Blob of it";
    throw new TiogaError("BAD_ARGUMENT", message);
  }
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
  if (typeof input === "string" || input instanceof Promise || input instanceof URL) {
    const message =
      "To open a file by its name, pass `await fileSource(path)`, from tioga-io/node, or `await urlSource(url)`";
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const bytes = toBytes(input);
  return {
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
  };
}

/** Node's or the web's, or a response, whose body is one. */
function isStream(input: unknown): boolean {
  if (typeof input !== "object" || input === null) return false;
  return Symbol.asyncIterator in input || "getReader" in input || "bodyUsed" in input;
}

/** The same source, but `signal` closes it and rejects its reads, even one that is stuck. */
export function abortable(source: ByteSource, signal: AbortSignal): ByteSource {
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= (async () => source.close?.())());
  const stopWatching = onAbort(signal, () => void close().catch(() => {}));
  return {
    size: source.size,
    async read(offset, length) {
      signal.throwIfAborted();
      return unlessAborted(Promise.resolve(source.read(offset, length)), signal);
    },
    close() {
      stopWatching();
      return close();
    },
  };
}

/** The same source, made to refuse a read outside it or after `close`. Its errors say `name`. */
export function checkedSource(name: string, source: Required<ByteSource>): Required<ByteSource> {
  const { size } = source;
  let closing: Promise<void> | undefined;
  return {
    size,
    close: () => (closing ??= Promise.resolve(source.close())),
    async read(offset, length) {
      if (checkInteger("offset", offset, 0) + checkInteger("length", length, 0) > size) {
        const message = `Cannot read ${length} bytes at offset ${offset} of a source of ${size} bytes`;
        throw new TiogaError("BAD_ARGUMENT", message);
      }
      if (closing) throw new TiogaError("CLOSED", `The source for ${name} is closed`);
      return source.read(offset, length);
    },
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
