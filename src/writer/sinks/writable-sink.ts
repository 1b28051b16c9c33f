import { TiogaError } from "../../document/error.js";
import { Latch } from "../latch.js";
import type { Sink } from "../sink.js";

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
  flush?(callback: () => void): unknown;
  readonly writableCorked?: number;
  readonly writableEnded?: boolean;
  readonly writableLength?: number;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: Error | null;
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
  private readonly waiting = new Set<() => void>();
  private readonly latch = new Latch(() => this.note());
  private unanswered = 0;
  private drains = 0;
  private ending = false;
  private finished = false;
  private closed = false;

  private readonly listeners = {
    error: (error?: Error) => this.fail(error ?? closedEarly()),
    drain: () => this.note(() => this.drains++),
    finish: () => this.note(() => (this.finished = true)),
    close: () => (this.finished ? this.note(() => (this.closed = true)) : this.fail(closedEarly())),
  };

  constructor(
    stream: NodeWritable,
    private readonly owned: boolean,
  ) {
    this.stream = stream;
    for (const [event, listener] of Object.entries(this.listeners)) this.stream.on(event, listener);
  }

  async write(block: Uint8Array): Promise<void> {
    this.check();
    const { drains } = this;
    this.unanswered++;
    const wantsMore = this.stream.write(block, (error) => {
      if (error) this.fail(error);
      else this.note(() => this.unanswered--);
    });
    if (wantsMore !== true) await this.until(() => this.unanswered === 0 || this.drains > drains);
  }

  async flush(): Promise<void> {
    const { stream } = this;
    this.check();
    // That of gzip calls back. That of middleware takes no callback.
    let flushed = !stream.flush?.length;
    stream.flush?.(() => this.note(() => (flushed = true)));
    await this.polling(() => flushed && this.isEmpty);
  }

  async close(): Promise<void> {
    this.check();
    if (this.owned) await this.end();
    else await this.polling(() => this.isEmpty);
    this.stopListening("error", "drain", "finish", "close");
  }

  abort(reason: unknown): void {
    this.fail(reason ?? new TiogaError("ABORTED", "The sink was aborted"));
    // The error listener stays: the event comes after the callback, and would crash the process.
    this.stopListening("drain", "finish", "close");
    if (this.owned) this.stream.destroy?.();
  }

  private get isEmpty(): boolean {
    return this.unanswered === 0 || this.stream.writableLength === 0;
  }

  private async end(): Promise<void> {
    const { stream } = this;
    this.ending = true;
    // Middleware takes a callback for a last chunk. A stand-in for a stream may have no events.
    if (stream.writableEnded !== undefined) stream.end();
    else stream.end((error) => (error ? this.fail(error) : this.listeners.finish()));
    await this.until(() => this.finished);
    // A file stream syncs and closes its file after `finish`, and either may fail.
    await this.polling(() => !stream.destroyed || this.closed || stream.closed !== false);
  }

  private async polling(isDone: () => boolean): Promise<void> {
    const timer = setInterval(() => this.note(), POLL_MS);
    await this.until(isDone).finally(() => clearInterval(timer));
  }

  private async until(isDone: () => boolean): Promise<void> {
    // A corked stream would keep us waiting for ever.
    for (let corks = this.stream.writableCorked ?? 0; corks > 0; corks--) this.stream.uncork?.();
    for (;;) {
      this.check();
      if (isDone()) return;
      await new Promise<void>((resolve) => this.waiting.add(resolve));
    }
  }

  private check(): void {
    const { errored, destroyed, writableEnded } = this.stream;
    if (errored) this.fail(errored);
    // An HTTP/2 response whose client has left says only that it has finished.
    if (!this.ending && (destroyed || writableEnded || this.finished)) this.fail(closedEarly());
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

  private stopListening(...events: (keyof WritableSink["listeners"])[]): void {
    for (const event of events) this.stream.off(event, this.listeners[event]);
  }
}

function closedEarly(): TiogaError {
  return new TiogaError("CLOSED", "The stream was closed before the file was whole");
}
