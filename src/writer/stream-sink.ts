import { quote, TiogaError } from "../document/error.js";
import type { Sink } from "./sink.js";

/** The part of Node's `Writable` that a sink uses, so that this entry needs no Node types. */
export interface NodeWritable {
  /** Takes a chunk, and calls back when it has been handled. */
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): unknown;
  /** Ends the stream. */
  end(callback: (error?: Error | null) => void): unknown;
  /** Tears the stream down. */
  destroy?(): unknown;
  /** Adds a listener. */
  on(event: "error" | "close", listener: (error?: Error) => void): unknown;
  /** Removes a listener. */
  off(event: "error" | "close", listener: (error?: Error) => void): unknown;
}

/** Options of {@link streamSink}. */
export interface StreamSinkOptions {
  /** Ends the stream with the file, and tears it down on `abort`. Default false: it stays open. */
  close?: boolean;
}

/** A sink over a Node `Writable` or a web `WritableStream`, which may keep the chunks it gets. */
export function streamSink(
  stream: NodeWritable | WritableStream<Uint8Array>,
  options: StreamSinkOptions = {},
): Sink {
  const owned = options.close ?? false;
  if (typeof stream === "object" && stream !== null) {
    if ("getWriter" in stream) return webSink(stream.getWriter(), owned);
    if ("write" in stream && "on" in stream) return nodeSink(stream, owned);
  }
  const message = `The stream is ${quote(stream)}; it must be a Writable or a WritableStream`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function webSink(writer: WritableStreamDefaultWriter<Uint8Array>, owned: boolean): Sink {
  return {
    write: (block) => writer.write(block),
    async close() {
      if (owned) await writer.close();
      writer.releaseLock();
    },
    abort(reason) {
      // Not awaited: a stream's abort waits for the write in hand, which may never end.
      if (owned) writer.abort(reason).catch(() => {});
      writer.releaseLock();
    },
  };
}

function nodeSink(stream: NodeWritable, owned: boolean): Sink {
  let failure: Error | undefined;
  let interrupt: ((error: Error) => void) | undefined;
  // A stream that fails or is destroyed may never call back.
  const onEnd = (error?: Error): void => {
    failure ??=
      typeof error === "object"
        ? error
        : new TiogaError("CLOSED", "The stream was closed before the file was whole");
    interrupt?.(failure);
  };
  const call = (start: (callback: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      if (failure) return reject(failure);
      interrupt = reject;
      start((error) => (error ? reject((failure ??= error)) : resolve()));
    });
  stream.on("error", onEnd);
  stream.on("close", onEnd);

  return {
    write: (block) => call((callback) => stream.write(block, callback)),
    async close() {
      await call((callback) => (owned ? stream.end(callback) : callback()));
      stream.off("error", onEnd);
      stream.off("close", onEnd);
    },
    abort() {
      // The error listener stays: the event comes after the callback, and would crash the process.
      stream.off("close", onEnd);
      if (owned) stream.destroy?.();
    },
  };
}
