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
  const furniture = new Furniture();
  const entries: Entry[] = [];
  // At each depth, the entry that the latest node's children go under.
  const parents: (Entry | undefined)[] = [undefined];
  for (const { node, depth: trueDepth } of nodes) {
    const { text, spans } = display.show(node, keepsHidden);
    const { role, style } = stylist.enter(node, trueDepth, spans);
    if (trueDepth === 0 && node.text === "") continue;

    const depth = Math.max(1, Math.min(trueDepth, MAX_LEVEL));
    const comment = node.comment === true;
    const parent = parents[depth - 1];
    const entry: Entry = { node, spans, text, comment, role, style, depth, parent, children: [] };
    parents[depth] = entry;
    if (isPageFurniture(node)) {
      // What is under it is ordinary text.
      parents[depth] = parent;
      entry.role = "furniture";
      if (!furniture.isNew(text)) continue;
    }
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

/** The headers and footers of one document. Left and right pages often have the same ones. */
export class Furniture {
  private readonly seen = new Set([""]);

  /** Whether `text` says something that no earlier one did. */
  isNew(text: string): boolean {
    const line = oneLine(text);
    if (this.seen.has(line)) return false;
    if (Math.max(this.seen.size, line.length) < MAX_REMEMBERED) this.seen.add(line);
    return true;
  }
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
