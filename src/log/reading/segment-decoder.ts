import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { TiogaNode } from "../../document/node.js";
import { advancePath } from "../../document/path.js";
import { MAX_LOG_DEPTH, type Head } from "../../format/log-header.js";
import { NodeDecoder } from "../../reader/node-decoder.js";
import type { NodeSource } from "../../reader/subtree.js";
import { badSegment, inSegment, type Segment } from "./segment.js";

/**
 * Gives the real nodes of one segment after another, each without its children. It may start with
 * any segment, and makes sure that each later one takes up the tree where the last left off.
 */
export class SegmentDecoder implements NodeSource {
  /** Of the latest node. Before the first, one step short of that node's. */
  path: number[] = [];
  /** Set when the nodes are to make one very large tree. */
  isLasting = false;
  private depth = 0;
  private head: Head | undefined;
  private decoder: NodeDecoder | undefined;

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
    let hasStandIns: boolean;
    try {
      hasStandIns = passStandIns(decoder, head);
    } catch (error) {
      throw this.located(error);
    }
    if (!hasStandIns) throw badSegment(head.offset, "lacks the stand-ins that its path calls for");
  }

  /** The depth of the segment's next node, or -1 at its end. */
  nextDepth(): number {
    const decoder = this.decoder!;
    try {
      this.depth = decoder.nextDepth();
      if (this.depth < 0) decoder.finish();
      else if (this.depth > MAX_LOG_DEPTH) throw tooDeep(decoder);
      return this.depth;
    } catch (error) {
      throw this.located(error);
    }
  }

  /** Gives the node that `nextDepth` has told of. */
  next(): TiogaNode {
    advancePath(this.path, this.depth);
    try {
      return this.decoder!.next()!;
    } catch (error) {
      throw this.located(error);
    }
  }

  /** Passes it instead. */
  skip(): void {
    advancePath(this.path, this.depth);
    try {
      this.decoder!.skip();
    } catch (error) {
      throw this.located(error);
    }
  }

  /** Passes nodes while `test` holds of their paths. Returns the path that fails it, if any. */
  skipWhile(test: (path: readonly number[]) => boolean): number[] | undefined {
    const next = [...this.path];
    for (let depth; (depth = this.nextDepth()) >= 0; this.skip()) {
      advancePath(next, depth);
      if (!test(next)) return next;
    }
    return undefined;
  }

  private located(error: unknown): unknown {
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
