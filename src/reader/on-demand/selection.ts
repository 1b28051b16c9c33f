// One subtree of a file: finding its top, and taking its nodes in batches, so that an async reader
// waits once for many of them.

import type { TiogaNode } from "../../document/node.js";
import type { NodeEntry } from "../../document/tree.js";
import { newEntry, newList } from "../../document/v8-tuning.js";
import { badSymbolTable, type IndexEntry, type Landmarks } from "../../format/symbol-table.js";
import type { Container } from "../container.js";
import type { NodeDecoder } from "../node-decoder.js";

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

/** Finds a node of an ordinary file by its path, from the nearest index entry. It reads no text. */
export class NodeSearch {
  /** With an extra 0 for the root, so that the root is found like any other node. */
  private readonly target: readonly number[];
  /** How many of the target's ancestors are open. */
  private matched = 0;
  /** The index of the next child of the innermost of them. */
  private nextChild = 0;

  constructor(
    path: readonly number[],
    private readonly decoder: NodeDecoder,
    container: Container,
    landmarks: Landmarks | undefined,
  ) {
    this.target = [0, ...path];
    if (landmarks) this.jump(container, landmarks);
  }

  /** Stops in front of the target. False once it is clear that there is none. */
  scan(): boolean {
    for (const { target, decoder } = this; ;) {
      const depth = decoder.nextDepth();
      if (depth < this.matched) return false;
      const isOnPath = depth === this.matched && this.nextChild === target[depth];
      if (isOnPath && depth === target.length - 1) return true;
      decoder.skip();
      if (isOnPath) {
        this.matched++;
        this.nextChild = 0;
      } else if (depth === this.matched) {
        this.nextChild++;
      }
    }
  }

  /** For a target whose last step is Infinity: how many siblings precede it, if it has a parent. */
  countSiblings(): number | undefined {
    this.scan();
    return this.matched === this.target.length - 1 ? this.nextChild : undefined;
  }

  /** Moves the decoder to the last index entry that is not past the target. */
  private jump(container: Container, { tables, index }: Landmarks): void {
    const { target, decoder } = this;
    const path = [0];
    /** The length of what `path` and `target` have in common. */
    let common = 1;
    let best: IndexEntry | undefined;
    for (const entry of index) {
      const [control, data, sharedBelowRoot, ...steps] = entry;
      const shared = sharedBelowRoot + 1;
      if (
        shared > path.length ||
        container.control.from + control >= container.control.to ||
        data > container.data.to
      ) {
        throw badSymbolTable("an index entry points outside the tree", container.symbolTable!.from);
      }
      if (shared <= common) {
        let same = 0;
        while (same < steps.length && steps[same] === target[shared + same]) same++;
        if (same < steps.length && steps[same] > (target[shared + same] ?? -1)) break;
        common = shared + same;
      }
      path.length = shared;
      for (const step of steps) path.push(step);
      best = entry;
    }
    if (!best) return;

    const depth = path.length - 1;
    decoder.ops.jump(container.control.from + best[0], depth, tables);
    decoder.data.skip(best[1]);
    this.matched = Math.min(common, depth);
    this.nextChild = path[this.matched] + (depth > this.matched ? 1 : 0);
  }
}
