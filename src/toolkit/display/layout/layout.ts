// Lays a document out as blocks, which every exporter but text and JSON then spells.

import { heapLimit } from "#platform";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { isPicture, textProp } from "../format-roles.js";
import { OutputCap } from "../output-size.js";
import { isLiteral } from "../shown-text.js";
import { isSourceDocument } from "../source/source-code.js";
import { declarationsOf } from "../source/top-level.js";
import { SUMMARIZED_NODES } from "../summary.js";
import { arrange } from "./arranger.js";
import type { Block } from "./blocks.js";
import { EmbeddedDocuments } from "./embedded.js";
import { listingOf } from "./listing.js";
import { flatten, outlineOf, type Entry, type OutlineOptions } from "./outline.js";
import { isBlank, joinSpans, markSpans, trimSpans, type LinkedRange } from "./spans.js";

/** A document arranged for reading. Its blocks nest to a bounded depth, whatever its nodes do. */
export interface Layout {
  blocks: Block[];
  /** With a title, headings start at the second level. */
  hasTitle: boolean;
  isSource: boolean;
  /** The anchors that spans have. */
  anchors: string[];
  /** The first entries, from which a summary is made. */
  opening: Entry[];
}

export interface LayoutOptions extends OutlineOptions {
  /** About the bytes that the exporter takes for a line, a cell or a run. */
  pieceSize?: number;
  /** Gives each name that source code declares an anchor. */
  withAnchors?: boolean;
  /** Finds links in a node's shown text, in ascending order. It gets each node in document order. */
  linksIn?: (text: string, node: TiogaNode) => readonly LinkedRange[];
}

/** More comments than this are the document itself. */
const MAX_HISTORY = 60;

/** In bytes, as measured, so that what the cap admits fits in a heap of 512 MB. */
const NODE_SIZE = 400;
/** A heap that is several times that size admits more, up to this factor. */
const MOST_HEAPS = 3;
let heaps: number | undefined;

export function layOut(document: TiogaDocument, given: LayoutOptions = {}): Layout {
  heaps ??= Math.max(1, Math.min(Math.floor(heapLimit() / 2 ** 29), MOST_HEAPS));
  const nodeSize = NODE_SIZE / heaps;
  // A heading or a declared name takes this much more.
  const anchorSize = 2 * nodeSize;
  const cap = new OutputCap({ node: nodeSize, piece: given.pieceSize ?? nodeSize });
  const options = { ...given, cap };
  const entries = outlineOf(document, options);
  const top = entries.filter(isAtTop);
  const isSource = isSourceDocument(document, options);
  const hasTitle = !isSource && entries.some(({ role, text }) => role === "title" && text.trim());
  const anchors: string[] = [];
  const declaring = isSource && options.withAnchors ? top : [];
  for (const [entry, declarations] of declarationsOf(declaring, ({ text }) => text)) {
    cap.spend(anchorSize * declarations.length);
    entry.spans = markSpans(entry.spans, declarations);
    for (const { anchor } of declarations) anchors.push(anchor);
  }
  const documents = new EmbeddedDocuments();
  for (const entry of entries) {
    const { text, node, role } = entry;
    if (role === "heading") cap.spend(anchorSize);
    if (options.linksIn) entry.spans = markSpans(entry.spans, options.linksIn(text, node));
    const root = documents.rootIn(node);
    if (root) entry.embedded = outlineOf({ root, dialect: "classic" }, options).filter(isAtTop);
  }
  const isPlainText = document.dialect === "plain";
  const blocks =
    isSource || isPlainText
      ? listingOf(entries, isSource, isPlainText)
      : proseOf(top, isLiteral(document.root));
  return { blocks, hasTitle, isSource, anchors, opening: entries.slice(0, SUMMARIZED_NODES) };
}

function isAtTop({ parent }: Entry): boolean {
  return parent === undefined;
}

/** By custom a file opens with comments that give its name and history. They become one block. */
function proseOf(top: readonly Entry[], literal: boolean): Block[] {
  const [first] = top;
  const isNamed =
    first?.comment && (textProp(first.node, "Mark") || /^\S{1,198}\.\w/.test(first.text));
  const history: Entry[] = [];
  let count = 0;
  for (; isNamed && count < top.length; count++) {
    const all = flatten([top[count]]);
    if (history.length + all.length > MAX_HISTORY || !all.every(isHistoryLine)) break;
    history.push(...all);
  }
  const blocks = arrange(top.slice(count), literal, 0);
  const lines = history.flatMap(({ spans }) => (isBlank(spans) ? [] : [trimSpans(spans)]));
  if (lines.length === 0) return blocks;
  const spans = joinSpans(lines, "\n");
  return [{ kind: "paragraph", role: "history", spans, comment: true, blocks: [] }, ...blocks];
}

/** The level of a heading in HTML, Markdown and pandoc. */
export function headingLevel(rank: number, hasTitle = false): number {
  return Math.min(hasTitle ? rank + 1 : rank, 6);
}

function isHistoryLine({ node, comment, spans, role }: Entry): boolean {
  return (comment || isBlank(spans)) && role !== "title" && !isPicture(node);
}
