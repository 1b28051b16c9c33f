import { checkInteger, checkOptions, quote, TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import { encodeFileProps } from "../format/file-props.js";
import type { SymbolTable } from "../format/symbol-table.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
import { BlockQueue } from "./block-queue.js";
import { BlockChannel, type Channel } from "./channel.js";
import { checkDialect, fileTooLarge, frame, type WriteResult } from "./framing.js";
import type { Sink } from "./sink.js";

/** What both writers take. */
export interface WriterOptions {
  /** Default `"tioga2"`. */
  dialect?: Dialect;
  /** Bytes in a block. Default 262,144. Smaller blocks reach the sink sooner, at more calls. */
  blockSize?: number;
  /** Full data blocks that may wait for the sink before `ready` holds back. Default 4. */
  queueBlocks?: number;
}

/** Options of a {@link FileWriter}. */
export interface FileWriterOptions extends WriterOptions {
  /** Default true. A writer with no control channel writes its data and nothing else. */
  control?: boolean;
}

/** Options of {@link FileWriter.close}. */
export interface CloseOptions {
  /** Writes the data alone: no pad, comments, control or trailer. Default false. */
  textOnly?: boolean;
  /** File properties, which only tioga2 can hold. */
  props?: Record<string, unknown>;
  /** @internal */
  symbols?: SymbolTable;
}

const CLOSED = "The writer has been closed or aborted";

/**
 * Writes a Tioga container from channels of raw bytes. Data comes first in the file, so its full
 * blocks go through a queue to a consumer while the producer goes on. The other channels' blocks
 * wait in lists until `close` puts them behind the data, with the trailer.
 *
 * Writes are synchronous. Await `ready` now and then to bound memory and to learn of a failure.
 */
export class FileWriter {
  /** The front of the file. */
  readonly data: Channel;
  /** Classic only: the text of comments. Held in memory until `close`. */
  readonly comments: Channel;
  /** Held in memory until `close`. */
  readonly control: Channel;

  private readonly dialect: Dialect;
  private readonly hasControl: boolean;
  private readonly queue: BlockQueue;
  private readonly channels: BlockChannel[];
  private readonly commentBlocks: Uint8Array[] = [];
  private readonly controlBlocks: Uint8Array[] = [];
  private state: "open" | "closing" | "ended" = "open";

  constructor(sink: Sink, options: FileWriterOptions = {}) {
    checkSink(sink);
    checkOptions(options);
    const blockSize = checkInteger("blockSize", options.blockSize ?? 256 * 1024, 1);
    const queueBlocks = checkInteger("queueBlocks", options.queueBlocks ?? 4, 1);
    this.dialect = checkDialect(options.dialect ?? "tioga2");
    this.hasControl = options.control ?? true;
    this.queue = new BlockQueue(sink, queueBlocks, blockSize);

    const channelTo = (destination: { push(block: Uint8Array): unknown }): BlockChannel =>
      new BlockChannel(blockSize, (block) => {
        if (this.isTooLarge()) void this.queue.fail(fileTooLarge());
        if (!this.queue.failed) destination.push(block);
      });
    this.channels = [this.queue, this.commentBlocks, this.controlBlocks].map(channelTo);
    const [, comments, control] = ([this.data, this.comments, this.control] = this.channels);
    if (!this.hasControl) control.close("This writer has no control channel");
    if (!this.hasControl || this.dialect !== "classic") {
      comments.close("Only a classic writer with a control channel has a comment channel");
    }
  }

  /** Resolves when the queue has room, and rejects once the sink has failed. */
  get ready(): Promise<void> {
    return this.queue.ready;
  }

  /** Finishes the file and closes the sink. When it rejects, the sink has been aborted. */
  async close(options: CloseOptions = {}): Promise<WriteResult> {
    if (this.state !== "open") throw new TiogaError("CLOSED", CLOSED);
    this.state = "closing";
    try {
      const result = this.queueTheRest(options);
      await this.queue.close();
      return result;
    } catch (error) {
      return await this.queue.fail(error);
    } finally {
      this.end();
    }
  }

  /** Gives up: a file sink keeps the old file. Does nothing once the writer has ended. */
  async abort(reason?: unknown): Promise<void> {
    if (this.state === "ended") return;
    this.end();
    const failure = reason ?? new TiogaError("ABORTED", "The writer was aborted");
    await this.queue.fail(failure).catch(() => {});
  }

  private queueTheRest({ textOnly, props, symbols }: CloseOptions): WriteResult {
    const [lastData, lastComments, lastControl] = this.channels.map((one) => one.close(CLOSED));
    const data = this.data.length;
    if (textOnly || !this.hasControl) {
      if (encodeFileProps(props)) {
        throw new TiogaError("BAD_ARGUMENT", "A text-only file can't hold file properties");
      }
      this.queue.push(lastData);
      return { dataLength: data, fileLength: data };
    }
    const { afterData, afterComments, afterControl, dataLength, fileLength } = frame(this.dialect, {
      data,
      comments: this.comments.length,
      control: this.control.length,
      props,
      symbols,
    });
    const rest = [
      [lastData, afterData],
      this.commentBlocks.splice(0),
      [lastComments, afterComments],
      this.controlBlocks.splice(0),
      [lastControl, afterControl],
    ];
    for (const block of rest.flat()) this.queue.push(block);
    return { dataLength, fileLength };
  }

  private isTooLarge(): boolean {
    const length = this.data.length + this.comments.length + this.control.length;
    return this.hasControl && length > MAX_FILE_LENGTH;
  }

  private end(): void {
    this.state = "ended";
    for (const channel of this.channels) channel.close(CLOSED);
    this.commentBlocks.length = this.controlBlocks.length = 0;
  }
}

function checkSink(sink: Sink): void {
  // A stream has these methods too, but they don't report when they are done.
  if (typeof sink?.write === "function" && typeof sink.close === "function" && !("pipe" in sink)) {
    return;
  }
  const found = sink instanceof Promise ? "a promise" : quote(sink);
  throw new TiogaError(
    "BAD_ARGUMENT",
    `The sink is ${found}; it must be ropeSink(), streamSink(stream), await fileSink(path) or a Sink`,
  );
}
