// Writing a log as its nodes come: its options, and the timer that keeps no node waiting long.

import { checkInteger } from "../document/arguments.js";
import { badArgument, TiogaError, wrongValue } from "../document/error.js";
import type { TiogaNode } from "../document/node.js";
import { ownFields } from "../document/streaming/entries.js";
import type { FileProps } from "../format/file-props.js";
import type { SegmentHeader } from "../format/log-header.js";
import type { BlockQueue } from "../writer/block-queue.js";
import { checkDialect, type WriteResult } from "../writer/framing.js";
import type { NodeOutput } from "../writer/node-output.js";
import type { Sink } from "../writer/sink.js";
import { DEFAULT_SEGMENT_BYTES, LogEncoder, type LogState } from "./log-encoder.js";
import { lastHeaderByRoot } from "./reading/log-reader.js";

/** When the segments of a log end. One also ends at each `flush`. */
export interface LogOptions {
  /**
   * A segment ends after the node that takes its text and ops past this many bytes. Default 65,536.
   * Smaller ones cost about 170 bytes each, and a reader holds one at a time.
   */
  segmentBytes?: number | undefined;
  /**
   * The writer flushes when a node has waited this many milliseconds. Default 100. With `Infinity`
   * the same calls always make the same bytes.
   */
  flushMs?: number | undefined;
}

type LogSettings = Record<keyof LogOptions, number>;

/** Undefined when the file is to be an ordinary one. */
export function resolveLog(
  log: boolean | LogOptions | undefined,
  dialect: unknown,
): LogSettings | undefined {
  if (log === undefined || log === false) return undefined;
  if (log !== true && (typeof log !== "object" || log === null)) {
    throw wrongValue("log", log, "true, false or { segmentBytes, flushMs }");
  }
  if (dialect !== "plain" && checkDialect(dialect ?? "tioga2") === "classic") {
    throw badArgument("A log is made of tioga2 files, so it can't be classic");
  }
  const { segmentBytes = DEFAULT_SEGMENT_BYTES, flushMs = 100 } = log === true ? {} : log;
  if (segmentBytes !== Infinity) checkInteger("segmentBytes", segmentBytes, 1);
  if (typeof flushMs !== "number" || !(flushMs >= 0)) {
    throw wrongValue("flushMs", flushMs, "a number of at least 0, or Infinity");
  }
  return { segmentBytes, flushMs };
}

/** A sink that may be replacing the very log that its nodes were read from. */
export interface RewritingSink extends Sink {
  /** Throws if it is, and that log now goes on after `last`, where the reading ended. */
  checkNotExtended?(last: SegmentHeader): Promise<void>;
}

/** A timer that is set for longer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Reading the clock costs a tenth of what a node does, so a quick producer does it seldom. */
const NODES_PER_LOOK = 32;

/** Each segment goes through the queue, and is one write to the sink. */
export class LogOutput implements NodeOutput {
  private readonly encoder: LogEncoder;
  private readonly flushMs: number;
  /** Since the last flush. A sink may hold back even those whose segment has ended. */
  private waitingNodes = 0;
  private root: TiogaNode | undefined;
  private deadline = Infinity;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly queue: BlockQueue,
    { segmentBytes, flushMs }: LogSettings,
    resume?: LogState,
    id?: number,
  ) {
    this.encoder = new LogEncoder(segmentBytes, (segment) => queue.push(segment), resume, id);
    this.flushMs = queue.sink.atomic ? Infinity : flushMs;
    queue.onFailure = () => this.stopWaiting();
  }

  get depth(): number {
    return this.encoder.depth;
  }

  startTree(top: TiogaNode): void {
    this.root ??= top;
    try {
      this.encoder.startTree(top);
    } catch (error) {
      // The segment that could not be finished may hold nodes that were accepted before.
      if (error instanceof TiogaError && error.code === "FILE_TOO_LARGE") {
        void this.queue.fail(error);
      }
      throw error;
    }
    if (this.flushMs === Infinity || this.queue.failed) return;
    const count = ++this.waitingNodes;
    if (count === 1) {
      this.deadline = performance.now() + this.flushMs;
      this.timer = setTimeout(() => this.flushUnawaited(), Math.min(this.flushMs, MAX_TIMER_MS));
    } else if (count < NODES_PER_LOOK || count % NODES_PER_LOOK === 0) {
      // A producer that never yields would keep the timer from firing.
      if (performance.now() > this.deadline) this.flushUnawaited();
    }
  }

  startNode(node: TiogaNode): void {
    this.startTree(node.children === undefined ? node : ownFields(node));
  }

  endNode(): void {
    this.encoder.endNode();
  }

  flush(): Promise<void> {
    if (this.queue.sink.atomic) {
      const message =
        "This sink keeps nothing until close, so a flush would not survive a crash: open the log with appendDocument(path)";
      return Promise.reject(badArgument(message));
    }
    this.endSegment();
    return this.queue.flush();
  }

  finish(props: FileProps | undefined): WriteResult {
    const sink: RewritingSink = this.queue.sink;
    const last = this.root && lastHeaderByRoot.get(this.root);
    if (last) this.queue.push(async () => sink.checkNotExtended?.(last));
    this.stopWaiting();
    return this.encoder.close(props);
  }

  /** Nobody hears of a failure here, so the writer's next call throws it. */
  private flushUnawaited(): void {
    this.endSegment();
    this.queue.push(async () => this.queue.sink.flush?.());
  }

  private endSegment(): void {
    this.stopWaiting();
    try {
      this.encoder.cut();
    } catch (error) {
      void this.queue.fail(error);
    }
  }

  private stopWaiting(): void {
    clearTimeout(this.timer);
    this.waitingNodes = 0;
  }
}
