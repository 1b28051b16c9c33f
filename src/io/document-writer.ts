// DocumentWriter: a document written a node at a time, as an ordinary file or as a log.

import { badArgument } from "../document/error.js";
import type { TiogaNode } from "../document/node.js";
import { asyncDispose } from "../document/streaming/signals.js";
import type { LogState } from "../log/log-encoder.js";
import { LogOutput, resolveLog, type LogOptions } from "../log/log-output.js";
import { BlockQueue } from "../writer/block-queue.js";
import type { CloseOptions, WriterOptions } from "../writer/file-writer.js";
import { checkDialect, type WriteResult } from "../writer/framing.js";
import { FileOutput, type NodeOutput } from "../writer/node-output.js";
import type { Sink } from "../writer/sink.js";

/** Options of a {@link DocumentWriter}. */
export interface DocumentWriterOptions extends WriterOptions {
  /** Default `{ text: "" }`. Any children that it has are written first. */
  root?: TiogaNode | undefined;
  /**
   * Writes a log, which can be read as it arrives and added to later. Not with classic. Its
   * segments take the place of blocks in the queue. Default false.
   */
  log?: boolean | LogOptions | undefined;
  /**
   * The log that the sink adds to. Its root stands, and the option `root` is not used.
   *
   * @internal
   */
  resume?: LogState | undefined;
  /**
   * Tells a new log from any other with the same nodes, so that a follower's cursor fits only one.
   *
   * @internal
   */
  logId?: number | undefined;
}

/**
 * Writes a document a node at a time, with no tree in memory. The root is open from the start,
 * and each new node goes under the innermost open one. The bytes equal `writeDocument`'s, except
 * where a flush ends a log's segment early.
 *
 * A node that is refused throws `INVALID_DOCUMENT` and leaves the writer as it was. After `close`
 * or `abort`, a write or another `close` fails with `CLOSED`. Once a log's sink has failed, as
 * on a full disk, every call throws the sink's error.
 */
export class DocumentWriter {
  /** @internal */
  protected readonly queue: BlockQueue;
  private readonly output: NodeOutput;

  /** If it throws, it has aborted the sink. */
  constructor(sink: Sink, options: DocumentWriterOptions = {}) {
    this.queue = new BlockQueue(sink, options);
    const { root = { text: "" }, resume } = options;
    this.output = this.queue.failOnThrow(() => openOutput(this.queue, options));
    if (!resume) this.queue.failOnThrow(() => this.output.startTree(root));
  }

  /**
   * Resolves when the queue has room, and rejects with the sink's own error once that has failed.
   * Await it now and then, or all that is written waits in memory.
   */
  get ready(): Promise<void> {
    return this.queue.ready;
  }

  /** Writes a node, with any children that it has, and leaves it open for more. */
  startNode(node: TiogaNode): void {
    this.checkWritable();
    this.output.startTree(node);
  }

  /** Writes a leaf or a whole subtree. */
  addNode(node: TiogaNode): void {
    this.startNode(node);
    this.output.endNode();
  }

  /** Ends the node of the latest `startNode` that is still open. */
  endNode(): void {
    this.checkWritable();
    if (this.output.depth === 1) {
      throw badArgument("endNode has no startNode to match; close ends the root");
    }
    this.output.endNode();
  }

  /**
   * Ends a log's segment, and resolves when the sink has all that was added and has passed it on.
   * Open nodes stay open. It rejects with `BAD_ARGUMENT` if the writer makes no log, or writes
   * one through `fileSink`, which keeps nothing until `close`.
   */
  async flush(): Promise<void> {
    this.queue.checkOpen();
    await this.output.flush();
  }

  /**
   * Ends any open nodes, finishes the file and closes the sink. `props` are not for classic. A log
   * that has been added to keeps its earlier ones, unless given others.
   */
  close(options: Pick<CloseOptions, "props"> = {}): Promise<WriteResult> {
    return this.queue.close(() => this.output.finish(options.props));
  }

  /** Gives up: a file sink keeps the old file. Does nothing once the writer has ended. */
  abort(reason?: unknown): Promise<void> {
    return this.queue.abort(reason);
  }

  /** For `await using`: aborts, unless `close` has been called. An appender closes instead. */
  [asyncDispose](): Promise<void> {
    return this.queue.dispose();
  }

  /** A log's user may never await anything. An ordinary file's hears of a failure from `close`. */
  private checkWritable(): void {
    this.queue.checkOpen();
    if (this.output instanceof LogOutput) this.queue.throwIfFailed();
  }
}

/**
 * The output that the options ask for. Plain text can't be written a node at a time.
 *
 * @internal
 */
export function openOutput(
  queue: BlockQueue,
  { dialect, log, resume, logId }: DocumentWriterOptions,
): NodeOutput {
  const settings = resolveLog(log, dialect);
  if (settings) return new LogOutput(queue, settings, resume, logId);
  return new FileOutput(queue, dialect === "plain" ? "tioga2" : checkDialect(dialect ?? "tioga2"));
}
