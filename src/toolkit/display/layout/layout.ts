// Lays a document out as blocks, which every exporter but text and JSON then spells.

import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { isPicture, textProp } from "../format-roles.js";
import { isLiteral } from "../shown-text.js";
import { isSourceDocument } from "../source/source-code.js";
import { declarationsOf } from "../source/top-level.js";
import { arrange } from "./arranger.js";
import type { Block } from "./blocks.js";
import { listingOf } from "./listing.js";
import { flatten, outlineOf, type Entry, type OutlineOptions } from "./outline.js";
import { isBlank, joinSpans, markSpans, trimSpans, type Range } from "./spans.js";

/** A document arranged for reading. Its blocks nest to a bounded depth, whatever its nodes do. */
export interface Layout {
  blocks: Block[];
  /** With a title, headings start at the second level. */
  hasTitle: boolean;
  isSource: boolean;
  /** The anchors that spans have. */
  anchors: string[];
  /** What the blocks were made from, in document order. */
  entries: Entry[];
}

export interface LayoutOptions extends OutlineOptions {
  /** Gives each name that source code declares an anchor. */
  withAnchors?: boolean;
  /** Finds links in a node's shown text, in ascending order. It gets each node in document order. */
  linksIn?: (text: string, node: TiogaNode) => readonly (Range & { url: string })[];
}

/** More comments than this are the document itself. */
const MAX_HISTORY = 60;

export function layOut(document: TiogaDocument, options: LayoutOptions = {}): Layout {
  const top = outlineOf(document, { ...options, opensEmbedded: true });
  const { root, dialect } = document;
  const entries = flatten(top);
  const isSource = isSourceDocument(document, options);
  const hasTitle =
    !isSource && entries.some(({ role, spans }) => role === "title" && !isBlank(spans));
  const anchors: string[] = [];
  const declaring = isSource && options.withAnchors ? top : [];
  for (const [entry, declarations] of declarationsOf(declaring, ({ text }) => text)) {
    entry.spans = markSpans(entry.spans, declarations);
    for (const { anchor } of declarations) anchors.push(anchor);
  }
  if (options.linksIn) {
    for (const entry of entries) {
      entry.spans = markSpans(entry.spans, options.linksIn(entry.text, entry.node));
    }
  }
  const isPlainText = dialect === "plain";
  const blocks =
    isSource || isPlainText ? listingOf(entries, isSource, isPlainText) : proseOf(top, root);
  return { blocks, hasTitle, isSource, anchors, entries };
}

function proseOf(top: readonly Entry[], root: TiogaNode): Block[] {
  const history = top.slice(0, countHistory(top));
  const blocks = arrange(top.slice(history.length), isLiteral(root), 0);
  const lines = flatten(history).flatMap(({ spans }) => (isBlank(spans) ? [] : [trimSpans(spans)]));
  if (lines.length === 0) return blocks;
  const spans = joinSpans(lines, "\n");
  return [{ kind: "paragraph", role: "history", spans, comment: true, blocks: [] }, ...blocks];
}

/** The level of a heading in HTML and Markdown. */
export function headingLevel(rank: number, { hasTitle }: Layout): number {
  return Math.min(hasTitle ? rank + 1 : rank, 6);
}

/** How many of the top entries are the comments that by custom open a file with its name. */
function countHistory(top: readonly Entry[]): number {
  const [first] = top;
  if (!first?.comment) return 0;
  if (!textProp(first.node, "Mark") && !/^\S+\.\w/.test(first.text.slice(0, 200))) return 0;
  let lines = 0;
  const end = top.findIndex((entry) => {
    const all = flatten([entry]);
    lines += all.length;
    return lines > MAX_HISTORY || !all.every(isHistoryLine);
  });
  return end < 0 ? top.length : end;
}

function isHistoryLine({ node, comment, spans, role }: Entry): boolean {
  return (comment || isBlank(spans)) && role !== "title" && !isPicture(node);
}
