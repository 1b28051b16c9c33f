import { checkInteger } from "./arguments.js";
import { badArgument } from "./edit/checks.js";
import type { TiogaNode } from "./node.js";
import { nameNode, nodeAt, parsePath, type NodePath } from "./path.js";
import { walk, type WalkEntry } from "./tree.js";

/** A place between two characters of a tree. */
export interface Position {
  /** The node that holds it. */
  path: NodePath;
  /** UTF-16 units into the node's text. Default: its start for `from`, its end for `to`. */
  offset?: number | undefined;
}

/**
 * The text from one position to another in document order, comments included, with LF between
 * nodes. The positions default to the two ends of the tree.
 */
export function textBetween(root: TiogaNode, from: Position = { path: "" }, to?: Position): string {
  const start = locate(root, from);
  const end = to && locate(root, to);
  const texts: string[] = [];
  for (const { node, depth, path } of walk(root)) {
    const isStart = node === start.node && depth === start.depth && path === start.path;
    const isEnd = node === end?.node && depth === end.depth && path === end.path;
    const fromOffset = isStart ? (from.offset ?? 0) : 0;
    const toOffset = (isEnd ? to?.offset : undefined) ?? node.text.length;
    if (isStart || texts.length > 0) texts.push(node.text.slice(fromOffset, toOffset));
    if (!isEnd) continue;
    if (texts.length > 0 && fromOffset <= toOffset) break;
    throw badArgument("The range ends before it starts");
  }
  return texts.join("\n");
}

function locate(root: TiogaNode, position: Position): WalkEntry {
  const indexes = parsePath(position.path);
  const node = nodeAt(root, indexes);
  const offset = checkInteger("The offset", position.offset ?? 0, 0);
  if (offset > node.text.length) {
    const reason = `${nameNode(indexes)} has ${node.text.length} characters`;
    throw badArgument(`The offset is ${offset}, but ${reason}`);
  }
  return { node, depth: indexes.length, path: indexes.join("/") };
}
