import type { Dialect, TiogaNode } from "../document/node.js";
import { TiogaError } from "../document/error.js";
import { PageChecksums } from "../format/bytes/checksums.js";
import type { FileProps } from "../format/file-props.js";
import type { FileWriter } from "./file-writer.js";
import type { WriteResult } from "./framing.js";
import { NodeEncoder } from "./node-encoder.js";

/** How a `DocumentWriter`'s nodes reach its `FileWriter`: as one file, or as a log. */
export interface NodeOutput {
  /** The number of open nodes. */
  readonly depth: number;
  /** Writes a node and all under it, and leaves the node open. A refused tree leaves no trace. */
  startTree(top: TiogaNode): void;
  endNode(): void;
  flush(): Promise<void>;
  close(props: FileProps | undefined): Promise<WriteResult>;
}

/** Encoded bytes go to the channels in batches, since each handover has a fixed cost. */
const BATCH_BYTES = 16 * 1024;

/** The nodes of an ordinary file, which pass through the channels and are checksummed on the way. */
export class ChannelOutput implements NodeOutput {
  private readonly encoder: NodeEncoder;
  private readonly sums: Record<"data" | "control", PageChecksums> | undefined;
  private readonly batchBytes: number;

  constructor(
    private readonly file: FileWriter,
    dialect: Dialect,
    blockSize = Infinity,
  ) {
    this.encoder = new NodeEncoder(dialect);
    this.batchBytes = Math.min(BATCH_BYTES, blockSize);
    if (dialect === "tioga2") {
      this.sums = { data: new PageChecksums(), control: new PageChecksums() };
    }
  }

  get depth(): number {
    return this.encoder.depth;
  }

  startTree(top: TiogaNode): void {
    if (this.depth === 0) return this.encoder.startTree(top);
    this.encoder.startTreeOrNothing(top);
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

  close(props: FileProps | undefined): Promise<WriteResult> {
    const landmarks = this.encoder.finish();
    this.drain(1);
    const symbols = this.sums && {
      sums: this.sums.data.sums.concat(this.sums.control.sums),
      landmarks: () => landmarks,
    };
    return this.file.close({ props, symbols });
  }

  /** Empties each buffer that holds at least `minimum` bytes into its channel. */
  private drain(minimum: number): void {
    const { data, comments, control } = this.encoder.buffers;
    if (data.length >= minimum) this.handOver("data");
    if (comments.length >= minimum) this.file.comments.write(comments.take());
    if (control.length >= minimum && this.encoder.controlIsFinal) this.handOver("control");
  }

  private handOver(channel: "data" | "control"): void {
    const bytes = this.encoder.buffers[channel].take();
    this.sums?.[channel].add(bytes);
    this.file[channel].write(bytes);
  }
}
