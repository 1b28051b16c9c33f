import { newList } from "./v8-tuning.js";
import type { TiogaNode } from "./node.js";

/**
 * Links childless nodes, given in document order with their depths, into a tree. Children wait on
 * a stack until the last has come, since a list that grows by `push` keeps room for 16 more.
 */
export class TreeBuilder {
  /** Each open node, followed by the children that it has so far. */
  private readonly stack: TiogaNode[] = [];
  private height = 0;
  /** For each depth below the root, where its nodes start on the stack. */
  private readonly starts: number[] = [];

  /** `depth` is 0 for the first node, then from 1 to one more than the last node's. */
  add(node: TiogaNode, depth: number): void {
    if (depth > this.starts.length) this.starts.push(this.height);
    else this.closeBelow(depth);
    this.stack[this.height++] = node;
  }

  /** Returns the root. Until then a node may lack its children. */
  finish(): TiogaNode {
    this.closeBelow(0);
    return this.stack[0];
  }

  private closeBelow(depth: number): void {
    const { stack, starts } = this;
    while (starts.length > depth) {
      const from = starts.pop()!;
      const children = newList<TiogaNode>(this.height - from);
      for (let i = 0; i < children.length; i++) children[i] = stack[from + i];
      stack[from - 1].children = children;
      this.height = from;
    }
  }
}
