import { releaseBlock } from "./block-pool.js";
import type { Sink } from "./sink.js";

const READY = Promise.resolve();

/** A promise with its controls. Nobody need be waiting when it is rejected. */
class Signal {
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
  private blocks: (Uint8Array | undefined)[] = [];
  /** The index of the block that the sink has, or gets next. */
  private head = 0;
  private consuming = false;
  private pushedThisTurn = false;
  private room: Signal | undefined;
  private empty: Signal | undefined;
  /** Rejects with the failure, once the sink has been aborted. */
  private failure: Promise<never> | undefined;

  constructor(
    private readonly sink: Sink,
    private readonly capacity: number,
    private readonly blockSize: number,
  ) {}

  get failed(): boolean {
    return this.failure !== undefined;
  }

  get ready(): Promise<void> {
    if (this.failure) return this.failure;
    if (this.blocks.length - this.head > this.capacity) return (this.room ??= new Signal()).promise;
    if (!this.pushedThisTurn) return READY;
    // A producer that only awaits settled promises would keep all I/O from finishing.
    const room = (this.room ??= new Signal());
    this.pushedThisTurn = false;
    nextTurn(() => this.wakeProducer());
    return room.promise;
  }

  push(block: Uint8Array): void {
    if (this.failure || block.length === 0) return;
    this.blocks.push(block);
    this.pushedThisTurn = true;
    if (!this.consuming) void this.consume();
  }

  /** Joins the consumer, then closes the sink. */
  async close(): Promise<void> {
    if (this.consuming && !this.failure) await (this.empty = new Signal()).promise;
    if (this.failure) return this.failure;
    try {
      await this.sink.close();
    } catch (error) {
      return this.fail(error);
    }
  }

  fail(reason: unknown): Promise<never> {
    if (this.failure) return this.failure;
    this.blocks = [];
    this.head = 0;
    // The first failure is the one to report, whatever aborting may add.
    const aborted = (async () => this.sink.abort?.(reason))().catch(() => {});
    this.failure = aborted.then(() => Promise.reject(reason));
    this.failure.catch(() => {
      this.room?.reject(reason);
      this.empty?.reject(reason);
    });
    return this.failure;
  }

  private async consume(): Promise<void> {
    this.consuming = true;
    try {
      while (this.head < this.blocks.length) {
        const block = this.blocks[this.head]!;
        const writing = this.sink.write(block);
        if (writing) await writing;
        if (this.failure) return;
        if (this.sink.releasesBlocks && block.length === this.blockSize) releaseBlock(block);
        this.dropHead();
        this.wakeProducer();
      }
      this.consuming = false;
      this.empty?.resolve();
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
    if (this.failure || !this.room || this.blocks.length - this.head > this.capacity) return;
    this.room.resolve();
    this.room = undefined;
  }
}

/** Browsers have no `setImmediate`, and slow down timers. */
function nextTurn(callback: () => void): void {
  if (typeof setImmediate === "function") return void setImmediate(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}
