// Paths, which name a node by the child indexes that lead to it.

import { badArgument, quote, TiogaError } from "./error.js";
import type { TiogaNode } from "./node.js";

/** Child indexes from the root, counted from 0: `"2/0/5"` or `[2, 0, 5]`. The root's is `""`. */
export type NodePath = string | readonly number[];

export function parsePath(path: NodePath): readonly number[] {
  if (typeof path === "string") {
    const steps = path.replace(/^\/|\/$/g, "");
    if (steps === "") return [];
    const indexes = steps.split("/");
    if (indexes.every((index) => /^\d+$/.test(index))) return indexes.map(Number);
  } else if (Array.isArray(path) && path.every((index) => Number.isInteger(index) && index >= 0)) {
    return path as readonly number[];
  }
  throw new TiogaError(
    "BAD_PATH",
    `The path is ${quote(path)}; it must be child indexes counted from 0, such as "2/0/5"`,
  );
}

/** A node as a message names it. */
export function nameNode(path: readonly number[]): string {
  if (path.length === 0) return "the root";
  if (path.length <= 24) return `node ${path.join("/")}`;
  return `node ${path.slice(0, 12).join("/")}/…/${path.slice(-12).join("/")}`;
}

export function noSuchNode(path: readonly number[]): TiogaError {
  return new TiogaError("NO_SUCH_NODE", `There is no ${nameNode(path)}`, { path: path.join("/") });
}

/** Refuses the common slip of passing a document for its root. */
export function checkIsNode(root: TiogaNode): void {
  if (typeof root?.text === "string") return;
  const message = `The root is ${quote(root)} with no text; it must be a node, such as document.root`;
  throw badArgument(message);
}

/** The node at `path` under `root`. Throws `NO_SUCH_NODE` when there is none. */
export function nodeAt(root: TiogaNode, path: NodePath): TiogaNode {
  checkIsNode(root);
  const indexes = parsePath(path);
  let node = root;
  for (const index of indexes) {
    const child = node.children?.[index];
    if (child === undefined) throw noSuchNode(indexes);
    node = child;
  }
  return node;
}

/** Moves `path` on to the next node in document order, given that node's depth. */
export function advancePath(path: number[], depth: number): void {
  while (path.length > depth) path.pop();
  if (path.length < depth) path.push(0);
  else if (depth > 0) path[depth - 1]++;
}
