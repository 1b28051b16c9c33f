import { listOf } from "./allocate.js";
import type { TiogaNode } from "./node.js";

/** Links childless nodes, given in document order with their depths, into a tree. */
export class TreeBuilder {
  root: TiogaNode | undefined = undefined;
  private last: TiogaNode | undefined = undefined;
  private lastDepth = 0;
  /** For each depth below the root, the latest list of children there. */
  private readonly siblings: TiogaNode[][] = [];

  /** `depth` is 0 for the first node, then from 1 to one more than the last node's. */
  add(node: TiogaNode, depth: number): void {
    if (depth === 0) this.root = node;
    else if (depth <= this.lastDepth) this.siblings[depth - 1].push(node);
    else this.siblings[depth - 1] = this.last!.children = listOf(node);
    this.last = node;
    this.lastDepth = depth;
  }
}
