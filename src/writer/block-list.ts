import { releaseBlock, takeBlock } from "./block-pool.js";
import type { BlockQueue } from "./block-queue.js";
import type { Scratch, Sink } from "./sink.js";

/** A list overflows after this many bytes, far more than any real document has. */
const MAX_HELD_BYTES = 8 * 1024 * 1024;

/**
 * The full blocks of a channel that comes after the data, kept until `close`. The first stay in
 * memory, and the rest go to the sink's scratch storage if it offers any. They go by way of the
 * queue, so that `ready` waits for them and a failure there is a failure like any other.
 */
export class BlockList {
  private held: Uint8Array[] = [];
  private scratch: Promise<Scratch | undefined> | undefined;
  private blocksInScratch = 0;

  constructor(
    private readonly sink: Sink,
    private readonly queue: BlockQueue,
    private readonly blockSize: number,
  ) {}

  push(block: Uint8Array): void {
    const isFull = this.held.length * this.blockSize >= MAX_HELD_BYTES;
    if (isFull && typeof this.sink.openScratch === "function") {
      this.queue.pushTask(() => this.overflow(block));
    } else {
      this.held.push(block);
      this.queue.noteWork();
    }
  }

  /** Queues all the blocks for the sink. */
  drain(): void {
    if (this.held.length === 0) return;
    this.queue.pushTask(async () => {
      for (let block, held = this.held.reverse(); (block = held.pop());) {
        await this.queue.deliver(block);
      }
      const scratch = await this.scratch;
      for (let index = 0; index < this.blocksInScratch; index++) {
        const block = takeBlock(this.blockSize);
        await scratch!.read(block, index * this.blockSize);
        await this.queue.deliver(block);
      }
      await this.release();
    });
  }

  /** Drops the blocks, and closes the scratch storage. */
  async release(): Promise<void> {
    const { scratch } = this;
    this.scratch = undefined;
    this.held.length = this.blocksInScratch = 0;
    await (await scratch)?.close();
  }

  private async overflow(block: Uint8Array): Promise<void> {
    const scratch = await (this.scratch ??= Promise.resolve(this.sink.openScratch!()));
    if (this.queue.failed) return;
    if (!scratch) return void this.held.push(block);
    this.blocksInScratch++;
    await scratch.write(block);
    releaseBlock(block);
  }
}
