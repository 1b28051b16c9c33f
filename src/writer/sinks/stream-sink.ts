import { checkOptions } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import type { Sink } from "../sink.js";
import { writableSink, type NodeWritable } from "./writable-sink.js";

/** Options of {@link streamSink}. */
export interface StreamSinkOptions {
  /**
   * Ends the stream with the file, and tears it down on `abort`. The writer's `close` then waits
   * until a file stream has synced and closed. Default false: the stream stays open.
   */
  close?: boolean | undefined;
}

/**
 * A sink over a Node `Writable` or a web `WritableStream`, which may keep the chunks it gets. One that
 * ends before the file does, with no error of its own, is `CLOSED`.
 *
 * It follows a Node stream as `pipeline` does, so it works behind middleware such as Express's
 * `compression`, and it uncorks a stream that it must wait for. When a log is flushed, so is a
 * stream that has a `flush`, such as gzip.
 */
export function streamSink(
  stream: NodeWritable | WritableStream<Uint8Array>,
  options: StreamSinkOptions = {},
): Sink {
  checkOptions(options);
  const owned = options.close ?? false;
  if (typeof stream === "object" && stream !== null) {
    if ("getWriter" in stream) return webSink(stream.getWriter(), owned);
    if ("write" in stream && "on" in stream) return writableSink(stream, owned);
  }
  const message = `The stream is ${quote(stream)}; it must be a Writable or a WritableStream`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function webSink(writer: WritableStreamDefaultWriter<Uint8Array>, owned: boolean): Sink {
  return {
    write: (block) => writer.write(block).catch(rethrowWithReason),
    async close() {
      if (owned) await writer.close().catch(rethrowWithReason);
      writer.releaseLock();
    },
    abort(reason) {
      // Not awaited: a stream's abort waits for the write in hand, which may never end.
      if (owned) writer.abort(reason).catch(() => {});
      writer.releaseLock();
    },
  };
}

/** A web stream fails with whatever it was cancelled with, which may be nothing. */
function rethrowWithReason(reason: unknown): never {
  throw (reason ??
    new TiogaError("CLOSED", "The stream was cancelled before the file was whole")) as Error;
}
