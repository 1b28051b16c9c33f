// Sources: bytes that can be read in any order, and what users may pass for one.

import { checkInteger, isBytes, kindOf } from "../document/arguments.js";
import { badArgument, TiogaError, wrongValue } from "../document/error.js";
import type { Range } from "../document/node.js";
import { onAbort, unlessAborted } from "../document/streaming/signals.js";
import { plainView } from "../format/bytes/byte-arrays.js";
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
    throw badArgument(message);
  }
  throw wrongValue("The input", input, "a file's bytes, such as a Uint8Array");
}

export function toSource(input: DocumentInput): ByteSource {
  const sliced = (size: number, slice: (from: number, to: number) => unknown): ByteSource => ({
    size,
    read: async (offset, length) => toBytes(await slice(offset, offset + length)),
  });
  if (input instanceof Rope) return sliced(input.length, (from, to) => input.slice(from, to));
  if (typeof input === "object" && input !== null && "size" in input) {
    if ("read" in input) return input;
    if ("arrayBuffer" in input) {
      return sliced(input.size, (from, to) => input.slice(from, to).arrayBuffer());
    }
  }
  if (typeof input === "string" || input instanceof Promise || input instanceof URL) {
    const message =
      "To open a file by its name, pass `await fileSource(path)`, from tioga-io/node, or `await urlSource(url)`";
    throw badArgument(message);
  }
  const bytes = toBytes(input);
  return sliced(bytes.length, (from, to) => bytes.subarray(from, to));
}

/** Node's or the web's, or a response, whose body is one. */
function isStream(input: unknown): boolean {
  if (typeof input !== "object" || input === null) return false;
  return Symbol.asyncIterator in input || "getReader" in input || "bodyUsed" in input;
}

export interface GuardedSource extends ByteSource {
  /** Throws what a read would, if the source has been closed or its signal has aborted. */
  checkOpen(): void;
  close(): Promise<void>;
}

/**
 * The same source, made to close only once, and to refuse a read outside it or after closing.
 * `signal` closes it, and rejects even a read that is stuck. Its errors call it `name`.
 */
export function guarded(source: ByteSource, name: string, signal?: AbortSignal): GuardedSource {
  const { size } = source;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= (async () => source.close?.())());
  const stopWatching = onAbort(signal, () => void close().catch(() => {}));
  const checkOpen = (): void => {
    signal?.throwIfAborted();
    if (closing) throw new TiogaError("CLOSED", `Cannot read ${name}, which has been closed`);
  };
  return {
    size,
    checkOpen,
    async read(offset, length) {
      if (checkInteger("offset", offset, 0) + checkInteger("length", length, 0) > size) {
        const message = `Cannot read ${length} bytes at offset ${offset} of a source of ${size} bytes`;
        throw badArgument(message);
      }
      checkOpen();
      return await unlessAborted(Promise.resolve(source.read(offset, length)), signal);
    },
    close() {
      stopWatching();
      return close();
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
