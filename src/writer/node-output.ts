// A node output takes a document's nodes in order, and gives their bytes to a block queue. This
// file has the one for an ordinary file; a log has its own.

import { TiogaError } from "../document/error.js";
import type { Dialect, TiogaNode } from "../document/node.js";
import { NodeFault } from "../document/validity.js";
import type { FileProps } from "../format/file-props.js";
import { readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import type { BlockQueue } from "./block-queue.js";
import { FileChannels } from "./file-channels.js";
import type { WriteResult } from "./framing.js";
import type { NodeEncoder } from "./node-encoder.js";
import { finishFile, releaseEncoder, takeEncoder } from "./whole-file.js";

export interface NodeOutput {
  /** The number of open nodes. */
  readonly depth: number;
  /** Writes a node and all under it, and leaves the node open. A refused tree leaves no trace. */
  startTree(top: TiogaNode): void;
  /** Writes a node without its children, and leaves it open. A refusal must end the writing. */
  startNode(node: TiogaNode): void;
  endNode(): void;
  flush(): Promise<void>;
  /** Ends any open nodes, and queues the rest of the file. */
  finish(props: FileProps | undefined): WriteResult;
}

/** Encoded bytes go to the channels in batches, since each handover has a fixed cost. */
const BATCH_BYTES = 64 * 1024;

export class FileOutput implements NodeOutput {
  private readonly encoder: NodeEncoder;
  /** Made for the first batch. A file that is smaller than that is finished in the encoder. */
  private channels: FileChannels | undefined;
  private readonly batchBytes: number;
  /** The `children` of each open node, which are likely to be the next nodes when a tree is walked. */
  private readonly expected: (TiogaNode[] | undefined)[] = [undefined];

  constructor(
    private readonly queue: BlockQueue,
    dialect: Dialect,
  ) {
    this.encoder = takeEncoder(dialect);
    this.batchBytes = Math.min(BATCH_BYTES, queue.blockSize);
  }

  get depth(): number {
    return this.encoder.depth;
  }

  startTree(top: TiogaNode): void {
    if (this.depth === 0) this.encoder.startTree(top);
    else this.encoder.startTreeOrNothing(top);
    this.drain(this.batchBytes);
  }

  startNode(node: TiogaNode): void {
    const { encoder, expected, depth } = this;
    const siblings = expected[depth];
    try {
      if (siblings) encoder.expect(siblings, encoder.childCounts[depth - 1]);
      expected[depth + 1] = encoder.startNode(node);
    } catch (error) {
      const path = encoder.childCounts.map((count) => count - 1);
      throw error instanceof NodeFault ? error.at(path) : error;
    }
    this.drain(this.batchBytes);
  }

  endNode(): void {
    this.encoder.endNode();
    this.drain(this.batchBytes);
  }

  flush(): Promise<void> {
    const message =
      "Only a log can be flushed, since an ordinary file is read from its end: pass { log: true }";
    return Promise.reject(new TiogaError("BAD_ARGUMENT", message));
  }

  finish(props: FileProps | undefined): WriteResult {
    const result = this.channels ? this.finishChannels(props) : this.finishSmallFile(props);
    releaseEncoder(this.encoder, props);
    return result;
  }

  private finishChannels(props: FileProps | undefined): WriteResult {
    const landmarks = this.encoder.finish();
    this.drain(0);
    const result = this.channels!.finish(props, landmarks);
    this.encoder.reset();
    return result;
  }

  private finishSmallFile(props: FileProps | undefined): WriteResult {
    const file = finishFile(this.encoder, props);
    const { dataLength, fileLength } = readTrailer(file, file.length - TRAILER_LENGTH)!;
    this.queue.push(file);
    return { dataLength, fileLength };
  }

  /** Empties the encoder's buffers into the channels, once they hold `minimum` bytes. */
  private drain(minimum: number): void {
    const { queue, encoder } = this;
    const { data, comments, control } = encoder.buffers;
    if (data.length + comments.length + control.length < minimum || !encoder.dataIsFinal) return;
    this.channels ??= new FileChannels(queue, encoder.dialect, encoder.dialect === "tioga2");
    this.channels.data.write(data.take());
    if (comments.length > 0) this.channels.comments.write(comments.take());
    if (encoder.controlIsFinal) this.channels.control.write(control.take());
  }
}
