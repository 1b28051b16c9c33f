// A document as plain text. It is rendered a node at a time, so that it can be streamed.

import { checkInteger } from "../../../document/arguments.js";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { TextBuilder } from "../../../document/text-builder.js";
import type { NodeEntry } from "../../../document/tree.js";
import { showableNodes } from "../../../document/validity.js";
import { isPageFurniture, isPicture, textProp, type Role } from "../../display/format-roles.js";
import { fitsInTable, isStatedRow, mayBeRows } from "../../display/layout/block-kinds.js";
import { alignCode } from "../../display/layout/columns.js";
import { EmbeddedDocuments } from "../../display/layout/embedded.js";
import { lineUp } from "../../display/layout/grid.js";
import { linesOf } from "../../display/layout/listing.js";
import { indentation, indentLines, isRepeated } from "../../display/layout/outline.js";
import { plain, textOf } from "../../display/layout/spans.js";
import { tabbedLinesOf, type TextNode } from "../../display/layout/tables.js";
import { asOneString } from "../../display/output-size.js";
import { labelOf } from "../../display/pictures.js";
import { MEANINGFUL_LOOKS, plainTextOf } from "../../display/plain-looks.js";
import { Display, hasLook, isLiteral, type DisplayOptions } from "../../display/shown-text.js";
import { asCommentText, isSourceCode, isStatement } from "../../display/source/source-code.js";
import { Stylist } from "../../display/style/stylist.js";

/** Options for `toText`. */
export interface TextOptions extends DisplayOptions {
  /** Wraps paragraphs, but not code or tables, at this many characters. Default: no wrapping. */
  width?: number | undefined;
}

/** Roles whose nodes follow each other like lines, with no blank line between. */
const LINE_ROLES = new Set<Role>(["plain", "code", "table", "display"]);

/** However deep the indentation, a wrapped line has room for this many characters. */
const MIN_WIDTH = 20;

/** After this many opening comments, a document is taken for what it seems so far. */
const MAX_OPENING = 300;

/**
 * Renders a document as text one node at a time, for documents too large to hold as a tree.
 * It serves one document.
 */
export class TextRenderer {
  private readonly stylist = new Stylist();
  private readonly furniture = new Set<string>();
  private readonly documents = new EmbeddedDocuments();
  private display: Display;
  /** The first nodes wait until it is known whether they are source code. */
  private opening?: NodeEntry[];
  private run?: TabbedRun;
  private isSource = false;
  private keepsTabs = false;
  private hasWritten = false;
  private afterBlankLine = true;
  private afterParagraph = false;

  constructor(
    private readonly options: TextOptions = {},
    private readonly dialect?: TiogaDocument["dialect"],
  ) {
    if (options.width !== undefined) checkInteger("width", options.width, 1);
    this.display = new Display({ text: "" }, options);
  }

  /**
   * Call it for each node in document order, the root (depth 0) first, and then `finish`. It may
   * hold a node's lines back, and return them with a later node's.
   */
  render(node: TiogaNode, depth: number): string {
    if (depth === 0) {
      this.display = new Display(node, this.options, this.dialect);
      this.keepsTabs = this.dialect === "plain" || isLiteral(node);
      this.opening = [];
    }
    if (!this.opening) return this.add(node, depth);
    const isOver = this.opening.push({ node, depth }) >= MAX_OPENING || isStatement(node);
    return isOver ? this.endOpening() : "";
  }

  /** Gives the lines that are held back. More nodes may follow, though they won't line up with these. */
  finish(): string {
    return this.endOpening() + this.endRun();
  }

  private endOpening(): string {
    const entries = this.opening;
    if (!entries) return "";
    this.opening = undefined;
    this.isSource = isSourceCode(entries[0].node, entries, this.options);
    return entries.map(({ node, depth }) => this.add(node, depth)).join("");
  }

  private add(node: TiogaNode, depth: number): string {
    const { role, style } = this.stylist.enter(node, depth);
    if (depth === 0 && node.text === "") return "";
    let text = this.textOf(node);
    if (isPageFurniture(node) && isRepeated(text, this.furniture)) return "";
    // A plain file is one node, which brings its own last line end.
    if (!this.hasWritten && text.endsWith("\n")) text = text.slice(0, -1);
    this.hasWritten ||= text !== "";
    const lines = this.addToRun({ node, text, role, style, depth });
    const root = this.documents.rootIn(node);
    return root ? lines + this.addEmbedded(root, depth) : lines;
  }

  private addEmbedded(root: TiogaNode, outer: number): string {
    let lines = "";
    for (const { node, depth } of showableNodes({ root })) {
      const text = this.textOf({ ...node, comment: true });
      if (depth > 0) lines += this.addToRun({ node, text, role: "plain", depth: outer + depth });
    }
    return lines;
  }

  private textOf(node: TiogaNode): string {
    const { display, isSource } = this;
    const picture = isPicture(node);
    const asComment = isSource && (node.comment === true || picture);
    if (!picture && hasLook(node, MEANINGFUL_LOOKS)) {
      const lines = linesOf(display.show(node).spans, asComment);
      return lines.map((line) => plainTextOf(line, asComment || !isSource)).join("\n");
    }
    let text = display.text(node);
    if (node.text === "" && textProp(node, "Artwork") === "Rule") text = "* * *";
    else if (picture) text = `[${labelOf(node)}] ${text.trim()}`.trimEnd();
    return asComment ? asCommentText(text) : text;
  }

  private addToRun(node: TextNode): string {
    const earlier = this.run && !takes(this.run, node, this.isSource) ? this.endRun() : "";
    const isCode = this.isSource || node.role === "code";
    if (!this.run && !this.keepsTabs && node.text.includes("\t") && (isCode || isRow(node))) {
      this.run = { nodes: [], isCode, characters: 0, depth: node.depth };
    }
    if (!this.run) return earlier + this.write(node);
    this.run.nodes.push(node);
    this.run.characters += node.text.length;
    this.run.depth = Math.min(this.run.depth, node.depth);
    return earlier;
  }

  private endRun(): string {
    const nodes = this.run ? aligned(this.run) : [];
    this.run = undefined;
    return nodes.map((node) => this.write(node)).join("");
  }

  private write({ node, text, role, depth }: TextNode): string {
    const { width } = this.options;
    const isParagraph = !LINE_ROLES.has(role);
    if (isParagraph && !(this.isSource && node.comment)) {
      // Paragraphs are spaced already, so they lose the empty lines at their ends.
      text = text.replace(/^\n+/, "").trimEnd();
      const room = Math.max((width ?? 0) - indentation(depth - 1).length, MIN_WIDTH);
      if (width) text = text.replace(/[^\n]+/g, (line) => wrapLine(line, room));
    }
    if (text === "") {
      if (this.afterParagraph || isParagraph) return "";
      this.afterBlankLine = true;
      return "\n";
    }
    const gap = (isParagraph || this.afterParagraph) && !this.afterBlankLine ? "\n" : "";
    this.afterParagraph = isParagraph;
    this.afterBlankLine = false;
    return `${gap}${indentLines(text, depth - 1)}\n`;
  }
}

/**
 * The document as indented text, two spaces a level. In source code, comment nodes get back their
 * `--`. Columns made with tabs are lined up with spaces, and 2³² is written `2^32`.
 */
export function toText(document: TiogaDocument, options?: TextOptions): string {
  const renderer = new TextRenderer(options, document?.dialect);
  return asOneString(() => {
    const text = new TextBuilder();
    for (const { node, depth } of showableNodes(document)) text.add(renderer.render(node, depth));
    return text.finish() + renderer.finish();
  });
}

function wrapLine(line: string, width: number): string {
  let wrapped = "";
  let column = 0;
  for (const [, space, word] of line.trimEnd().matchAll(/([ \t]*)([^ \t]+)/g)) {
    const start = space.includes("\t") ? column + space.length * 8 : column + space.length;
    const fits = column === 0 || start + word.length <= width;
    wrapped += (fits ? space : "\n") + word;
    column = (fits ? start : 0) + word.length;
  }
  return wrapped;
}

/** So that a stream takes bounded memory, a longer run is lined up in parts. */
const MAX_NODES = 2000;
const MAX_CHARACTERS = 1_000_000;

/** Neighbouring lines of code, or rows of a table, held back until their columns can be lined up. */
interface TabbedRun {
  nodes: TextNode[];
  isCode: boolean;
  characters: number;
  /** The least of its nodes'. */
  depth: number;
}

function takes(run: TabbedRun, node: TextNode, isSource: boolean): boolean {
  if (run.nodes.length >= MAX_NODES || run.characters >= MAX_CHARACTERS) return false;
  if (run.isCode) {
    const isCode = isSource || node.role === "code" || node.role === "plain";
    const isBetween = node.depth > run.depth || node.node.comment || node.text.trim() === "";
    return isCode && (isBetween || node.text.includes("\t"));
  }
  if (node.depth < run.depth) return false;
  return isRow(node) || (node.text !== "" && node.role !== "heading" && fitsInTable(node));
}

/** The nodes, with spaces in place of their tabs. */
function aligned({ nodes, isCode, depth }: TabbedRun): TextNode[] {
  const lines = nodes.map((node) => {
    const { comment = false, format } = node.node;
    const { depth: level, style } = node;
    const own = node.text.split("\n").map(plain);
    if (isCode) return own.map((spans) => ({ spans, comment, level, style, format }));
    return tabbedLinesOf(node, own).map((line) => ({ ...line, comment, level }));
  });
  const all = lines.flat();
  if (isCode) alignCode(all, false);
  // One line of prose with a tab in it is no table.
  else if (all.length > 1) lineUp(all);
  nodes.forEach((node, at) => {
    node.text = lines[at].map(({ spans }) => textOf(spans)).join("\n");
    if (!isCode) node.depth = depth;
  });
  return nodes;
}

function isRow(node: TextNode): boolean {
  return isStatedRow(node) || mayBeRows(node);
}
