import { TiogaError } from "../../document/error.js";
import { Latch } from "../latch.js";
import type { Sink } from "../sink.js";
import { isRedirected, writeInFull } from "./standard-output.js";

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
}

/** How often to look for a change that a stream may not announce. */
const POLL_MS = 10;

/** Its methods need no `this`, so that a copy made by spreading is a sink too. */
export function writableSink(stream: NodeWritable, owned: boolean): Sink {
  const sink = new WritableSink(stream, owned);
  return {
    write: (block) => sink.write(block),
    flush: () => sink.flush(),
    close: () => sink.close(),
    abort: (reason) => sink.abort(reason),
  };
}

/**
 * A sink over a Node stream. Like `pipeline` it goes by the result of `write` and by events, since
 * middleware such as Express's `compression` drops callbacks. It heeds those that do come.
 */
class WritableSink implements Sink {
  private readonly stream: FullWritable;
  private readonly http2: FullWritable | undefined;
  private readonly waiting = new Set<() => void>();
  private readonly latch = new Latch(() => this.note());
  private unanswered = 0;
  private drains = 0;
  /** The events that the stream has sent. */
  private readonly heard = { error: false, finish: false, close: false };
  private aWriteFailed = false;

  private readonly listeners = {
    error: (error?: Error) => {
      this.heard.error = true;
      this.fail(error ?? closedEarly());
    },
    drain: () => this.note(() => this.drains++),
    finish: () => this.note(() => (this.heard.finish = true)),
    close: () =>
      this.heard.finish ? this.note(() => (this.heard.close = true)) : this.fail(closedEarly()),
  };

  constructor(
    stream: NodeWritable,
    private readonly owned: boolean,
  ) {
    this.stream = stream;
    this.http2 = [this.stream, this.stream.stream].find((one) => one?.rstCode !== undefined);
    for (const [event, listener] of Object.entries(this.listeners)) this.stream.on(event, listener);
  }

  async write(block: Uint8Array): Promise<void> {
    this.checkOpen();
    if (isRedirected(this.stream)) {
      this.uncork();
      return writeInFull(this.stream, block).catch((error: unknown) => this.latch.reject(error));
    }
    const { drains } = this;
    this.unanswered++;
    const wantsMore = this.stream.write(block, (error) => {
      if (!error) return this.note(() => this.unanswered--);
      this.aWriteFailed = true;
      this.fail(error);
    });
    if (wantsMore !== true) await this.until(() => this.unanswered === 0 || this.drains > drains);
  }

  async flush(): Promise<void> {
    const { stream } = this;
    this.checkOpen();
    // That of gzip calls back. That of middleware takes no callback.
    let flushed = !stream.flush?.length;
    stream.flush?.((error) => (error ? this.fail(error) : this.note(() => (flushed = true))));
    await this.until(() => flushed && this.isEmpty, true);
  }

  async close(): Promise<void> {
    this.checkOpen();
    this.latch.close();
    if (this.owned) await this.end();
    else await this.until(() => this.isEmpty, true);
    this.stopListening();
  }

  abort(reason: unknown): void {
    const { stream } = this;
    this.fail(reason ?? new TiogaError("ABORTED", "The sink was aborted"));
    this.stopListening();
    // An error that the writer reports may have its event still to come, which would crash the
    // process. Any other error of a borrowed stream is for its owner to hear.
    const isErrorDue = !this.heard.error && (this.aWriteFailed || stream.errored);
    if (this.owned || isErrorDue) ignoreNextError(stream);
    if (this.owned) stream.destroy?.();
  }

  private get isEmpty(): boolean {
    return this.unanswered === 0 || this.stream.writableLength === 0;
  }

  private async end(): Promise<void> {
    const { stream, heard } = this;
    // Middleware takes a callback for a last chunk. A stand-in for a stream may have no events.
    if (stream.writableEnded !== undefined) stream.end();
    else stream.end((error) => (error ? this.fail(error) : this.listeners.finish()));
    await this.until(() => heard.finish);
    // A file stream syncs and closes its file after `finish`, and either may fail.
    await this.until(() => !stream.destroyed || heard.close || stream.closed !== false, true);
  }

  /** `mayBeSilent` is for a change that the stream may not announce. */
  private async until(isDone: () => boolean, mayBeSilent = false): Promise<void> {
    this.uncork();
    const timer = mayBeSilent || this.http2 ? setInterval(() => this.poll(), POLL_MS) : undefined;
    try {
      for (this.check(); !isDone(); this.check()) {
        await new Promise<void>((resolve) => this.waiting.add(resolve));
      }
    } finally {
      clearInterval(timer);
    }
  }

  /** A corked stream would keep us waiting for ever. */
  private uncork(): void {
    for (let corks = this.stream.writableCorked ?? 0; corks > 0; corks--) this.stream.uncork?.();
  }

  /** An HTTP/2 stream that its peer resets with no error answers no more writes, and sends no event. */
  private poll(): void {
    if (this.http2?.closed && !this.http2.writableFinished) this.fail(closedEarly());
    else this.note();
  }

  private checkOpen(): void {
    this.check();
    this.latch.checkOpen("The stream's sink is closed");
  }

  private check(): void {
    const { errored, destroyed, writableEnded } = this.stream;
    if (errored) this.fail(errored);
    const isEnding = this.owned && this.latch.closed;
    // An HTTP/2 response whose client has left says only that it has finished.
    const isOver = destroyed || writableEnded || this.heard.finish || this.http2?.closed;
    if (isOver && !isEnding) this.fail(closedEarly());
    this.latch.check();
  }

  private fail(error: unknown): void {
    void this.latch.fail(error);
  }

  /** Makes a change, and has each wait look again. */
  private note(change?: () => unknown): void {
    change?.();
    for (const wake of this.waiting) wake();
    this.waiting.clear();
  }

  private stopListening(): void {
    for (const [event, listener] of Object.entries(this.listeners)) {
      this.stream.off(event, listener);
    }
  }
}

function ignoreNextError(stream: NodeWritable): void {
  const ignore = (): void => void stream.off("error", ignore);
  stream.on("error", ignore);
}

function closedEarly(): TiogaError {
  return new TiogaError("CLOSED", "The stream was closed before the file was whole");
}
