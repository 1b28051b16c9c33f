import { TiogaError } from "../error.js";
import { DEFAULT_LIMITS } from "../limits.js";
import type { TiogaNode } from "../node.js";
import { nameNode, nodeAt, noSuchNode, parsePath, type NodePath } from "../path.js";
import { walkUnchecked } from "../walk.js";
import { badArgument, checkNode } from "./checks.js";
import { setList } from "./rewriter.js";

/**
 * Puts `node` itself, with all that is under it, into the tree so that it has `path`. The sibling
 * that had that path, and those after it, move along. The last index may be one past the end.
 */
export function insertNode(root: TiogaNode, path: NodePath, node: TiogaNode): void {
  const { parent, parentPath, index } = locate(root, path);
  const { children = [] } = parent;
  if (index > children.length) {
    const indexes = [...parentPath, index];
    const reason = `${nameNode(parentPath)} takes an index up to ${children.length}`;
    const message = `There is no place for ${nameNode(indexes)}: ${reason}`;
    throw new TiogaError("NO_SUCH_NODE", message, { path: indexes.join("/") });
  }
  for (const entry of walkUnchecked(node)) {
    checkNode(entry.node);
    if (entry.node === parent || entry.depth > DEFAULT_LIMITS.maxDepth) {
      throw badArgument("The node would be inside itself; insert a copy, from structuredClone");
    }
  }
  children.splice(index, 0, node);
  parent.children = children;
}

/** Takes the node at `path` out of the tree, with all that is under it, and returns it. */
export function removeNode(root: TiogaNode, path: NodePath): TiogaNode {
  const { parent, parentPath, index } = locate(root, path);
  const { children = [] } = parent;
  if (index >= children.length) throw noSuchNode([...parentPath, index]);
  const [node] = children.splice(index, 1);
  setList(parent, "children", children);
  return node;
}

function locate(
  root: TiogaNode,
  path: NodePath,
): { parent: TiogaNode; parentPath: number[]; index: number } {
  const parentPath = [...parsePath(path)];
  const index = parentPath.pop();
  if (index === undefined) {
    const message = "The path is the root's, and the root can't be inserted or removed";
    throw new TiogaError("BAD_PATH", message, { path: "" });
  }
  return { parent: nodeAt(root, parentPath), parentPath, index };
}
