// Bytes that arrive in order, from any kind of stream or iterable.

import { isBytes, kindOf } from "../../document/arguments.js";
import { badArgument, quote, wrongValue } from "../../document/error.js";
import { toBytes } from "../../reader/sources.js";

/** The bytes of a file in order, as from a Node stream, a response's body or a generator. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

/** A user's chunks, checked. Leaving a loop does not end them, so a second loop can go on. */
export class ChunkSource implements AsyncIterable<Uint8Array> {
  private readonly iterator: Iterator<unknown> | AsyncIterator<unknown>;
  private isIdle = false;
  private isEnded = false;

  constructor(private readonly chunks: Chunks) {
    this.iterator = iteratorOf(chunks);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array, void, undefined> {
    while (!this.isEnded) {
      this.isIdle = false;
      const step = await this.iterator.next();
      this.isIdle = true;
      if (step.done) this.isEnded = true;
      else yield checkChunk(step.value);
    }
  }

  /** Ends the chunks early. It may come before the first is asked for, or while one is awaited. */
  async cancel(): Promise<void> {
    const { chunks } = this;
    if (this.isEnded) return;
    this.isEnded = true;
    const ending = Promise.resolve(this.iterator.return?.());
    if (this.isIdle) return void (await ending);
    // A generator ends only when its chunk has come, and a Node stream's only if it has started.
    ending.catch(() => {});
    if ("pipe" in chunks && "destroy" in chunks) (chunks.destroy as () => void)();
  }
}

function checkChunk(chunk: unknown): Uint8Array {
  if (isBytes(chunk) || kindOf(chunk) === "ArrayBuffer") return toBytes(chunk);
  throw wrongValue("A chunk", chunk, "a Uint8Array, so set no encoding on a stream");
}

function iteratorOf(chunks: Chunks): Iterator<unknown> | AsyncIterator<unknown> {
  if (isBytes(chunks)) return [chunks].values();
  if (typeof chunks === "object" && chunks !== null) {
    if ("getReader" in chunks) return webIterator(chunks.getReader());
    if (Symbol.asyncIterator in chunks) return chunks[Symbol.asyncIterator]();
    if (Symbol.iterator in chunks) return chunks[Symbol.iterator]();
  }
  const message = `The chunks are ${quote(chunks)}; they must be an iterable of bytes, or a stream such as response.body`;
  throw badArgument(message);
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
