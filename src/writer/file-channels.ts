// The three channels of a file, and the order in which their blocks reach the queue. Data comes
// first in the file, so its blocks go at once. Comments and control wait in lists until the end.

import { TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { PageChecksums } from "../format/bytes/checksums.js";
import { encodeFileProps, type FileProps } from "../format/file-props.js";
import type { Landmarks } from "../format/symbol-table.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
import { releaseBlock, takeBlock, WRITER_CLOSED, type BlockQueue } from "./block-queue.js";
import { BlockChannel } from "./channel.js";
import { appendFraming, fileTooLarge, type WriteResult } from "./framing.js";
import { channelBuffers } from "./node-encoder.js";
import type { Scratch } from "./sink.js";

const PARTS = ["data", "comments", "control"] as const;

export class FileChannels {
  readonly data: BlockChannel;
  readonly comments: BlockChannel;
  readonly control: BlockChannel;
  private readonly lists: Record<"comments" | "control", BlockList>;
  private readonly checksums: Partial<Record<(typeof PARTS)[number], PageChecksums>>;

  /** With no `dialect` the file is its data alone. Only tioga2 can be sealed with checksums. */
  constructor(
    private readonly queue: BlockQueue,
    private readonly dialect: Dialect | undefined,
    isSealed: boolean,
  ) {
    const lists = (this.lists = { comments: new BlockList(queue), control: new BlockList(queue) });
    queue.onFailure = () => this.releaseLists();
    this.checksums = isSealed ? { data: new PageChecksums(), control: new PageChecksums() } : {};
    [this.data, this.comments, this.control] = PARTS.map((part) => {
      const destination = part === "data" ? queue : lists[part];
      return new BlockChannel(queue.blockSize, (block) => {
        const length = this.data.length + this.comments.length + this.control.length;
        if (dialect && length > MAX_FILE_LENGTH) void queue.fail(fileTooLarge());
        if (queue.failed) return;
        this.checksums[part]?.add(block);
        destination.push(block);
      });
    });
    if (!dialect) this.control.close("This writer has no control channel");
    if (dialect !== "classic") {
      this.comments.close("Only a classic writer with a control channel has a comment channel");
    }
  }

  /** Refuses further writes, and gives each channel's bytes that have not filled a block. */
  close(): Uint8Array[] {
    return PARTS.map((part) => this[part].close(WRITER_CLOSED));
  }

  /** Queues the rest of the data, and nothing after it. */
  finishText(props: FileProps | undefined): WriteResult {
    const [lastData] = this.close();
    if (encodeFileProps(props)) {
      throw new TiogaError("BAD_ARGUMENT", "A text-only file can't hold file properties");
    }
    this.queue.push(lastData);
    this.queue.push(() => this.releaseLists());
    return { dataLength: this.data.length, fileLength: this.data.length };
  }

  /** Queues the rest of the file. A sealed one has `landmarks` in its symbol table. */
  finish(props: FileProps | undefined, landmarks: Landmarks): WriteResult {
    if (!this.dialect) return this.finishText(props);
    const rests = this.close();
    const sums = PARTS.flatMap((part, at) => this.checksums[part]?.add(rests[at]).sums ?? []);
    const symbols = this.checksums.data && { sums, landmarks: () => landmarks };
    const [data, comments, control] = PARTS.map((part) => this[part].length);
    const framing = channelBuffers();
    const sizes = appendFraming(this.dialect, { data, comments, control, props, symbols }, framing);

    // Neighbouring pieces are joined, so that a small file is one write.
    const pieces: Uint8Array[] = [];
    for (const [at, part] of PARTS.entries()) {
      if (part !== "data" && !this.lists[part].isEmpty) {
        this.queue.push(concatBytes(pieces.splice(0)));
        this.queue.push(() => this.lists[part].deliver());
      }
      pieces.push(rests[at], framing[part].view());
    }
    this.queue.push(concatBytes(pieces));
    return sizes;
  }

  private async releaseLists(): Promise<void> {
    await Promise.allSettled([this.lists.comments.release(), this.lists.control.release()]);
  }
}

/** A list overflows after this many bytes, far more than any real document has. */
const MAX_HELD_BYTES = 8 * 1024 * 1024;

/**
 * The full blocks of a channel that comes after the data. The first stay in memory, and the rest
 * go to the sink's scratch storage if it offers any. They go by way of the queue, so that `ready`
 * waits for them and a failure there is a failure like any other.
 */
class BlockList {
  private readonly held: Uint8Array[] = [];
  private scratch: Promise<Scratch | undefined> | undefined;
  private blocksInScratch = 0;

  constructor(private readonly queue: BlockQueue) {}

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  push(block: Uint8Array): void {
    const { queue } = this;
    const isFull = this.held.length * queue.blockSize >= MAX_HELD_BYTES;
    if (isFull && queue.sink.openScratch) return queue.push(() => this.overflow(block));
    this.held.push(block);
    queue.noteWork();
  }

  /** A task for the queue, which hands every block to the sink. */
  async deliver(): Promise<void> {
    const { queue } = this;
    for (let block, held = this.held.reverse(); (block = held.pop());) await queue.deliver(block);
    const scratch = await this.scratch;
    for (let index = 0; index < this.blocksInScratch; index++) {
      const block = takeBlock(queue.blockSize);
      await scratch!.read(block, index * queue.blockSize);
      await queue.deliver(block);
    }
    await this.release();
  }

  /** Drops the blocks, and closes the scratch storage. */
  async release(): Promise<void> {
    const { scratch } = this;
    this.scratch = undefined;
    this.held.length = this.blocksInScratch = 0;
    await (await scratch)?.close();
  }

  private async overflow(block: Uint8Array): Promise<void> {
    const scratch = await (this.scratch ??= Promise.resolve(this.queue.sink.openScratch!()));
    if (this.queue.failed) return;
    if (!scratch) return void this.held.push(block);
    this.blocksInScratch++;
    await scratch.write(block);
    releaseBlock(block);
  }
}
