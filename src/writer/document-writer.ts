import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import type { TiogaNode } from "../document/node.js";
import { asyncDispose } from "../document/streaming/dispose.js";
import { PageChecksums } from "../format/bytes/checksums.js";
import { FileWriter, type CloseOptions, type WriterOptions } from "./file-writer.js";
import type { WriteResult } from "./framing.js";
import { channelBuffers, NodeEncoder } from "./node-encoder.js";
import type { Sink } from "./sink.js";

/** Options of a {@link DocumentWriter}. */
export interface DocumentWriterOptions extends WriterOptions {
  /** Default `{ text: "" }`. Any children that it has are written first. */
  root?: TiogaNode;
}

/** Encoded bytes go to the channels in batches, since each handover has a fixed cost. */
const BATCH_BYTES = 16 * 1024;

/**
 * Writes a document a node at a time, with no tree in memory. The root is open from the start,
 * and each new node goes under the innermost open one. The bytes equal `writeDocument`'s.
 *
 * A node that is refused throws `INVALID_DOCUMENT` and leaves the writer as it was.
 */
export class DocumentWriter {
  private readonly file: FileWriter;
  private readonly buffers = channelBuffers();
  private readonly encoder: NodeEncoder;
  private readonly sums: Record<"data" | "control", PageChecksums> | undefined;
  private readonly batchBytes: number;
  private ended = false;

  constructor(sink: Sink, options: DocumentWriterOptions = {}) {
    checkOptions(options);
    const { root = { text: "" }, blockSize, queueBlocks, signal } = options;
    const dialect = options.dialect === "plain" ? "tioga2" : (options.dialect ?? "tioga2");
    this.file = new FileWriter(sink, { dialect, blockSize, queueBlocks, signal });
    this.encoder = new NodeEncoder(dialect, this.buffers);
    this.batchBytes = Math.min(BATCH_BYTES, blockSize ?? Infinity);
    if (dialect === "tioga2") {
      this.sums = { data: new PageChecksums(), control: new PageChecksums() };
    }
    try {
      this.encoder.startTree(root);
    } catch (error) {
      // The caller gets no writer to abort.
      void this.file.abort(error);
      throw error;
    }
  }

  /** Resolves when the queue has room, and rejects once the sink has failed. */
  get ready(): Promise<void> {
    return this.file.ready;
  }

  /** Writes a node, with any children that it has, and leaves it open for more. */
  startNode(node: TiogaNode): void {
    this.checkOpen();
    this.encoder.startTreeOrNothing(node);
    this.flush(this.batchBytes);
  }

  /** Writes a leaf or a whole subtree. */
  addNode(node: TiogaNode): void {
    this.checkOpen();
    this.encoder.startTreeOrNothing(node);
    this.endNode();
  }

  /** Ends the node of the latest `startNode` that is still open. */
  endNode(): void {
    this.checkOpen();
    if (this.encoder.depth === 1) {
      throw new TiogaError(
        "BAD_ARGUMENT",
        "endNode has no startNode to match; close ends the root",
      );
    }
    this.encoder.endNode();
    this.flush(this.batchBytes);
  }

  /** Ends any open nodes, finishes the file and closes the sink. `props` are for tioga2 only. */
  async close(options: Pick<CloseOptions, "props"> = {}): Promise<WriteResult> {
    this.checkOpen();
    this.ended = true;
    const landmarks = this.encoder.finish();
    this.flush(1);
    const symbols = this.sums && {
      sums: this.sums.data.sums.concat(this.sums.control.sums),
      landmarks: () => landmarks,
    };
    return this.file.close({ props: options.props, symbols });
  }

  /** Gives up: a file sink keeps the old file. Does nothing once the writer has ended. */
  abort(reason?: unknown): Promise<void> {
    this.ended = true;
    return this.file.abort(reason);
  }

  /** For `await using`: aborts, unless `close` has been called. */
  [asyncDispose](): Promise<void> {
    this.ended = true;
    return this.file[asyncDispose]();
  }

  /** Empties each buffer that holds at least `minimum` bytes into its channel. */
  private flush(minimum: number): void {
    const { data, comments, control } = this.buffers;
    if (data.length >= minimum) this.handOver("data");
    if (comments.length >= minimum) this.file.comments.write(comments.take());
    if (control.length >= minimum && this.encoder.controlIsFinal) this.handOver("control");
  }

  private handOver(channel: "data" | "control"): void {
    const bytes = this.buffers[channel].take();
    this.sums?.[channel].add(bytes);
    this.file[channel].write(bytes);
  }

  private checkOpen(): void {
    if (this.ended) throw new TiogaError("CLOSED", "The writer has been closed or aborted");
  }
}
