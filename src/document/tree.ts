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

/**
 * Visits `root` and every node under it in document order, at any depth. Nodes may be removed or
 * inserted meanwhile: each node that stays where it is is still visited once.
 */
export function walk(root: TiogaNode): Generator<WalkEntry, void, undefined> {
  checkIsNode(root);
  const walker = walkerOf(root);
  const entries = entriesOf(walker);
  walkers.set(entries, walker);
  return entries;
}

/** What is behind each result of `walk`. A writer steps it directly, and so needs no paths. */
export const walkers = new WeakMap<object, Walker>();

/** For callers that check each node themselves, before asking for the next. */
export function walkUnchecked(root: TiogaNode): Generator<WalkEntry, void, undefined> {
  return entriesOf(walkerOf(root));
}

function* entriesOf(walker: Walker): Generator<WalkEntry, void, undefined> {
  for (let at; (at = walker());) {
    // Engines join strings lazily, so a long path costs nothing until it is used.
    yield { node: at.node, depth: at.depth, path: at.depth === 0 ? "" : at.prefix + at.index };
  }
}

/** Moves to the next node, and gives the list that it is in. That holds only until the next call. */
type Walker = () => Siblings | undefined;

export function walkerOf(root: TiogaNode): Walker {
  let siblings: Siblings | undefined = new Siblings([root], 0, "");
  return () => {
    siblings = siblings?.innermost();
    while (siblings && !siblings.advance()) siblings = siblings.outer;
    return siblings;
  };
}

/** A walk's place in one list of children, which it finds again when the list has changed. */
class Siblings {
  node!: TiogaNode;
  index = -1;
  private length = 0;
  /** The list as it was at the start, and how many of those the walk has passed. */
  private readonly original: readonly TiogaNode[];
  private passed = 0;

  constructor(
    private readonly list: readonly TiogaNode[],
    readonly depth: number,
    readonly prefix: string,
    readonly outer?: Siblings,
  ) {
    this.original = list.slice();
  }

  /** The children of the current node, if it has any and is still here. Otherwise this list. */
  innermost(): Siblings {
    const children = this.index < 0 ? undefined : this.node.children;
    const index = children?.length ? this.locate() : -1;
    if (index < 0) return this;
    const prefix = this.depth === 0 ? "" : `${this.prefix}${index}/`;
    return new Siblings(children!, this.depth + 1, prefix, this);
  }

  /** Where the current node, or what replaced it, is now. -1 if it has been removed. */
  private locate(): number {
    const { list, index, node } = this;
    if (list[index] === node || list.length === this.length) return index;
    const found = list.indexOf(node);
    return found >= 0 || list.length < this.length ? found : index;
  }

  advance(): boolean {
    const { list, original } = this;
    this.index =
      this.index < 0 || list[this.index] === this.node ? this.index + 1 : this.findPlace();
    if (this.index >= list.length) return false;
    this.node = list[this.index];
    this.length = list.length;
    if (original[this.passed] === this.node) this.passed++;
    else this.passed = Math.max(this.passed, original.indexOf(this.node, this.passed) + 1);
    return true;
  }

  /** The index of the first original node that has not been passed, and is still there. */
  private findPlace(): number {
    const { list, original, index } = this;
    for (; this.passed < original.length; this.passed++) {
      const node = original[this.passed];
      // Most often the current node has been replaced or removed, and no search is needed.
      if (list[index + 1] === node) return index + 1;
      const found = list[index] === node ? index : list.indexOf(node);
      if (found >= 0) return found;
    }
    return list.length;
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
