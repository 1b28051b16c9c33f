// From a tree to its nodes in document order, and back.

import type { TiogaNode } from "./node.js";
import { checkIsNode } from "./path.js";
import { newList } from "./v8-tuning.js";

/** A node with its place in document order. */
export interface NodeEntry {
  /** The node. */
  node: TiogaNode;
  /** 0 for the root. */
  depth: number;
}

/** A node met on a walk through a tree in memory. */
export interface WalkEntry extends NodeEntry {
  /** Such as `"2/0/5"`; the root's is `""`. */
  path: string;
}

/** Visits `root` and every node under it in document order, at any depth. */
export function walk(root: TiogaNode): Generator<WalkEntry, void, undefined> {
  checkIsNode(root);
  return walkUnchecked(root);
}

/** For callers that check each node themselves, before asking for the next. */
export function* walkUnchecked(root: TiogaNode): Generator<WalkEntry, void, undefined> {
  yield { node: root, depth: 0, path: "" };
  const open = [{ children: root.children ?? [], next: 0, prefix: "" }];
  while (open.length > 0) {
    const parent = open[open.length - 1];
    if (parent.next >= parent.children.length) {
      open.pop();
      continue;
    }
    // Engines join strings lazily, so a long path costs nothing until it is used.
    const path = parent.prefix + parent.next;
    const node = parent.children[parent.next++];
    yield { node, depth: open.length, path };
    if (node.children?.length) open.push({ children: node.children, next: 0, prefix: `${path}/` });
  }
}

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
