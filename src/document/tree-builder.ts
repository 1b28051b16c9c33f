import type { TiogaNode } from "./node.js";

/** Links childless nodes, given in document order with their depths, into a tree. */
export class TreeBuilder {
  /** The latest node at each depth. */
  private readonly latest: TiogaNode[] = [];

  get root(): TiogaNode | undefined {
    return this.latest[0];
  }

  /** `depth` is 0 for the first node, then from 1 to one more than the last node's. */
  add(node: TiogaNode, depth: number): void {
    this.latest[depth] = node;
    if (depth === 0) return;
    const parent = this.latest[depth - 1];
    if (parent.children === undefined) parent.children = [node];
    else parent.children.push(node);
  }
}
