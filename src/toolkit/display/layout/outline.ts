import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { showableNodes } from "../../../document/validity.js";
import { isPageFurniture, type Role } from "../format-roles.js";
import { MAX_LEVEL } from "../indent.js";
import { PageMeter } from "../output-size.js";
import { Display, textOf, type MarkupOptions } from "../shown-text.js";
import { Stylist } from "../style/stylist.js";
import type { Passage } from "./blocks.js";
import { EmbeddedDocuments } from "./embedded.js";
import { Furniture } from "./furniture.js";

/** A node as it is shown. */
export interface Entry extends Passage {
  node: TiogaNode;
  /** The text of `spans`. */
  text: string;
  role: Role;
  /** 1 at the top. Nodes past `MAX_LEVEL` line up there, so code may recurse on an outline. */
  depth: number;
  children: Entry[];
  /** The top entries of the document that it holds. */
  embedded?: Entry[];
}

export interface OutlineOptions extends MarkupOptions {
  /** Keeps each distinct page header and footer, and opens the documents that nodes hold. */
  isComplete?: boolean;
}

/** More empty nodes in a row make no wider a gap. */
const MAX_EMPTY_NODES = 100;

/** The top entries of a document. A root with text comes first. */
export function outlineOf(
  document: TiogaDocument,
  options: OutlineOptions,
  maxNodes = Infinity,
  meter = new PageMeter(),
): Entry[] {
  let display: Display | undefined;
  const stylist = new Stylist();
  const furniture = new Furniture();
  const documents = new EmbeddedDocuments();
  const top: Entry[] = [];
  let emptyNodes = 0;
  // At each depth, the list that the latest node's children go in.
  const lists = [top];
  for (const { node, depth: trueDepth } of showableNodes(document)) {
    display ??= new Display(node, options, document.dialect);
    if (maxNodes-- === 0) break;
    const { role, style } = stylist.enter(node, trueDepth);
    if (trueDepth === 0 && node.text === "") continue;
    emptyNodes = node.text === "" && !node.props && !node.children?.length ? emptyNodes + 1 : 0;
    if (emptyNodes > MAX_EMPTY_NODES) continue;

    const spans = display.spans(node);
    stylist.decorate(spans);
    const depth = Math.max(1, Math.min(trueDepth, MAX_LEVEL));
    const comment = node.comment === true;
    const text = textOf(spans);
    const entry: Entry = { node, spans, text, comment, role, style, depth, children: [] };
    const siblings = lists[depth - 1];
    lists[depth] = entry.children;
    if (isPageFurniture(node)) {
      // What is under it is ordinary text.
      lists[depth] = siblings;
      entry.role = "furniture";
      if (!options.isComplete || !furniture.isNew(text)) continue;
    }
    const root = options.isComplete && node.props && documents.rootIn(node);
    if (root) {
      const inner = { root, dialect: "classic" } as const;
      entry.embedded = outlineOf(inner, { ...options, isComplete: false }, Infinity, meter);
    }
    meter.add(entry);
    siblings.push(entry);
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
