// The outline: a document's nodes with their text as it is shown, their roles and their styles.

import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { showableNodes } from "../../../document/validity.js";
import { isPageFurniture, type Role } from "../format-roles.js";
import { OutputCap } from "../output-size.js";
import { Display, type DisplayOptions } from "../shown-text.js";
import { Stylist } from "../style/stylist.js";
import type { Passage } from "./blocks.js";
import { oneLine } from "./spans.js";

/** A node as it is shown. */
export interface Entry extends Passage {
  node: TiogaNode;
  /** The text of `spans`. */
  text: string;
  role: Role;
  /** 1 at the top. Nodes past `MAX_LEVEL` line up there, so code may recurse on an outline. */
  depth: number;
  parent?: Entry;
  children: Entry[];
  /** The top entries of the document that it holds. */
  embedded?: Entry[];
}

export interface OutlineOptions extends DisplayOptions {
  /** Keeps the text that a reader is not shown, such as Markdown's comments. */
  keepsHidden?: boolean;
  cap?: OutputCap;
  /** Later nodes are left out. */
  maxNodes?: number;
}

/** All of a document's entries, in order. A root has one only if it has text. */
export function outlineOf(document: TiogaDocument, options: OutlineOptions): Entry[] {
  const { cap = new OutputCap(), maxNodes, keepsHidden } = options;
  const nodes = cap.admit(showableNodes(document), maxNodes);
  const display = new Display(nodes[0].node, options, document.dialect);
  const stylist = new Stylist();
  const furniture = new Set<string>();
  const entries: Entry[] = [];
  // At each depth, the entry that the latest node's children go under.
  const parents: (Entry | undefined)[] = [undefined];
  for (const { node, depth: trueDepth } of nodes) {
    const { text, spans } = display.show(node, keepsHidden);
    const { role: usualRole, style } = stylist.enter(node, trueDepth, spans);
    const role = isPageFurniture(node) ? "furniture" : usualRole;
    if (trueDepth === 0 && node.text === "") continue;

    const depth = Math.max(1, Math.min(trueDepth, MAX_LEVEL));
    const comment = node.comment === true;
    const parent = parents[depth - 1];
    const entry: Entry = { node, spans, text, comment, role, style, depth, parent, children: [] };
    // What is under a header or a footer is ordinary text.
    parents[depth] = role === "furniture" ? parent : entry;
    if (role === "furniture" && isRepeated(text, furniture)) continue;
    parent?.children.push(entry);
    entries.push(entry);
  }
  return entries;
}

/** The entries with all those under them, in document order. */
export function flatten(entries: readonly Entry[], all: Entry[] = []): Entry[] {
  for (const entry of entries) {
    all.push(entry);
    flatten(entry.children, all);
  }
  return all;
}

/** A stream remembers no more texts, nor longer ones, than this. */
const MAX_REMEMBERED = 1000;

/** Whether a header or footer is one of those `seen`, as on left and right pages. It is added. */
export function isRepeated(text: string, seen: Set<string>): boolean {
  const line = oneLine(text);
  if (line === "" || seen.has(line)) return true;
  if (Math.max(seen.size, line.length) < MAX_REMEMBERED) seen.add(line);
  return false;
}

/** Deeper levels are indented no further, so that output stays linear in the input. */
const MAX_LEVEL = 40;

const INDENTS = Array.from({ length: MAX_LEVEL + 1 }, (_, level) => "  ".repeat(level));

export function indentation(level: number): string {
  return INDENTS[Math.max(0, Math.min(level, MAX_LEVEL))];
}

/** Indents each line that is not empty. */
export function indentLines(text: string, level: number): string {
  const indent = indentation(level);
  if (indent === "" || text === "") return text;
  return text.includes("\n") ? text.replace(/^(?=[^\n])/gm, indent) : indent + text;
}
