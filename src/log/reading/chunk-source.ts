import { isBytes, kindOf } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { onAbort, unlessAborted } from "../../document/streaming/signals.js";
import { toBytes } from "../../reader/sources.js";

/** The bytes of a file in order, as from a Node stream, a response's body or a generator. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

/** Any kind of chunks, taken one at a time. */
export interface ChunkSource {
  /** Undefined at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** Ends the chunks early. It may come before the first `read`, or during one. */
  cancel(): Promise<void>;
}

/** `signal` ends the chunks, and rejects even a read that is stuck. */
export function chunkSource(chunks: Chunks, signal: AbortSignal | undefined): ChunkSource {
  const source = sourceOf(chunks);
  let cancelling: Promise<void> | undefined;
  const cancel = (): Promise<void> => (cancelling ??= source.cancel());
  const stopWatching = onAbort(signal, () => void cancel().catch(() => {}));
  return {
    async read() {
      signal?.throwIfAborted();
      const chunk = await unlessAborted(source.read(), signal);
      if (!chunk) cancelling ??= Promise.resolve();
      return chunk;
    },
    cancel() {
      stopWatching();
      return cancel();
    },
  };
}

function sourceOf(chunks: Chunks): ChunkSource {
  if (isBytes(chunks)) return sourceOf([chunks]);
  if (typeof chunks === "object" && chunks !== null) {
    if ("getReader" in chunks) return webSource(chunks.getReader());
    if (Symbol.asyncIterator in chunks) {
      return iteratorSource(chunks[Symbol.asyncIterator](), chunks);
    }
    if (Symbol.iterator in chunks) return iteratorSource(chunks[Symbol.iterator](), chunks);
  }
  const found = (chunks as unknown) instanceof Promise ? "a promise" : quote(chunks);
  const message = `The chunks are ${found}; they must be an iterable of bytes, or a stream such as response.body`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function webSource(reader: ReadableStreamDefaultReader<Uint8Array>): ChunkSource {
  return {
    read: async () => chunkOf(await reader.read()),
    cancel() {
      // Not awaited: cancelling one branch of a tee waits for the other.
      reader.cancel().catch(() => {});
      return Promise.resolve();
    },
  };
}

function iteratorSource(
  iterator: Iterator<unknown> | AsyncIterator<unknown>,
  owner: object,
): ChunkSource {
  let isIdle = false;
  return {
    async read() {
      isIdle = false;
      const step = await iterator.next();
      isIdle = true;
      return chunkOf(step);
    },
    async cancel() {
      const ending = (async () => void (await iterator.return?.()))();
      if (isIdle) return ending;
      // A generator ends only when its chunk has come, and a Node stream's only if it has started.
      ending.catch(() => {});
      if ("pipe" in owner && "destroy" in owner) (owner.destroy as () => void)();
    },
  };
}

function chunkOf({ done, value }: { done?: boolean; value?: unknown }): Uint8Array | undefined {
  if (done) return undefined;
  if (isBytes(value) || kindOf(value) === "ArrayBuffer") return toBytes(value);
  const message = `A chunk is ${quote(value)}; it must be a Uint8Array, so a stream may have no encoding`;
  throw new TiogaError("BAD_ARGUMENT", message);
}
