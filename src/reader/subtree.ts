// Takes nodes from a decoder in batches, so that an async reader waits once for many of them.

import type { TiogaNode } from "../document/node.js";
import type { NodeEntry } from "../document/tree.js";
import { newEntry, newList } from "../document/v8-tuning.js";

/** Nodes decoded between two waits. */
const BATCH_NODES = 256;

/** Nodes in document order, from a file or from a log's segment. */
export interface NodeSource {
  /** Of the node that `next` would give, or -1 if there is none. */
  nextDepth(): number;
  next(): TiogaNode | undefined;
  skip(): void;
}

/** Takes one subtree in batches, from a source that stands in front of its top. */
export class Subtree {
  /** A node has come that is no part of it. */
  isOver = false;
  private hasTop = false;
  /** What cut the last batch short: a fault, or the need for a refill. */
  private interruption: Error | undefined;

  /** Entries count their depth, and `maxDepth` too, from the top. */
  constructor(
    private readonly topDepth = 0,
    private readonly maxDepth = Infinity,
  ) {}

  /** All the batches that `source` has at hand. */
  *batches(source: NodeSource): Generator<NodeEntry[], void, undefined> {
    for (let batch; !this.isOver && (batch = this.nextBatch(source)).length > 0;) yield batch;
  }

  /** The next nodes, and none at the end. Those before a fault come first, and then the fault. */
  nextBatch(source: NodeSource): NodeEntry[] {
    const { interruption } = this;
    this.interruption = undefined;
    if (interruption) throw interruption;
    const batch = newList<NodeEntry>(0);
    try {
      this.fill(batch, source);
    } catch (error) {
      if (batch.length === 0) throw error;
      this.interruption = error as Error;
    }
    return batch;
  }

  private fill(batch: NodeEntry[], source: NodeSource): void {
    const { topDepth, maxDepth } = this;
    for (let next; batch.length < BATCH_NODES && (next = source.nextDepth()) >= 0;) {
      const depth = next - topDepth;
      if (depth <= 0 && this.hasTop) return void (this.isOver = true);
      if (depth > maxDepth) source.skip();
      else batch.push(newEntry(source.next()!, depth));
      this.hasTop = true;
    }
  }
}
