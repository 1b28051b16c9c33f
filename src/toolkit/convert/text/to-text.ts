import { checkInteger } from "../../../document/arguments.js";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import type { NodeEntry } from "../../../document/tree.js";
import { showableNodes } from "../../../document/validity.js";
import { isPageFurniture, isRule, type Role } from "../../display/format-roles.js";
import { indentation, indentLines } from "../../display/indent.js";
import { linesOf } from "../../display/layout/code-lines.js";
import { EmbeddedDocuments } from "../../display/layout/embedded.js";
import { Furniture } from "../../display/layout/furniture.js";
import { asOneString } from "../../display/output-size.js";
import { pictureOf } from "../../display/picture-label.js";
import { MEANINGFUL_LOOKS, plainTextOf } from "../../display/plain-looks.js";
import { Display, hasLook, isLiteral, type DisplayOptions } from "../../display/shown-text.js";
import { asCommentText } from "../../display/source/mesa-comments.js";
import { SourceClues } from "../../display/source/source-code.js";
import { Stylist } from "../../display/style/stylist.js";
import { TabbedRun, type TextNode } from "./tabbed-run.js";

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
  private readonly furniture = new Furniture();
  private readonly documents = new EmbeddedDocuments();
  private display: Display;
  /** The first nodes wait until it is known whether they are source code. */
  private opening?: { clues: SourceClues; entries: NodeEntry[] };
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
      this.opening = { clues: new SourceClues(node, this.options), entries: [] };
    }
    if (!this.opening) return this.add(node, depth);
    const { clues, entries } = this.opening;
    clues.add(node);
    entries.push({ node, depth });
    return clues.isPastOpening || entries.length >= MAX_OPENING ? this.endOpening() : "";
  }

  /** Gives the lines that are held back. More nodes may follow, though they won't line up with these. */
  finish(): string {
    return this.endOpening() + this.endRun();
  }

  private endOpening(): string {
    if (!this.opening) return "";
    const { clues, entries } = this.opening;
    this.opening = undefined;
    this.isSource = clues.isSource;
    return entries.map(({ node, depth }) => this.add(node, depth)).join("");
  }

  private add(node: TiogaNode, depth: number): string {
    const { role, style } = this.stylist.enter(node, depth);
    if (depth === 0 && node.text === "") return "";
    let text = this.textOf(node);
    if (isPageFurniture(node) && !this.furniture.isNew(text)) return "";
    // A plain file is one node, which brings its own last line end.
    if (!this.hasWritten && text.endsWith("\n")) text = text.slice(0, -1);
    this.hasWritten ||= text !== "";
    const lines = this.addToRun({ node, text, role, style, depth });
    const root = node.props && this.documents.rootIn(node);
    return root ? lines + this.addEmbedded(root, depth) : lines;
  }

  private addEmbedded(root: TiogaNode, outer: number): string {
    let lines = "";
    for (const { node, depth } of showableNodes({ root })) {
      if (depth === 0) continue;
      const text = this.textOf({ ...node, comment: true });
      lines += this.addToRun({ node, text, role: "plain", depth: outer + depth });
    }
    return lines;
  }

  private textOf(node: TiogaNode): string {
    const { display, isSource } = this;
    const picture = node.props && pictureOf(node);
    const asComment = isSource && (node.comment === true || picture !== undefined);
    if (!picture && hasLook(node, MEANINGFUL_LOOKS)) {
      const lines = linesOf(display.spans(node), asComment);
      return lines.map((line) => plainTextOf(line, asComment || !isSource)).join("\n");
    }
    let text = display.text(node);
    if (picture) text = isRule(node) ? "* * *" : `[${picture.label}] ${text.trim()}`.trimEnd();
    return asComment ? asCommentText(text) : text;
  }

  private addToRun(node: TextNode): string {
    if (this.run?.takes(node)) {
      this.run.add(node);
      return "";
    }
    const earlier = this.endRun();
    this.run = this.keepsTabs ? undefined : TabbedRun.startingAt(node, this.isSource);
    return this.run ? earlier : earlier + this.write(node);
  }

  private endRun(): string {
    if (!this.run) return "";
    const nodes = this.run.aligned();
    this.run = undefined;
    return nodes.map((node) => this.write(node)).join("");
  }

  private write({ node, text, role, depth }: TextNode): string {
    const isParagraph = !LINE_ROLES.has(role);
    if (isParagraph && !(this.isSource && node.comment)) {
      text = this.wrap(trimLineEnds(text), depth - 1);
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

  private wrap(text: string, level: number): string {
    if (this.options.width === undefined) return text;
    const width = Math.max(this.options.width - indentation(level).length, MIN_WIDTH);
    return text.replace(/[^\n]+/g, (line) => wrapLine(line, width));
  }
}

/**
 * The document as indented text, two spaces a level. In source code, comment nodes get back their
 * `--`. Columns made with tabs are lined up with spaces, and 2³² is written `2^32`.
 */
export function toText(document: TiogaDocument, options?: TextOptions): string {
  const renderer = new TextRenderer(options, document?.dialect);
  return asOneString(() => {
    let text = "";
    for (const { node, depth } of showableNodes(document)) text += renderer.render(node, depth);
    return text + renderer.finish();
  });
}

/** Paragraphs are spaced already, so they lose the empty lines at their ends. */
function trimLineEnds(text: string): string {
  return (text.startsWith("\n") ? text.replace(/^\n+/, "") : text).trimEnd();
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
