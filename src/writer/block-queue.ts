import { TiogaError } from "../document/error.js";
import { nextTurn } from "../document/streaming/signals.js";
import { releaseBlock } from "./block-pool.js";
import { Latch } from "./latch.js";
import type { Sink } from "./sink.js";

/** What `ready` is when there is nothing to wait for. */
export const READY = Promise.resolve();

/** Other work for the consumer, which takes its turn among the blocks. */
type Task = () => Promise<void>;

/** A promise with its controls. Nobody need be waiting when it is rejected. */
class Deferred {
  resolve!: () => void;
  reject!: (reason: unknown) => void;
  readonly promise = new Promise<void>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });

  constructor() {
    this.promise.catch(() => {});
  }
}

/**
 * The queue between a producer and its sink, with the consumer that empties it. `push` never
 * blocks: the bound holds as far as the producer awaits `ready`. The first failure is final. It
 * aborts the sink, rejects every wait, and makes later blocks fall away.
 */
export class BlockQueue {
  private blocks: (Uint8Array | Task | undefined)[] = [];
  /** The index of the block that the sink has, or gets next. */
  private head = 0;
  private consuming = false;
  private pushedThisTurn = false;
  private room: Deferred | undefined;
  /** Those who wait for the consumer to reach a place in the queue. */
  private readonly marks = new Set<Deferred>();
  private readonly latch = new Latch((reason) => this.giveUp(reason));

  constructor(
    private readonly sink: Sink,
    private readonly capacity: number,
    private readonly blockSize: number,
    /** Frees what the producer holds. The failure is told when it has settled. */
    private readonly onFailure: () => Promise<unknown>,
  ) {}

  get failed(): boolean {
    return this.latch.failed;
  }

  get ready(): Promise<void> {
    if (this.failed) return this.failure;
    if (this.blocks.length - this.head > this.capacity) {
      return (this.room ??= new Deferred()).promise;
    }
    if (!this.pushedThisTurn) return READY;
    // A producer that only awaits settled promises would keep all I/O from finishing.
    const room = (this.room ??= new Deferred());
    this.pushedThisTurn = false;
    nextTurn(() => this.wakeProducer());
    return room.promise;
  }

  push(block: Uint8Array): void {
    if (block.length > 0) this.enqueue(block);
  }

  pushTask(task: Task): void {
    this.enqueue(task);
  }

  /** Learns of a block that went elsewhere, so that `ready` still lets timers and signals run. */
  noteWork(): void {
    this.pushedThisTurn = true;
  }

  /** For a task: hands a block to the sink now. */
  async deliver(block: Uint8Array): Promise<void> {
    this.latch.check();
    await this.sink.write(block);
    this.latch.check();
    this.recycle(block);
  }

  /** Resolves when the sink has every block so far, and has flushed. It need not be awaited. */
  flush(): Promise<void> {
    return this.after(() => this.sink.flush?.());
  }

  /** Closes the sink when it has every block. */
  async close(): Promise<void> {
    if (this.consuming) await this.after(() => {});
    try {
      this.latch.check();
      await this.sink.close();
    } catch (error) {
      return this.fail(error);
    }
  }

  fail(given: unknown): Promise<never> {
    const reason = given ?? new TiogaError("ABORTED", "The sink failed, and gave no reason");
    const failure = this.latch.reject(reason);
    failure.catch((first: unknown) => {
      for (const waiter of [this.room, ...this.marks]) waiter?.reject(first);
    });
    return failure;
  }

  private giveUp(reason: unknown): Promise<unknown> {
    this.blocks = [];
    this.head = 0;
    return Promise.allSettled([(async () => this.sink.abort?.(reason))(), this.onFailure()]);
  }

  /** Does `action` in its turn, and resolves when it is done. */
  private after(action: () => void | Promise<void>): Promise<void> {
    if (this.failed) return this.failure;
    const mark = new Deferred();
    this.marks.add(mark);
    this.enqueue(async () => {
      await action();
      this.latch.check();
      this.marks.delete(mark);
      mark.resolve();
    });
    return mark.promise;
  }

  /** Rejects with the first error, once the sink has been aborted. */
  private get failure(): Promise<never> {
    return this.fail(undefined);
  }

  private enqueue(item: Uint8Array | Task): void {
    if (this.failed) return;
    this.blocks.push(item);
    this.noteWork();
    if (!this.consuming) void this.consume();
  }

  private recycle(block: Uint8Array): void {
    if (this.sink.releasesBlocks && block.length === this.blockSize) releaseBlock(block);
  }

  private async consume(): Promise<void> {
    this.consuming = true;
    try {
      while (this.head < this.blocks.length) {
        const item = this.blocks[this.head]!;
        const writing = typeof item === "function" ? item() : this.sink.write(item);
        if (writing) await writing;
        if (this.failed) return;
        if (typeof item !== "function") this.recycle(item);
        this.dropHead();
        this.wakeProducer();
      }
      this.consuming = false;
    } catch (error) {
      void this.fail(error);
    }
  }

  /** `shift` would copy a long queue each time. */
  private dropHead(): void {
    this.blocks[this.head++] = undefined;
    if (this.head * 2 < this.blocks.length) return;
    this.blocks = this.blocks.slice(this.head);
    this.head = 0;
  }

  private wakeProducer(): void {
    if (this.failed || !this.room || this.blocks.length - this.head > this.capacity) return;
    this.room.resolve();
    this.room = undefined;
  }
}
