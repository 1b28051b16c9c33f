// Lines with tabs between their words are held back until their neighbours are known.

import { fitsInTable, isStatedRow, mayBeRows } from "../../display/layout/block-kinds.js";
import type { CodeLine } from "../../display/layout/blocks.js";
import { isTypewritten } from "../../display/layout/listing.js";
import { splitSpans, type Spans } from "../../display/layout/spans.js";
import { tabbedLinesOf, type RowClues } from "../../display/layout/tables.js";
import { alignCode } from "../../display/layout/tabs/code-tabs.js";
import { alignedLines, gridOf } from "../../display/layout/tabs/grid.js";
import { textOf } from "../../display/shown-text.js";

/** A node whose text is ready to write, but for its tabs and its indentation. */
export interface TextNode extends RowClues {
  depth: number;
}

/** So that a stream takes bounded memory, a longer run is lined up in parts. */
const MAX_NODES = 2000;
const MAX_CHARACTERS = 1_000_000;

/** Neighbouring lines of code, or rows of a table, whose columns must line up. */
export class TabbedRun {
  private readonly nodes: TextNode[] = [];
  private characters = 0;
  private depth = Infinity;

  private constructor(
    private readonly isSource: boolean,
    private readonly isCode: boolean,
  ) {}

  /** Undefined when `node` has no tab to line up. */
  static startingAt(node: TextNode, isSource: boolean): TabbedRun | undefined {
    if (!node.text.includes("\t")) return undefined;
    const isCode = isSource || node.role === "code";
    if (!isCode && !isRow(node)) return undefined;
    const run = new TabbedRun(isSource, isCode);
    run.add(node);
    return run;
  }

  takes(node: TextNode): boolean {
    if (this.nodes.length >= MAX_NODES || this.characters >= MAX_CHARACTERS) return false;
    if (this.isCode) {
      const isCode = this.isSource || node.role === "code" || node.role === "plain";
      const isBetween = node.depth > this.depth || node.node.comment || node.text.trim() === "";
      return isCode && (isBetween || node.text.includes("\t"));
    }
    if (node.depth < this.depth) return false;
    return isRow(node) || (node.text !== "" && node.role !== "heading" && fitsInTable(node));
  }

  add(node: TextNode): void {
    this.nodes.push(node);
    this.characters += node.text.length;
    this.depth = Math.min(this.depth, node.depth);
  }

  /** The nodes, with spaces in place of their tabs. */
  aligned(): TextNode[] {
    const { nodes } = this;
    const lines = nodes.map(({ text }) => splitSpans([{ text, looks: "" }], "\n"));
    // One line of prose with a tab in it is no table.
    if (!this.isCode && lines.flat().length === 1) return nodes;
    const aligned = this.isCode ? alignedCode(nodes, lines) : alignedRows(nodes, lines);
    let next = 0;
    nodes.forEach((node, at) => {
      const own = aligned.slice(next, (next += lines[at].length));
      if (!this.isCode || node.text.includes("\t")) node.text = own.map(textOf).join("\n");
      if (!this.isCode) node.depth = this.depth;
    });
    return nodes;
  }
}

function isRow(node: TextNode): boolean {
  return isStatedRow(node) || mayBeRows(node);
}

function alignedCode(nodes: readonly TextNode[], lines: readonly Spans[][]): Spans[] {
  const code: CodeLine[] = [];
  nodes.forEach(({ node, depth: level, style }, at) => {
    const comment = node.comment === true;
    const typed = isTypewritten(node, style);
    for (const spans of lines[at]) {
      code.push({ spans, comment, level, style, isTypewritten: typed });
    }
  });
  alignCode(code, false);
  return code.map((line) => line.spans);
}

function alignedRows(nodes: readonly TextNode[], lines: readonly Spans[][]): Spans[] {
  return alignedLines(gridOf(nodes.flatMap((node, at) => tabbedLinesOf(node, lines[at]))));
}
