import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { checkedNodes } from "../../document/validity.js";
import { Display, textOf, type MarkupOptions } from "../shown-text.js";
import { MAX_LEVEL } from "../indent.js";
import { isPageFurniture, roleOf, type Role } from "../format-roles.js";
import type { Passage } from "./blocks.js";
import { SizeMeter } from "./size-meter.js";

/** A node as it is shown. */
export interface Entry extends Passage {
  node: TiogaNode;
  /** The text of `spans`. */
  text: string;
  role: Role;
  /** 1 at the top. Nodes past `MAX_LEVEL` line up there, so code may recurse on an outline. */
  depth: number;
  children: Entry[];
}

/** More empty nodes in a row make no wider a gap. */
const MAX_EMPTY_NODES = 100;

/** The top entries of a document, without its page furniture. A root with text comes first. */
export function outlineOf(
  document: TiogaDocument,
  options: MarkupOptions,
  maxNodes = Infinity,
): Entry[] {
  let display: Display | undefined;
  const top: Entry[] = [];
  const meter = new SizeMeter();
  let emptyNodes = 0;
  // At each depth, the list that the latest node's children go in.
  const lists = [top];
  for (const { node, depth: trueDepth } of checkedNodes(document)) {
    display ??= new Display(node, options);
    if (maxNodes-- === 0) break;
    if (trueDepth === 0 && node.text === "") continue;
    const depth = Math.max(1, Math.min(trueDepth, MAX_LEVEL));
    const siblings = lists[depth - 1];
    if (isPageFurniture(node)) {
      lists[depth] = siblings;
      continue;
    }
    emptyNodes = node.text === "" && !node.props && !node.children?.length ? emptyNodes + 1 : 0;
    if (emptyNodes > MAX_EMPTY_NODES) continue;
    const spans = display.spans(node);
    const comment = node.comment === true;
    const role = roleOf(node);
    const entry: Entry = { node, spans, text: textOf(spans), comment, role, depth, children: [] };
    meter.add(entry);
    siblings.push(entry);
    lists[depth] = entry.children;
  }
  return top;
}

/** The entries with all those under them, in document order. */
export function flatten(entries: readonly Entry[], all: Entry[] = []): Entry[] {
  for (const entry of entries) {
    all.push(entry);
    flatten(entry.children, all);
  }
  return all;
}
