// The block queue: the one place where a writer's bytes wait for their sink, and the one place
// that knows whether the writer is open, closed or has failed.

import { checkInteger, checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { checkSignal, nextTurn, onAbort } from "../document/streaming/signals.js";
import type { WriterOptions } from "./file-writer.js";
import { checkSink, type Sink } from "./sink.js";

export const WRITER_CLOSED = "The writer has been closed or aborted";

/** What `ready` is when there is nothing to wait for. */
export const READY = Promise.resolve();

/** Other work for the consumer, which takes its turn among the blocks. */
type Task = () => Promise<void>;

/**
 * The queue between a producer and its sink, with the consumer that empties it. `push` never
 * blocks: the bound holds as far as the producer awaits `ready`. The first failure is final. It
 * aborts the sink, rejects every wait, and makes later blocks fall away.
 */
export class BlockQueue {
  readonly blockSize: number;
  /** Frees what the producer holds after a failure, which is reported once this has settled. */
  onFailure: (() => unknown) | undefined;
  /** Whether the producer has been told how the writing ended, whether well or badly. */
  isOutcomeKnown = false;
  onOutcomeKnown: (() => void) | undefined;

  private readonly capacity: number;
  /** In order, from the one that the sink has. An array's `shift` would copy a long queue. */
  private readonly items = new Set<Uint8Array | Task>();
  private isConsuming = false;
  private hasWorkedThisTurn = false;
  /** The producer's wait for room in the queue. */
  private room: Promise<void> | undefined;
  private wakeProducer: (() => void) | undefined;
  private readonly waiters = new Set<() => void>();
  private readonly stopWatching: (() => void) | undefined;

  private state: "open" | "closed" | "finished" = "open";
  private closing: Promise<unknown> | undefined;
  private error: unknown;
  /** Rejects with `error` once the sink has been aborted. */
  private failure: Promise<never> | undefined;

  /** If it throws, it has aborted the sink. */
  constructor(
    readonly sink: Sink,
    options: WriterOptions,
  ) {
    checkSink(sink);
    this.failOnThrow(() => checkOptions(options));
    const { blockSize, queueBlocks, signal } = options;
    this.blockSize = this.failOnThrow(() => checkInteger("blockSize", blockSize ?? 256 * 1024, 1));
    this.capacity = this.failOnThrow(() => checkInteger("queueBlocks", queueBlocks ?? 4, 1));
    this.failOnThrow(() => checkSignal(signal));
    this.stopWatching = onAbort(signal, (reason) => void this.report(reason));
  }

  get failed(): boolean {
    return this.error !== undefined;
  }

  get ready(): Promise<void> {
    if (this.failed) return this.report(this.error);
    if (!this.isFull && !this.hasWorkedThisTurn) return READY;
    // A producer that only awaits settled promises would keep all I/O from finishing.
    if (!this.isFull) nextTurn(() => this.offerRoom());
    this.hasWorkedThisTurn = false;
    return (this.room ??= this.unlessFailed(new Promise((wake) => (this.wakeProducer = wake))));
  }

  /** The blocks that the sink has not finished with, in order. */
  get pendingBlocks(): Uint8Array[] {
    return [...this.items].filter((item) => typeof item === "object");
  }

  get isOpen(): boolean {
    return this.state === "open";
  }

  /** Throws `CLOSED` once `close` or `abort` has been called. */
  checkOpen(): void {
    if (!this.isOpen) throw new TiogaError("CLOSED", WRITER_CLOSED);
  }

  /** Throws the first error, if there has been one. */
  throwIfFailed(): void {
    if (!this.failed) return;
    this.noteOutcome();
    throw this.error;
  }

  push(item: Uint8Array | Task): void {
    if (this.failed || (typeof item !== "function" && item.length === 0)) return;
    this.items.add(item);
    this.noteWork();
    if (!this.isConsuming) void this.consume();
  }

  /** Learns of a block that went elsewhere, so that `ready` still lets timers and signals run. */
  noteWork(): void {
    this.hasWorkedThisTurn = true;
  }

  /** For a task: hands a block to the sink now. */
  async deliver(block: Uint8Array): Promise<void> {
    this.throwIfFailed();
    await this.sink.write(block);
    this.throwIfFailed();
    this.recycle(block);
  }

  /** Resolves when the sink has every block so far, and has flushed. It need not be awaited. */
  flush(): Promise<void> {
    return this.inTurn(() => this.sink.flush?.());
  }

  /** Closes the sink once it has every block. `pushTheRest` gives the last ones, and the result. */
  async close<Result>(pushTheRest: () => Result): Promise<Result> {
    this.checkOpen();
    this.state = "closed";
    try {
      const result = pushTheRest();
      // A sink that closes before an abort is over has the whole file, and that is success.
      await (this.closing = this.inTurn(() => this.sink.close()));
      this.state = "finished";
      this.stopWatching?.();
      this.noteOutcome();
      return result;
    } catch (error) {
      return this.report(error);
    }
  }

  /** Does nothing once the file is whole. */
  async abort(reason?: unknown): Promise<void> {
    if (this.state === "finished") return;
    this.state = "closed";
    const error = reason ?? new TiogaError("ABORTED", "The writer was aborted");
    await this.report(error).catch(() => {});
  }

  /** Aborts, unless `close` has been called. */
  async dispose(): Promise<void> {
    await (this.closing?.catch(() => {}) ?? this.abort());
  }

  /** Aborts the sink, and then rejects with the first error. It need not be awaited. */
  fail(reason: unknown): Promise<never> {
    if (this.failure) return this.failure;
    this.error = reason ?? new TiogaError("ABORTED", "The sink failed, and gave no reason");
    this.items.clear();
    this.stopWatching?.();
    const aborting = (async () => this.sink.abort?.(this.error))();
    this.failure = Promise.allSettled([aborting, this.onFailure?.()]).then(() => {
      throw this.error;
    });
    this.failure.catch(() => this.waiters.forEach((giveUp) => giveUp()));
    return this.failure;
  }

  /** For a step that can't be tried again, as in a constructor, whose caller gets no writer. */
  failOnThrow<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      void this.fail(error);
      throw error;
    }
  }

  /** Settles as `work` does, unless the queue fails first. It need not be awaited. */
  unlessFailed<Result>(work: Promise<Result>): Promise<Result> {
    const result = new Promise<Result>((resolve, reject) => {
      const giveUp = (): void => resolve(this.report(this.error));
      if (this.failure) this.failure.catch(giveUp);
      else this.waiters.add(giveUp);
      void work.then(resolve, reject).then(() => this.waiters.delete(giveUp));
    });
    result.catch(() => {});
    return result;
  }

  /** A failure that the producer has caused, or is about to be given. */
  private report(reason: unknown): Promise<never> {
    this.noteOutcome();
    return this.fail(reason);
  }

  private noteOutcome(): void {
    this.isOutcomeKnown = true;
    this.onOutcomeKnown?.();
  }

  private get isFull(): boolean {
    return this.items.size > this.capacity;
  }

  /** Does `action` after all that is in the queue, and resolves when it is done. */
  private inTurn(action: () => void | Promise<void>): Promise<void> {
    return this.unlessFailed(new Promise((done) => this.push(async () => done(await action()))));
  }

  private async consume(): Promise<void> {
    this.isConsuming = true;
    try {
      for (const item of this.items) {
        const writing = typeof item === "function" ? item() : this.sink.write(item);
        if (writing) await writing;
        if (this.failed) return;
        if (typeof item !== "function") this.recycle(item);
        this.items.delete(item);
        this.offerRoom();
      }
      this.isConsuming = false;
    } catch (error) {
      void this.fail(error);
    }
  }

  private offerRoom(): void {
    if (this.failed || this.isFull) return;
    this.wakeProducer?.();
    this.room = this.wakeProducer = undefined;
  }

  private recycle(block: Uint8Array): void {
    if (this.sink.releasesBlocks && block.length === this.blockSize) releaseBlock(block);
  }
}

// Spare blocks, shared by all writers. Unlike the pool of 1983 it never makes a writer wait: when
// it has no block it makes one, so one stalled sink can't hold up the others.

const MAX_SPARE_BLOCKS = 16;
const MAX_SPARE_BLOCK_SIZE = 1024 * 1024;

const spare: Uint8Array[] = [];

export function takeBlock(size: number): Uint8Array {
  const block = spare.pop();
  return block?.length === size ? block : new Uint8Array(size);
}

/** Only for a block that nothing else can still hold. */
export function releaseBlock(block: Uint8Array): void {
  if (spare.length < MAX_SPARE_BLOCKS && block.length <= MAX_SPARE_BLOCK_SIZE) spare.push(block);
}
