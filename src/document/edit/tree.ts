// The edits that change the shape of a tree: inserting, removing, moving, splitting and joining.

import { TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import { nameNode, nodeAt, noSuchNode, parsePath, type NodePath } from "../path.js";
import { walk } from "../tree.js";
import { checkTree } from "../validity.js";
import { badArgument, checkHasText, checkWritable } from "./checks.js";

/** A place among a node's children. */
export interface Place {
  parent: TiogaNode;
  index: number;
  path: readonly number[];
}

/**
 * Puts `node` itself, with all that is under it, into the tree so that it has `path`. The sibling
 * that had that path, and those after it, move along. The last index may be one past the end.
 */
export function insertNode(root: TiogaNode, path: NodePath, node: TiogaNode): void {
  const place = placeFor(root, path);
  checkHasText(node);
  checkWritable(node);
  checkTree(node);
  checkOutside(place.parent, node, "insert a copy, from structuredClone");
  // A copy such as `{ ...section }` gets a list of its own, or an edit of one would change both.
  if (node.children?.length && !Object.isFrozen(node)) node.children = [...node.children];
  put(place, node);
}

/** Takes the node at `path` out of the tree, with all that is under it, and returns it. */
export function removeNode(root: TiogaNode, path: NodePath): TiogaNode {
  return take(placeOf(root, path));
}

/**
 * Moves a node, with all that is under it, to just before the node at `to`, or to one past the end
 * of a list. Both paths are as they are before the move, and a refused move changes nothing.
 *
 * @example
 * moveNode(root, "0", "2"); // a b c becomes b a c
 */
export function moveNode(root: TiogaNode, from: NodePath, to: NodePath): void {
  const source = placeOf(root, from);
  const target = placeFor(root, to);
  checkOutside(target.parent, childAt(source), "move it to a place outside");
  if (target.parent === source.parent && target.index > source.index) target.index--;
  put(target, take(source));
}

/** The place of the node that has `path`. */
export function placeOf(root: TiogaNode, path: NodePath): Place {
  const place = locate(root, path);
  if (place.index >= (place.parent.children?.length ?? 0)) throw noSuchNode(place.path);
  return place;
}

export function childAt({ parent, index }: Place): TiogaNode {
  return parent.children![index];
}

/** The place that gives a new node `path`. */
function placeFor(root: TiogaNode, path: NodePath): Place {
  const place = locate(root, path);
  const count = place.parent.children?.length ?? 0;
  if (place.index <= count) return place;
  const reason = `${nameNode(place.path.slice(0, -1))} takes an index up to ${count}`;
  const message = `There is no place for ${nameNode(place.path)}: ${reason}`;
  throw new TiogaError("NO_SUCH_NODE", message, { path: place.path.join("/") });
}

function locate(root: TiogaNode, given: NodePath): Place {
  const path = parsePath(given);
  if (path.length === 0) {
    const message = "The path is the root's, and the root has no place among siblings";
    throw new TiogaError("BAD_PATH", message, { path: "" });
  }
  return { parent: nodeAt(root, path.slice(0, -1)), index: path.at(-1)!, path };
}

/** Refuses a parent under `top`, and keeps a copy such as `{ ...parent }` from becoming one. */
export function checkOutside(parent: TiogaNode, top: TiogaNode, hint: string): void {
  let isShared = false;
  for (const { node } of walk(top)) {
    if (node === parent) throw badArgument(`The node would be inside itself; ${hint}`);
    isShared ||= node.children === parent.children;
  }
  if (isShared && parent.children) parent.children = [...parent.children];
}

export function put({ parent, index }: Place, node: TiogaNode): void {
  (parent.children ??= []).splice(index, 0, node);
}

export function take({ parent, index }: Place): TiogaNode {
  const [node] = parent.children!.splice(index, 1);
  // Readers leave out an empty list.
  if (parent.children!.length === 0) delete parent.children;
  return node;
}
