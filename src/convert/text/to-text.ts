import { isSourceCode } from "../../display/source-code.js";
import { checkInteger } from "../../document/error.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { Display, type DisplayOptions } from "../../display/shown-text.js";
import { indentation, indentLines } from "../../display/indent.js";
import { asCommentText } from "../../display/mesa-comments.js";
import { pictureOf } from "../../display/picture-label.js";
import { isRule, roleOf, type Role } from "../../display/format-roles.js";
import { checkedNodes } from "../../document/validity.js";
import { asOneString } from "../one-string.js";

/** Options for `toText`. */
export interface TextOptions extends DisplayOptions {
  /** Wraps paragraphs, but not code or tables, at this many characters. Default: no wrapping. */
  width?: number;
}

/** Roles whose nodes follow each other like lines, with no blank line between. */
const LINE_ROLES = new Set<Role>(["plain", "code", "table", "display"]);

/** However deep the indentation, a wrapped line has room for this many characters. */
const MIN_WIDTH = 20;

/**
 * Renders a document as text one node at a time, for documents too large to hold as a tree.
 * It serves one document.
 */
export class TextRenderer {
  private readonly options: TextOptions;
  private display: Display;
  private root: TiogaNode = { text: "" };
  private opening?: TiogaNode;
  private isSource = false;
  private afterBlankLine = true;
  private afterParagraph = false;

  constructor(options: TextOptions = {}) {
    if (options.width !== undefined) checkInteger("width", options.width, 1);
    this.options = options;
    this.display = new Display(this.root, options);
  }

  /** The lines of `node` alone. Call it for each node in document order, the root (depth 0) first. */
  render(node: TiogaNode, depth: number): string {
    if (depth === 0) {
      this.display = new Display(node, this.options);
      this.root = node;
      if (node.text === "") return "";
    }
    let text = this.display.text(node);
    if (!this.opening) {
      this.isSource = isSourceCode({ root: this.root, opening: node }, this.options);
      if (text !== "") this.opening = node;
      // A plain file is one node, which brings its own last line end.
      if (text.endsWith("\n")) text = text.slice(0, -1);
    }
    const picture = node.props && pictureOf(node);
    if (picture) text = isRule(node) ? "* * *" : `[${picture.label}] ${text.trim()}`.trimEnd();

    const role = roleOf(node);
    const isParagraph = !LINE_ROLES.has(role);
    if (this.isSource && (node.comment || picture)) text = asCommentText(text);
    else if (isParagraph) text = this.wrap(trimLineEnds(text), depth - 1);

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
 * `--`.
 */
export function toText(document: TiogaDocument, options?: TextOptions): string {
  const renderer = new TextRenderer(options);
  return asOneString(() => {
    let text = "";
    for (const { node, depth } of checkedNodes(document)) text += renderer.render(node, depth);
    return text;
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
