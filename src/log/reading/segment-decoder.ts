import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { TiogaNode } from "../../document/node.js";
import { advancePath } from "../../document/path.js";
import { newEntry, newList } from "../../document/v8-tuning.js";
import type { NodeEntry } from "../../document/walk.js";
import { MAX_LOG_DEPTH, type Head } from "../../format/log-head.js";
import { NodeDecoder } from "../../reader/node-decoder.js";
import { badSegment, inSegment, type Segment } from "./segment.js";

/** Nodes decoded between two waits. */
const BATCH_NODES = 256;

/**
 * Gives the real nodes of one segment after another, each without its children. It may start with
 * any segment, and makes sure that each later one takes up the tree where the last left off.
 */
export class SegmentDecoder {
  /** Of the latest node. Its length is that node's depth. */
  path: number[] = [];
  /** Set when the nodes are to make one very large tree. */
  isLasting = false;
  private head: Head | undefined;
  private decoder: NodeDecoder | undefined;
  /** What cut the last batch short. */
  private fault: TiogaError | undefined;

  constructor(private readonly limits: Required<Limits>) {}

  /** Call it when the segment before has given all its nodes. */
  start({ head, body, container }: Segment): void {
    const before = head.path.map((step, level) => (level < head.path.length - 1 ? step : step - 1));
    if (!this.head) this.path = before;
    else if (!before.every((step, level) => step === (this.path[level] ?? -1))) {
      throw badSegment(head.offset, "does not start where the nodes before it end");
    }
    this.head = head;
    const decoder = (this.decoder = new NodeDecoder(container, this.limits, body));
    decoder.ops.isLasting = this.isLasting;
    if (!this.located(() => passStandIns(decoder, head))) {
      throw badSegment(head.offset, "does not have the stand-ins that its path calls for");
    }
  }

  /** The segment's next node, or undefined at its end. */
  next(): TiogaNode | undefined {
    const { decoder } = this;
    if (!decoder) return undefined;
    try {
      const node = decoder.next();
      if (node === undefined) return this.finish(decoder);
      const { depth } = decoder.ops;
      if (depth > MAX_LOG_DEPTH) throw tooDeep(decoder);
      advancePath(this.path, depth);
      return node;
    } catch (error) {
      throw this.locate(error);
    }
  }

  /** The next few, and none at the segment's end. Those before a fault come first. */
  nextBatch(): NodeEntry[] {
    if (this.fault) throw this.fault;
    const batch = newList<NodeEntry>(0);
    try {
      for (let node; batch.length < BATCH_NODES && (node = this.next());) {
        batch.push(newEntry(node, this.path.length));
      }
    } catch (error) {
      if (batch.length === 0 || !(error instanceof TiogaError)) throw error;
      this.fault = error;
    }
    return batch;
  }

  /** Passes the segment's nodes for as long as `test` holds of the next one's path. */
  skipWhile(test: (path: readonly number[]) => boolean): void {
    const { decoder } = this;
    this.located(() => {
      for (let depth; decoder && (depth = decoder.nextDepth()) >= 0; decoder.skip()) {
        if (depth > MAX_LOG_DEPTH) throw tooDeep(decoder);
        const next = this.path.slice();
        advancePath(next, depth);
        if (!test(next)) return;
        this.path = next;
      }
    });
  }

  private finish(decoder: NodeDecoder): undefined {
    this.decoder = undefined;
    decoder.finish();
  }

  private located<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      throw this.locate(error);
    }
  }

  private locate(error: unknown): unknown {
    return error instanceof TiogaError ? inSegment(this.head!, error) : error;
  }
}

/** False unless they are there, and are followed by a node under the last, or by a log's end. */
function passStandIns(decoder: NodeDecoder, { path, closes }: Head): boolean {
  for (let depth = 0; depth < path.length; depth++) {
    if (decoder.nextDepth() !== depth) return false;
    decoder.skip();
    if (decoder.ops.textLength !== 0 || decoder.ops.comment) return false;
  }
  const depth = decoder.nextDepth();
  return depth === path.length || (depth < 0 && closes && path.length === 1);
}

function tooDeep({ ops }: NodeDecoder): TiogaError {
  const message = `A node is over ${MAX_LOG_DEPTH} levels deep, which a log does not allow`;
  return new TiogaError("BAD_OP", message, { offset: ops.cursor.offset });
}
