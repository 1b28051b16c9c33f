import { TiogaError } from "../../document/error.js";
import type { TiogaNode } from "../../document/node.js";
import type { FileProps } from "../../format/file-props.js";
import type { FileWriter } from "../../writer/file-writer.js";
import type { WriteResult } from "../../writer/framing.js";
import type { NodeOutput } from "../../writer/node-output.js";
import { LogEncoder, type LogState } from "./log-encoder.js";
import type { LogSettings } from "./log-options.js";

/** A timer that is set for longer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Reading the clock costs a tenth of what a node does, so a quick producer does it seldom. */
const NODES_PER_LOOK = 32;

/** The nodes of a log. Each segment goes through the file's queue, and is one write to the sink. */
export class LogOutput implements NodeOutput {
  private readonly encoder: LogEncoder;
  private readonly flushMs: number;
  /** Since the last flush. A sink may hold back even those whose segment has ended. */
  private waitingNodes = 0;
  private deadline = Infinity;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly file: FileWriter,
    { segmentBytes, flushMs }: LogSettings,
    state?: LogState,
  ) {
    this.encoder = new LogEncoder(segmentBytes, (segment) => file.send(segment), state);
    this.flushMs = flushMs;
    file.onRelease = () => this.stopWaiting();
  }

  get depth(): number {
    return this.encoder.depth;
  }

  startTree(top: TiogaNode): void {
    try {
      this.encoder.startTree(top);
    } catch (error) {
      // The segment that could not be finished may hold nodes that were accepted before.
      if (error instanceof TiogaError && error.code === "FILE_TOO_LARGE") {
        void this.file.fail(error);
      }
      throw error;
    }
    if (this.flushMs === Infinity) return;
    const count = ++this.waitingNodes;
    if (count === 1) return this.startWaiting();
    // A producer that never yields would keep the timer from firing.
    const isTimeToLook = count < NODES_PER_LOOK || count % NODES_PER_LOOK === 0;
    if (isTimeToLook && performance.now() > this.deadline) void this.flush();
  }

  endNode(): void {
    this.encoder.endNode();
  }

  flush(): Promise<void> {
    this.stopWaiting();
    try {
      this.encoder.cut();
    } catch (error) {
      void this.file.fail(error);
    }
    return this.file.flush();
  }

  async close(props: FileProps | undefined): Promise<WriteResult> {
    this.stopWaiting();
    let result: WriteResult;
    try {
      result = this.encoder.close(props);
    } catch (error) {
      return this.file.fail(error);
    }
    await this.file.close();
    return result;
  }

  private startWaiting(): void {
    if (this.file.failed) return;
    this.deadline = performance.now() + this.flushMs;
    this.timer = setTimeout(() => void this.flush(), Math.min(this.flushMs, MAX_TIMER_MS));
  }

  private stopWaiting(): void {
    clearTimeout(this.timer);
    this.waitingNodes = 0;
  }
}
