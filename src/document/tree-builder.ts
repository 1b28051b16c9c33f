import { newList } from "./allocate.js";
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

  /** The tree so far. */
  get root(): TiogaNode | undefined {
    this.starts.reduceRight((to, from) => this.link(from, to), this.height);
    return this.stack[0];
  }

  /** `depth` is 0 for the first node, then from 1 to one more than the last node's. */
  add(node: TiogaNode, depth: number): void {
    const { starts } = this;
    if (depth > starts.length) starts.push(this.height);
    while (depth < starts.length) this.height = this.link(starts.pop()!, this.height);
    this.stack[this.height++] = node;
  }

  /** Makes a stretch of the stack the children of the node before it, and returns `from`. */
  private link(from: number, to: number): number {
    const { stack } = this;
    const children = newList<TiogaNode>(to - from);
    for (let at = from; at < to; at++) children[at - from] = stack[at];
    stack[from - 1].children = children;
    return from;
  }
}
