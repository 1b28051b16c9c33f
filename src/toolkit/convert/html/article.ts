// A document's blocks as an HTML `<article>`.

import { textProp, type Role } from "../../display/format-roles.js";
import type {
  Block,
  Code,
  CodeLine,
  Figure,
  Item,
  List,
  Paragraph,
  Row,
  Section,
  Table,
} from "../../display/layout/blocks.js";
import { headingLevel, type Layout } from "../../display/layout/layout.js";
import { styledLines } from "../../display/layout/listing.js";
import { indentation } from "../../display/layout/outline.js";
import { oneLine, textOf, type Spans } from "../../display/layout/spans.js";
import { labelOf, type Bar } from "../../display/pictures.js";
import { plainTextOf } from "../../display/plain-looks.js";
import type { NodeStyle } from "../../display/style/appearance.js";
import { coordinate, escapeHtml } from "../../interpress/markup.js";
import { Easel, svgFile } from "../svg.js";
import { Contents } from "./contents.js";
import { classes } from "./escape.js";
import { attributes, inlineHtml } from "./inline.js";

/** A line this short with others under it is an outline's topic, and folds. */
const MAX_TOPIC = 120;

/** A paragraph in one of these has no class. */
const UNSTYLED_ROLES = new Set<Role>(["paragraph", "heading", "quote", "table", "code"]);

const FRONT_ROLES = new Set<Role>([
  "history",
  "title",
  "subtitle",
  "authors",
  "abstract",
  "boilerplate",
]);

/** The document as one `<article>`: its front matter, its table of contents, then the rest. */
export function articleHtml(layout: Layout): string {
  const writer = new BlockWriter(layout);
  const start = frontLength(layout.blocks);
  const front = writer.blocks(layout.blocks.slice(0, start));
  const body = writer.blocks(layout.blocks.slice(start));
  const header = front && `<header>\n${front}</header>\n`;
  const contents = writer.contents.toHtml();
  const open = `<article${classes("tioga", contents !== "" && "with-contents", layout.isSource && "source")}>`;
  return `${open}\n${header}${contents}<div class="text">\n${body}</div>\n</article>\n`;
}

function frontLength(blocks: readonly Block[]): number {
  const firstSection = blocks.findIndex((block) => block.kind === "section");
  const opening = firstSection < 0 ? blocks : blocks.slice(0, firstSection);
  return 1 + opening.findLastIndex((block) => "role" in block && FRONT_ROLES.has(block.role));
}

class BlockWriter {
  readonly contents: Contents;
  private readonly easel = new Easel();

  constructor(private readonly layout: Layout) {
    this.contents = new Contents(layout.anchors);
  }

  blocks(blocks: readonly Block[]): string {
    // Joining would copy the text again at each level.
    return blocks.reduce((html, block) => html + this.block(block), "");
  }

  private block(block: Block): string {
    switch (block.kind) {
      case "section":
        return this.section(block);
      case "paragraph":
        return this.paragraph(block);
      case "indent":
        return this.indent(block.blocks);
      case "quote":
        return `<blockquote>\n${this.blocks(block.blocks)}</blockquote>\n`;
      case "list":
        return this.list(block);
      case "table":
        return tableHtml(block);
      case "code":
        return codeHtml(block);
      case "figure":
        return this.figure(block);
      case "rule":
        return ruleHtml(block.bar);
    }
  }

  private section({ heading, rank, anchor, isRunIn, style, blocks }: Section): string {
    const id = this.contents.idFor(anchor ?? oneLine(textOf(heading)));
    if (!isRunIn) this.contents.add(id, oneLine(plainTextOf(heading)), rank);
    const name = `h${headingLevel(rank, this.layout)}`;
    const link = `<a class="anchor" href="#${id}" aria-label="Link to this section"></a>`;
    const styling = attributes("block", style, [`rank${Math.min(rank, 4)}`]);
    let head = `<${name} id="${id}"${styling}>${inlineHtml(heading)}${link}</${name}>`;
    // In source a heading is a comment, and must be one in a copy.
    if (this.layout.isSource) head = `<div class="banner"><span>-- </span>${head}</div>`;
    if (blocks.length === 0) return `<section>${head}</section>\n`;
    return `<section><details open><summary>${head}</summary>\n${this.blocks(blocks)}</details></section>\n`;
  }

  private paragraph({ role, spans, comment, style, blocks, afterGap }: Paragraph): string {
    const text = inlineHtml(spans);
    if (role === "title") {
      return `<h1${attributes("block", style, ["title"])}>${text}</h1>\n${this.blocks(blocks)}`;
    }
    const gap = role === "plain" && afterGap === true && "after-gap";
    if (role === "plain" && blocks.length > 0 && textOf(spans).length <= MAX_TOPIC) {
      const open = `<summary${attributes("block", style, [comment && "comment"])}>`;
      const topic = `${open}<span>${text}</span></summary>`;
      return `<details${classes("topic", gap)} open>${topic}\n${this.indent(blocks)}</details>\n`;
    }
    const names = [!UNSTYLED_ROLES.has(role) && role, comment && "comment", gap];
    return `<p${attributes("block", onOneLine(style, spans), names)}>${text}</p>\n${this.indent(blocks)}`;
  }

  private figure({ node, placeholder, isCentered, level }: Figure): string {
    const { drawing, fault } = this.easel.draw(node);
    const fitsColumn = textProp(node, "Fit")?.trim().toUpperCase() === "TRUE";
    const names = classes(isCentered && "center", fitsColumn && "fit");
    const style = level > 0 ? ` style="--indent:${indentation(level).length}ch"` : "";
    const open = `<figure${names}${style}>`;
    if (drawing) return `${open}${svgFile(drawing)}</figure>\n`;
    // A box says which picture is missing, and why.
    const cause = fault && escapeHtml(`Not drawn: ${fault}.`);
    const lines = [escapeHtml(labelOf(node)), cause, inlineHtml(placeholder)].filter(Boolean);
    const box = lines.map((html) => `<p>${html}</p>\n`).join("");
    return `${open}<div class="placeholder">${box}</div></figure>\n`;
  }

  private indent(blocks: readonly Block[]): string {
    return blocks.length === 0 ? "" : `<div class="indent">\n${this.blocks(blocks)}</div>\n`;
  }

  private list({ marker, start, items }: List): string {
    const body = ({ spans, comment, style, blocks }: Item): string =>
      `<p${attributes("item", style, [comment && "comment"])}>${inlineHtml(spans)}</p>\n${this.blocks(blocks)}`;
    const each = (html: (item: Item) => string): string => items.map(html).join("");
    if (marker === "term") {
      return `<dl>\n${each((item) => `<dt${attributes("text", item.style, [])}>${inlineHtml(item.label)}</dt>\n<dd>${body(item)}</dd>\n`)}</dl>\n`;
    }
    if (marker === "bullet" || marker === "none") {
      const open = `<ul${classes(marker === "none" && "unmarked")}>`;
      return `${open}\n${each((item) => `<li>${body(item)}</li>\n`)}</ul>\n`;
    }
    // The author's own labels stay, since the text may refer to "(3)".
    const label = (item: Item): string =>
      `<span${attributes("text", item.style, ["label"])}>${inlineHtml(item.label)}</span>\n`;
    const open = `<ol class="labelled"${start === 1 ? "" : ` start="${start}"`}>`;
    return `${open}\n${each((item) => `<li>${label(item)}${body(item)}</li>\n`)}</ol>\n`;
  }
}

/** Deeper rows are indented no further. */
const MAX_ROW_LEVEL = 4;

function tableHtml({ header, rows, alignments }: Table): string {
  const head = header ? `<thead>${rowHtml(header, "th", alignments)}</thead>` : "";
  const body = rows.map((row) => rowHtml(row, "td", alignments)).join("");
  return `<div class="table"><table>${head}<tbody>\n${body}</tbody></table></div>\n`;
}

/** A lone cell is a subheading, and spans the table. Any other stays in its own column. */
function rowHtml(row: Row, name: string, all: Table["alignments"]): string {
  const { cells, comment, style, level = 0 } = row;
  const spare = all.length - cells.length;
  const isSubheading = cells.length === 1 && spare > 0;
  const html = cells.map((cell, column) => {
    const span = isSubheading ? ` colspan="${all.length}"` : "";
    const depth = column === 0 ? Math.min(level, MAX_ROW_LEVEL) : 0;
    const indent = depth > 0 ? ` style="padding-left:${depth}em"` : "";
    return `<${name}${classes(all[column] ?? false)}${span}${indent}>${inlineHtml(cell)}</${name}>`;
  });
  if (spare > 0 && !isSubheading) {
    html.push(`<${name}${spare > 1 ? ` colspan="${spare}"` : ""}></${name}>`);
  }
  return `<tr${attributes("text", style, [comment && "comment"])}>${html.join(" ")}</tr>\n`;
}

/** Indentation is real spaces, and in source code comments have their `--`, so a copy compiles. */
function codeHtml(block: Code): string {
  const language = /^[\w+#.-]+/.exec(block.info ?? "")?.[0];
  // Joining makes one flat string, so its many small pieces can be freed at once.
  const html = styledLines(block).map(lineHtml).join("");
  const code = `<code${classes(language !== undefined && `language-${language}`)}>${html}</code>`;
  return `<pre${classes(block.wraps && "wraps")}>${code}</pre>\n`;
}

function lineHtml(line: CodeLine): string {
  const { spans, comment, level, style, tabSize } = line;
  const isUsual = !style && tabSize === undefined;
  const open = isUsual
    ? (usualLineTags[2 * level + Number(comment)] ??= lineTag(line))
    : lineTag(line);
  const html = inlineHtml(spans, true);
  return `${open}${html && indentation(level)}${html}\n</span>`;
}

/** Most of an archive is lines of code that differ only in their level, and in being comments. */
const usualLineTags: string[] = [];

/** The style sheet hangs a wrapped line under its own indentation, and measures tabs from there. */
function lineTag({ comment, level, style, tabSize }: CodeLine): string {
  const css = [
    level > 0 && `--indent:${indentation(level).length}ch`,
    tabSize !== undefined && `--overhang:0ch;tab-size:${tabSize}`,
  ];
  return `<span${attributes("line of code", style, ["line", comment && "comment"], css)}>`;
}

function ruleHtml(bar?: Bar): string {
  if (!bar) return "<hr>\n";
  const length = bar.length === undefined ? "" : `;width:${coordinate(bar.length)}pt`;
  return `<hr class="bar" style="border-top-width:${coordinate(bar.thickness)}pt${length}">\n`;
}

/** About as many characters as fit on a line of Cedar's. */
const LINE_LENGTH = 100;

/** A short text was all on its last line, so that line's alignment holds even where it now wraps. */
function onOneLine(style: NodeStyle | undefined, spans: Spans): NodeStyle | undefined {
  if (!style?.lastLineAlign || textOf(spans).length > LINE_LENGTH) return style;
  return { ...style, align: style.lastLineAlign, lastLineAlign: undefined };
}
