// What makes a series of entries a document.

import { TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import type { NodeEntry, WalkEntry } from "../walk.js";

/** `previous` is the depth of the entry before, or -1 for the first. */
export function checkDepth(depth: number, previous: number): void {
  if (depth <= previous + 1) return;
  const message =
    previous < 0
      ? `The first entry has depth ${depth}; it must be the root, of depth 0`
      : `An entry of depth ${depth} follows one of depth ${previous}, so it has no parent`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

export function noEntries(): TiogaError {
  return new TiogaError("BAD_ARGUMENT", "There are no entries, and a document needs its root");
}

/** A shallow copy with no `children`, which come as entries of their own. */
export function ownFields(node: TiogaNode): TiogaNode {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const { children, ...own } = node;
  return own;
}

/** Gives a function that adds its path to each entry, in turn, of the subtree at `top`. */
export function pathNamer(top: readonly number[]): (entry: NodeEntry) => WalkEntry {
  const open: { prefix: string; children: number }[] = [];
  return ({ node, depth }) => {
    const parent = depth > 0 ? open[depth - 1] : undefined;
    const path = parent ? parent.prefix + parent.children++ : top.join("/");
    open[depth] = { prefix: path === "" ? "" : `${path}/`, children: 0 };
    return { node, depth, path };
  };
}
