import { checkInteger, checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import { asyncDispose, checkSignal, onAbort } from "../document/streaming/signals.js";
import { encodeFileProps } from "../format/file-props.js";
import type { SymbolTable } from "../format/symbol-table.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
import { BlockList } from "./block-list.js";
import { BlockQueue } from "./block-queue.js";
import { BlockChannel, type Channel } from "./channel.js";
import { checkDialect, fileTooLarge, frame, type WriteResult } from "./framing.js";
import { Latch, WRITER_CLOSED } from "./latch.js";
import { abortingOnThrow, type Sink } from "./sink.js";

/** What both writers take. */
export interface WriterOptions {
  /**
   * Default `"tioga2"`. `"plain"` is there so that any file's dialect can be passed on. With it,
   * `writeNodes` writes text when text can hold the document, and otherwise tioga2, as a
   * `DocumentWriter` always does. A `FileWriter` takes it only with `control: false`.
   */
  dialect?: Dialect | "plain" | undefined;
  /** Bytes in a block. Default 262,144. Smaller blocks reach the sink sooner, at more calls. */
  blockSize?: number | undefined;
  /** Full data blocks that may wait for the sink before `ready` holds back. Default 4. */
  queueBlocks?: number | undefined;
  /** Aborts the sink. `ready` and `close` then reject with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Options of a {@link FileWriter}. */
export interface FileWriterOptions extends WriterOptions {
  /** Default true. A writer with no control channel writes its data and nothing else. */
  control?: boolean | undefined;
}

/** Options of {@link FileWriter.close}. */
export interface CloseOptions {
  /** Writes the data alone: no pad, comments, control or trailer. Default false. */
  textOnly?: boolean | undefined;
  /** File properties, which only tioga2 can hold. */
  props?: Record<string, unknown> | undefined;
  /** @internal */
  symbols?: SymbolTable;
}

/**
 * Writes a Tioga container from channels of raw bytes. Data comes first in the file, so its full
 * blocks go through a queue to a consumer while the producer goes on. The other channels' blocks
 * wait in lists, which overflow into any scratch storage that the sink offers, until `close` puts
 * them behind the data, with the trailer.
 *
 * Writes are synchronous. Await `ready` now and then to bound memory and to learn of a failure.
 *
 * Its file has no checksums, in either dialect, so damage to the channels' bytes goes unnoticed.
 * Those of a tioga2 document come from {@link DocumentWriter} and {@link writeDocument}.
 */
export class FileWriter {
  /** The front of the file. */
  readonly data: Channel;
  /** Classic only: the text of comments. Held back until `close`. */
  readonly comments: Channel;
  /** Held back until `close`. */
  readonly control: Channel;
  /**
   * Called when the writer has failed or finished, for its owner to let go of a timer.
   *
   * @internal
   */
  onRelease: (() => void) | undefined;

  private readonly dialect: Dialect;
  private readonly hasControl: boolean;
  private readonly queue: BlockQueue;
  private readonly channels: BlockChannel[];
  private readonly commentBlocks: BlockList;
  private readonly controlBlocks: BlockList;
  private readonly signal: AbortSignal | undefined;
  private readonly stopWatching: (() => void) | undefined;
  private closing: Promise<WriteResult> | undefined;
  private readonly latch = new Latch();
  private isWhole = false;

  /** If it throws, it has aborted the sink. */
  constructor(sink: Sink, options: FileWriterOptions = {}) {
    const settings = abortingOnThrow(sink, () => resolveOptions(options));
    const { blockSize, queueBlocks } = settings;
    this.hasControl = settings.hasControl;
    this.dialect = settings.dialect;
    this.signal = settings.signal;
    this.queue = new BlockQueue(sink, queueBlocks, blockSize, () => this.release());
    this.commentBlocks = new BlockList(sink, this.queue, blockSize);
    this.controlBlocks = new BlockList(sink, this.queue, blockSize);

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
    this.stopWatching = onAbort(this.signal, (reason) => void this.queue.fail(reason));
  }

  /** Resolves when the queue has room, and rejects once the sink has failed. */
  get ready(): Promise<void> {
    return this.queue.ready;
  }

  /** @internal */
  get failed(): boolean {
    return this.queue.failed;
  }

  /**
   * Aborts the sink, and rejects with the first error, as every wait then does.
   *
   * @internal
   */
  fail(error: unknown): Promise<never> {
    return this.queue.fail(error);
  }

  /**
   * Queues bytes for the sink as one write, with no copy, past the channels and their lengths.
   *
   * @internal
   */
  send(bytes: Uint8Array): void {
    this.latch.checkOpen();
    this.queue.push(bytes);
  }

  /**
   * Resolves when the sink has all that was sent, and has flushed. It need not be awaited.
   *
   * @internal
   */
  flush(): Promise<void> {
    this.latch.checkOpen();
    return this.queue.flush();
  }

  /** Finishes the file and closes the sink. When it rejects, the sink has been aborted. */
  async close(options: CloseOptions = {}): Promise<WriteResult> {
    this.latch.checkOpen();
    this.latch.close();
    return await (this.closing = this.finish(options));
  }

  /** Gives up: a file sink keeps the old file. Does nothing once the writer has ended. */
  async abort(reason?: unknown): Promise<void> {
    if (this.isWhole) return;
    this.end();
    const failure = reason ?? new TiogaError("ABORTED", "The writer was aborted");
    await this.queue.fail(failure).catch(() => {});
  }

  /** For `await using`: aborts, unless `close` has been called. */
  async [asyncDispose](): Promise<void> {
    await (this.closing?.catch(() => {}) ?? this.abort());
  }

  private async finish(options: CloseOptions): Promise<WriteResult> {
    let stopWatching: (() => void) | undefined;
    try {
      const result = this.queueTheRest(options);
      // A sink that closes before its abort is over has the whole file, and that is success.
      await new Promise((resolve, reject) => {
        this.queue.close().then(resolve, reject);
        stopWatching = onAbort(this.signal, (reason) => void this.queue.fail(reason).catch(reject));
      });
      this.isWhole = true;
      await this.release();
      return result;
    } catch (error) {
      return await this.queue.fail(error);
    } finally {
      stopWatching?.();
      this.end();
    }
  }

  private queueTheRest({ textOnly, props, symbols }: CloseOptions): WriteResult {
    const [lastData, lastComments, lastControl] = this.channels.map((one) =>
      one.close(WRITER_CLOSED),
    );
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
    for (const block of [lastData, afterData]) this.queue.push(block);
    this.commentBlocks.drain();
    for (const block of [lastComments, afterComments]) this.queue.push(block);
    this.controlBlocks.drain();
    for (const block of [lastControl, afterControl]) this.queue.push(block);
    return { dataLength, fileLength };
  }

  private isTooLarge(): boolean {
    const length = this.data.length + this.comments.length + this.control.length;
    return this.hasControl && length > MAX_FILE_LENGTH;
  }

  private end(): void {
    this.latch.close();
    for (const channel of this.channels) channel.close(WRITER_CLOSED);
  }

  private release(): Promise<unknown> {
    this.stopWatching?.();
    this.onRelease?.();
    return Promise.allSettled([this.commentBlocks.release(), this.controlBlocks.release()]);
  }
}

interface Settings {
  blockSize: number;
  queueBlocks: number;
  hasControl: boolean;
  dialect: Dialect;
  signal: AbortSignal | undefined;
}

function resolveOptions(options: FileWriterOptions): Settings {
  checkOptions(options);
  const hasControl = options.control ?? true;
  const isText = options.dialect === "plain" && !hasControl;
  return {
    blockSize: checkInteger("blockSize", options.blockSize ?? 256 * 1024, 1),
    queueBlocks: checkInteger("queueBlocks", options.queueBlocks ?? 4, 1),
    hasControl,
    dialect: isText ? "tioga2" : checkDialect(options.dialect ?? "tioga2"),
    signal: checkSignal(options.signal),
  };
}
