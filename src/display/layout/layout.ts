import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { declarationsOf } from "../declarations.js";
import { Display, isLiteral, type MarkupOptions } from "../shown-text.js";
import { afterLabel, pictureOf } from "../picture-label.js";
import { textProp } from "../format-roles.js";
import { isSourceDocument } from "../source-code.js";
import { arrange } from "./arranger.js";
import type { Block, Code } from "./blocks.js";
import { flatten, outlineOf, type Entry } from "./outline.js";
import { isBlank, markSpans, trimBlankLines, trimSpans, type Range } from "./spans.js";

/** A document arranged for reading. Its blocks nest to a bounded depth, whatever its nodes do. */
export interface Layout {
  blocks: Block[];
  /** With a title, headings start at the second level. */
  hasTitle: boolean;
  isSource: boolean;
  /** The anchors that spans have. */
  anchors: string[];
}

export interface LayoutOptions extends MarkupOptions {
  /** Finds links in a node's shown text, in ascending order. It gets each node in document order. */
  linksIn?: (text: string, node: TiogaNode) => readonly (Range & { url: string })[];
}

/** More comments than this are the document itself. */
const MAX_HISTORY = 60;

export function layOut(document: TiogaDocument, options: LayoutOptions = {}): Layout {
  const top = outlineOf(document, options);
  const { root, dialect } = document;
  const entries = flatten(top);
  const written = entries.filter((entry) => !isBlank(entry.spans));
  const hasTitle = written.some((entry) => entry.role === "title");
  const isSource = isSourceDocument(document, options);
  const anchors = isSource ? markDeclarations(entries, root, options) : [];
  if (options.linksIn) {
    for (const entry of entries) {
      entry.spans = markSpans(entry.spans, options.linksIn(entry.text, entry.node));
    }
  }

  const blocks = (): Block[] => {
    if (isSource || dialect === "plain") return written.length ? [listing(entries, isSource)] : [];
    const historyLength = countHistory(top);
    const lines = flatten(top.slice(0, historyLength))
      .map((entry) => trimSpans(entry.spans))
      .filter((spans) => spans.length > 0);
    const rest = arrange(top.slice(historyLength), { literal: isLiteral(root), rank: 0 });
    return lines.length > 0 ? [{ kind: "history", lines }, ...rest] : rest;
  };
  return { blocks: blocks(), hasTitle, isSource, anchors };
}

function markDeclarations(entries: Entry[], root: TiogaNode, options: MarkupOptions): string[] {
  const declared = declarationsOf(root, new Display(root, options));
  const anchors: string[] = [];
  for (const entry of entries) {
    const declarations = declared.get(entry.node);
    if (!declarations) continue;
    // One node may stand at two places in a tree.
    declared.delete(entry.node);
    entry.spans = markSpans(entry.spans, declarations);
    for (const { anchor } of declarations) anchors.push(anchor);
  }
  return anchors;
}

/** The level of a heading in HTML and Markdown. */
export function headingLevel(rank: number, { hasTitle }: Layout): 1 | 2 | 3 | 4 | 5 | 6 {
  return Math.min(hasTitle ? rank + 1 : rank, 6) as 1 | 2 | 3 | 4 | 5 | 6;
}

/** The whole document as one block of code. */
function listing(entries: readonly Entry[], isSource: boolean): Code {
  const lines = entries.map(({ node, spans, comment, depth }) => {
    const picture = pictureOf(node);
    if (!picture) return { spans, comment, level: depth - 1 };
    return { spans: afterLabel(picture, spans), comment: true, level: depth - 1 };
  });
  const last = lines[lines.length - 1];
  last.spans = trimBlankLines(last.spans);
  return { kind: "code", lines, info: isSource ? "mesa" : undefined, wraps: isSource };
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
  return (comment || isBlank(spans)) && role !== "title" && !pictureOf(node);
}
