import type { TiogaNode } from "./node.js";
import { checkIsNode } from "./path.js";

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
