// FileWriter: a Tioga container made from channels of any bytes, after Cedar's module of 1983.

import type { Dialect } from "../document/node.js";
import { asyncDispose } from "../document/streaming/signals.js";
import { initialTables } from "../format/ops.js";
import { BlockQueue } from "./block-queue.js";
import type { Channel } from "./channel.js";
import { FileChannels } from "./file-channels.js";
import { checkDialect, type WriteResult } from "./framing.js";
import type { Sink } from "./sink.js";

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
  /**
   * Whether a tioga2 file gets checksums, and a mark that its channels do not hold nodes. Default
   * true. False gives the bare layout of the 1983 module. A classic file has no place for either.
   */
  checksums?: boolean | undefined;
}

/** Options of {@link FileWriter.close}. */
export interface CloseOptions {
  /** Writes the data alone: no pad, comments, control or trailer. Default false. */
  textOnly?: boolean | undefined;
  /** File properties, which only tioga2 can hold. */
  props?: Record<string, unknown> | undefined;
}

/**
 * Writes a Tioga container from channels of raw bytes. Data comes first in the file, so its full
 * blocks go through a queue to a consumer while the producer goes on. The other channels' blocks
 * wait in lists, which overflow into any scratch storage that the sink offers, until `close` puts
 * them behind the data, with the trailer.
 *
 * Writes are synchronous. Await `ready` now and then to bound memory and to learn of a failure.
 */
export class FileWriter {
  /** The front of the file. */
  readonly data: Channel;
  /** Classic only: the text of comments. Held back until `close`. */
  readonly comments: Channel;
  /** Held back until `close`. */
  readonly control: Channel;
  private readonly queue: BlockQueue;
  private readonly channels: FileChannels;

  /** If it throws, it has aborted the sink. */
  constructor(sink: Sink, options: FileWriterOptions = {}) {
    this.queue = new BlockQueue(sink, options);
    const hasControl = options.control ?? true;
    const given = options.dialect === "plain" && !hasControl ? undefined : options.dialect;
    const dialect = this.queue.failOnThrow(() => checkDialect(given ?? "tioga2"));
    const isSealed = hasControl && dialect === "tioga2" && options.checksums !== false;
    this.channels = new FileChannels(this.queue, hasControl ? dialect : undefined, isSealed);
    ({ data: this.data, comments: this.comments, control: this.control } = this.channels);
  }

  /** Resolves when the queue has room, and rejects once the sink has failed. */
  get ready(): Promise<void> {
    return this.queue.ready;
  }

  /** Finishes the file and closes the sink. When it rejects, the sink has been aborted. */
  close(options: CloseOptions = {}): Promise<WriteResult> {
    return this.queue.close(() => {
      const { textOnly, props } = options;
      if (textOnly) return this.channels.finishText(props);
      return this.channels.finish(props, { tables: initialTables(), index: [], raw: true });
    });
  }

  /** Gives up: a file sink keeps the old file. Does nothing once the writer has ended. */
  abort(reason?: unknown): Promise<void> {
    this.channels.close();
    return this.queue.abort(reason);
  }

  /** For `await using`: aborts, unless `close` has been called. */
  [asyncDispose](): Promise<void> {
    this.channels.close();
    return this.queue.dispose();
  }
}
