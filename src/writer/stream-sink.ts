// A sink over a stream, of the web or of Node.

import { writeInFull } from "#platform";
import { checkOptions } from "../document/arguments.js";
import { TiogaError, wrongValue } from "../document/error.js";
import type { Sink } from "./sink.js";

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
    if ("write" in stream && "on" in stream) return nodeSink(stream, owned);
  }
  throw wrongValue("The stream", stream, "a Writable or a WritableStream");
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
  throw (reason ?? closedEarly()) as Error;
}

function closedEarly(): TiogaError {
  return new TiogaError("CLOSED", "The stream was closed before the file was whole");
}

/** The part of Node's `Writable` that a sink uses, so that this entry needs no Node types. */
export interface NodeWritable {
  /** Takes a chunk, and calls back when it has been handled. `true` asks for more at once. */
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

/** What Node's own streams have besides. */
interface FullWritable extends NodeWritable {
  end(callback?: (error?: Error | null) => void): unknown;
  on(event: string, listener: (error?: Error) => void): unknown;
  off(event: string, listener: (error?: Error) => void): unknown;
  uncork?(): void;
  flush?(callback: (error?: Error | null) => void): unknown;
  readonly writableCorked?: number;
  readonly writableEnded?: boolean;
  readonly writableLength?: number;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: Error | null;
  readonly writableFinished?: boolean;
  /** Only an HTTP/2 stream has this. */
  readonly rstCode?: number;
  /** The HTTP/2 stream under a response. */
  readonly stream?: FullWritable;
  /** `"fs"` for standard output or error when that is a file or a device, whose descriptor is `fd`. */
  readonly _type?: string;
  readonly fd?: number;
}

/** How often to look for a change that a stream may not announce. */
const POLL_MS = 10;

/**
 * Like `pipeline`, this goes by the result of `write` and by events, since middleware such as
 * Express's `compression` drops callbacks. It heeds those that do come.
 */
function nodeSink(stream: FullWritable, owned: boolean): Sink {
  const http2 = [stream, stream.stream].find((one) => one?.rstCode !== undefined);
  const heard = { drains: 0, error: false, finish: false, close: false };
  let unanswered = 0;
  let hasWriteFailed = false;
  let isEnding = false;
  let failure: Error | undefined;
  const waiting: (() => void)[] = [];

  /** Has each wait look again, after a change or an error. */
  function wake(error?: Error | null): void {
    failure ??= error ?? undefined;
    for (const resolve of waiting.splice(0)) resolve();
  }
  /** Makes a listener or a callback. */
  const noting = (change: () => unknown) => (error?: Error | null) => {
    change();
    // The `close` of a socket passes a boolean, which is no error.
    wake(typeof error === "boolean" ? null : error);
  };
  const listeners = Object.entries({
    drain: noting(() => heard.drains++),
    error: noting(() => (heard.error = true)),
    finish: noting(() => (heard.finish = true)),
    close: noting(() => (heard.close = true)),
  });
  for (const [event, listener] of listeners) stream.on(event, listener);
  const stopListening = (): void => listeners.forEach((pair) => stream.off(...pair));
  const isEmpty = (): boolean => unanswered === 0 || stream.writableLength === 0;

  function check(): void {
    // An HTTP/2 stream whose client has left sends no event, or says only that it has finished.
    const isCut = (http2?.closed && !http2.writableFinished) || (heard.close && !heard.finish);
    const isOver = stream.destroyed || stream.writableEnded || heard.finish || http2?.closed;
    failure ??= stream.errored ?? (isCut || (isOver && !isEnding) ? closedEarly() : undefined);
    if (failure) throw failure;
  }

  /** `mayBeSilent` is for a change that the stream may not announce. */
  async function until(isDone: () => boolean, mayBeSilent = false): Promise<void> {
    // A corked stream would keep us waiting for ever.
    for (let corks = stream.writableCorked ?? 0; corks > 0; corks--) stream.uncork?.();
    const timer = mayBeSilent || http2 ? setInterval(wake, POLL_MS) : undefined;
    try {
      for (check(); !isDone(); check()) await new Promise<void>((resolve) => waiting.push(resolve));
    } finally {
      clearInterval(timer);
    }
  }

  return {
    async write(block) {
      check();
      // Node ignores a short write to redirected output, as a disk that fills makes. So go past it.
      if (stream._type === "fs") return until(isEmpty).then(() => writeInFull(stream.fd!, block));
      const { drains } = heard;
      unanswered++;
      const wantsMore = stream.write(block, (error) => {
        unanswered--;
        hasWriteFailed ||= Boolean(error);
        wake(error);
      });
      if (wantsMore !== true) await until(() => unanswered === 0 || heard.drains > drains);
    },
    async flush() {
      check();
      // The flush of gzip calls back. That of middleware takes no callback.
      let isFlushed = !stream.flush?.length;
      stream.flush?.(noting(() => (isFlushed = true)));
      await until(() => isFlushed && isEmpty(), true);
    },
    async close() {
      check();
      if (!owned) return until(isEmpty, true).then(stopListening);
      isEnding = true;
      // Middleware would take a callback for a last chunk. A home-made stream may have no events.
      if (stream.writableEnded !== undefined) stream.end();
      else stream.end(noting(() => (heard.finish = true)));
      await until(() => heard.finish);
      // A file stream syncs and closes its file after `finish`, and either may fail.
      await until(() => !stream.destroyed || heard.close || stream.closed !== false, true);
      stopListening();
    },
    abort(reason) {
      wake((reason ?? new TiogaError("ABORTED", "The sink was aborted")) as Error);
      stopListening();
      // An error that the writer reports may have its event still to come, which would crash the
      // process. Any other error of a borrowed stream is for its owner to hear.
      const ignoreOnce = (): void => void stream.off("error", ignoreOnce);
      const isErrorDue = !heard.error && (hasWriteFailed || stream.errored);
      if (owned || isErrorDue) stream.on("error", ignoreOnce);
      if (owned) stream.destroy?.();
    },
  };
}
