// Bytes that arrive in order, from any kind of stream or iterable.

import { isBytes, kindOf } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { onAbort, unlessAborted } from "../../document/streaming/signals.js";
import { toBytes } from "../../reader/sources.js";

/** The bytes of a file in order, as from a Node stream, a response's body or a generator. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

/** Takes chunks one at a time. `signal` ends them, and rejects even a read that is stuck. */
export class ChunkSource {
  private readonly iterator: Iterator<unknown> | AsyncIterator<unknown>;
  private readonly stopWatching: () => void;
  private state: "idle" | "busy" | "ended" = "busy";

  constructor(
    private readonly chunks: Chunks,
    private readonly signal?: AbortSignal,
  ) {
    this.iterator = iteratorOf(chunks);
    this.stopWatching = onAbort(signal, () => void this.end().catch(() => {}));
  }

  /** Undefined at the end. */
  async read(): Promise<Uint8Array | undefined> {
    this.signal?.throwIfAborted();
    if (this.state === "ended") return undefined;
    this.state = "busy";
    const step = await unlessAborted(Promise.resolve(this.iterator.next()), this.signal);
    if (this.state === "busy") this.state = step.done ? "ended" : "idle";
    if (step.done) return undefined;
    if (isBytes(step.value) || kindOf(step.value) === "ArrayBuffer") return toBytes(step.value);
    const message = `A chunk is ${quote(step.value)}; it must be a Uint8Array, so set no encoding on a stream`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }

  /** Ends the chunks early. It may come before the first `read`, or during one. */
  cancel(): Promise<void> {
    this.stopWatching();
    return this.end();
  }

  private async end(): Promise<void> {
    const { state, chunks } = this;
    if (state === "ended") return;
    this.state = "ended";
    const ending = Promise.resolve(this.iterator.return?.());
    if (state === "idle") return void (await ending);
    // A generator ends only when its chunk has come, and a Node stream's only if it has started.
    ending.catch(() => {});
    if ("pipe" in chunks && "destroy" in chunks) (chunks.destroy as () => void)();
  }
}

function iteratorOf(chunks: Chunks): Iterator<unknown> | AsyncIterator<unknown> {
  if (isBytes(chunks)) return [chunks].values();
  if (typeof chunks === "object" && chunks !== null) {
    if ("getReader" in chunks) return webIterator(chunks.getReader());
    if (Symbol.asyncIterator in chunks) return chunks[Symbol.asyncIterator]();
    if (Symbol.iterator in chunks) return chunks[Symbol.iterator]();
  }
  const found = (chunks as unknown) instanceof Promise ? "a promise" : quote(chunks);
  const message = `The chunks are ${found}; they must be an iterable of bytes, or a stream such as response.body`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

/** A web stream's own iterator, where it has one, can't be ended while it waits. */
function webIterator(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncIterator<unknown> {
  return {
    next: () => reader.read(),
    return() {
      // Not awaited: cancelling one branch of a tee waits for the other.
      reader.cancel().catch(() => {});
      return Promise.resolve({ done: true, value: undefined });
    },
  };
}
