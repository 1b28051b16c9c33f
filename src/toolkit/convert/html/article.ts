// A document's blocks as an HTML `<article>`.

import type { Role } from "../../display/format-roles.js";
import type {
  Alignment,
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
import { Easel, type Bar, type Picture } from "../../display/pictures.js";
import { plainTextOf } from "../../display/plain-looks.js";
import type { NodeStyle } from "../../display/style/appearance.js";
import { coordinate, escapeHtml } from "../../interpress/svg-surface.js";
import { svgElement } from "../svg.js";
import { Contents } from "./contents.js";
import { classes } from "./escape.js";
import {
  blockAttributes,
  codeLineAttributes,
  inlineHtml,
  itemAttributes,
  textAttributes,
} from "./inline.js";

/** A line this short with others under it is an outline's topic, and folds. */
const MAX_TOPIC = 120;

/** A paragraph in one of these has no class. */
const UNSTYLED_ROLES = new Set<Role>(["paragraph", "heading", "quote", "table", "code"]);

/** About as many characters as fit on a line. */
const LINE_LENGTH = 100;

const FRONT_ROLES = new Set<Role>(["title", "subtitle", "authors", "abstract", "boilerplate"]);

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
  const last = opening.findLastIndex(
    (block) =>
      block.kind === "history" || (block.kind === "paragraph" && FRONT_ROLES.has(block.role)),
  );
  return last + 1;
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
        return this.indent(block.blocks, block.isCentered ? "centered" : "indent");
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
      case "history":
      case "furniture": {
        const lines = block.lines.map((line) => `<span>${inlineHtml(line)}</span>\n`);
        const names = classes(block.kind, block.kind === "history" && "comment");
        return `<aside${names}>\n${lines.join("")}</aside>\n`;
      }
    }
  }

  private section({ heading, rank, anchor, isRunIn, style, blocks }: Section): string {
    const id = this.contents.idFor(anchor ?? oneLine(textOf(heading)));
    if (!isRunIn) this.contents.add(id, oneLine(plainTextOf(heading)), rank);
    const name = `h${headingLevel(rank, this.layout)}`;
    const link = `<a class="anchor" href="#${id}" aria-label="Link to this section"></a>`;
    const attributes = blockAttributes(onOneLine(style, heading), `rank${Math.min(rank, 4)}`);
    let head = `<${name} id="${id}"${attributes}>${inlineHtml(unlinked(heading))}${link}</${name}>`;
    // In source a heading is a comment, and must be one in a copy.
    if (this.layout.isSource) head = `<div class="banner"><span>-- </span>${head}</div>`;
    if (blocks.length === 0) return `<section>${head}</section>\n`;
    return `<section><details open><summary>${head}</summary>\n${this.blocks(blocks)}</details></section>\n`;
  }

  private paragraph({ role, spans, comment, style: own, blocks, afterGap }: Paragraph): string {
    const style = onOneLine(own, spans);
    if (role === "title") {
      const title = `<h1${blockAttributes(style, "title")}>${inlineHtml(unlinked(spans))}</h1>`;
      return `${title}\n${this.blocks(blocks)}`;
    }
    const gap = role === "plain" && afterGap === true && "after-gap";
    if (role === "plain" && blocks.length > 0 && textOf(spans).length <= MAX_TOPIC) {
      const open = `<summary${blockAttributes(style, comment && "comment")}>`;
      const topic = `${open}<span>${inlineHtml(unlinked(spans))}</span></summary>`;
      return `<details${classes("topic", gap)} open>${topic}\n${this.indent(blocks)}</details>\n`;
    }
    const name = !UNSTYLED_ROLES.has(role) && role;
    const open = `<p${blockAttributes(style, name, comment && "comment", gap)}>`;
    return `${open}${inlineHtml(spans)}</p>\n${this.indent(blocks)}`;
  }

  private figure(figure: Figure): string {
    const { node, picture, spans, remark, caption = [], isCentered, level = 0 } = figure;
    const { drawing, fault } = this.easel.draw(node);
    const names = classes(isCentered === true && "center", drawing?.fitsColumn === true && "fit");
    const style = level > 0 ? ` style="--indent:${indentation(level).length}ch"` : "";
    const shown = drawing
      ? svgElement(drawing) + (remark.length > 0 ? `<p>${inlineHtml(remark)}</p>` : "")
      : placeholderHtml(picture, fault, inlineHtml(spans));
    const below = caption.length > 0 ? `\n<figcaption>${inlineHtml(caption)}</figcaption>` : "";
    return `<figure${names}${style}>${shown}${below}</figure>\n`;
  }

  private indent(blocks: readonly Block[], name = "indent"): string {
    return blocks.length === 0 ? "" : `<div class="${name}">\n${this.blocks(blocks)}</div>\n`;
  }

  private list({ marker, start, items }: List): string {
    const body = ({ spans, comment, style, blocks }: Item): string =>
      `<p${itemAttributes(style, comment && "comment")}>${inlineHtml(spans)}</p>\n${this.blocks(blocks)}`;
    const each = (html: (item: Item) => string): string => items.map(html).join("");
    if (marker === "term") {
      return `<dl>\n${each((item) => `<dt${textAttributes(item.style)}>${inlineHtml(item.label)}</dt>\n<dd>${body(item)}</dd>\n`)}</dl>\n`;
    }
    if (marker === "bullet" || marker === "none") {
      const open = `<ul${classes(marker === "none" && "unmarked")}>`;
      return `${open}\n${each((item) => `<li>${body(item)}</li>\n`)}</ul>\n`;
    }
    // The author's own labels stay, since the text may refer to "(3)".
    const label = (item: Item): string =>
      `<span${textAttributes(item.style, "label")}>${inlineHtml(item.label)}</span>\n`;
    const open = `<ol class="labelled"${start === 1 ? "" : ` start="${start}"`}>`;
    return `${open}\n${each((item) => `<li>${label(item)}${body(item)}</li>\n`)}</ol>\n`;
  }
}

/** A click on a heading or a topic folds it. */
function unlinked(spans: Spans): Spans {
  return spans.map((span) => (span.url === undefined ? span : { ...span, url: undefined }));
}

/** Where all of the text is its last line, that line's alignment is the whole's. */
function onOneLine(style: NodeStyle | undefined, spans: Spans): NodeStyle | undefined {
  if (!style?.lastLineAlign || textOf(spans).length > LINE_LENGTH) return style;
  return { ...style, align: style.lastLineAlign, lastLineAlign: undefined };
}

/** Deeper rows are indented no further. */
const MAX_ROW_LEVEL = 4;

function tableHtml({ header, rows, alignments }: Table): string {
  const head = header ? `<thead>${rowHtml(header, "th", alignments)}</thead>` : "";
  const body = rows.map((row) => rowHtml(row, "td", alignments)).join("");
  return `<div class="table"><table>${head}<tbody>\n${body}</tbody></table></div>\n`;
}

/** A lone cell is a subheading, and spans the table. Any other stays in its own column. */
function rowHtml(
  { cells, comment, style, level = 0 }: Row,
  name: string,
  all: Alignment[],
): string {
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
  return `<tr${textAttributes(style, comment && "comment")}>${html.join(" ")}</tr>\n`;
}

/** Indentation is real spaces, and in source code comments have their `--`, so a copy compiles. */
function codeHtml(block: Code): string {
  const language = /^[\w+#.-]+/.exec(block.info ?? "")?.[0];
  let html = "";
  for (const line of styledLines(block)) html += lineHtml(line);
  const code = `<code${classes(language !== undefined && `language-${language}`)}>${html}</code>`;
  return `<pre${classes(block.wraps && "wraps")}>${code}</pre>\n`;
}

function lineHtml({ spans, comment, level, style, tabSize }: CodeLine): string {
  const indent = indentation(level);
  // The style sheet hangs a wrapped line under its own indentation, and measures tabs from there.
  let css = indent === "" ? "" : `--indent:${indent.length}ch`;
  if (tabSize !== undefined) css += `${css && ";"}--overhang:0ch;tab-size:${tabSize}`;
  const attributes = codeLineAttributes(style, comment ? "line comment" : "line", css);
  const html = inlineHtml(spans, true);
  return `<span${attributes}>${html && indent + html}\n</span>`;
}

function ruleHtml(bar?: Bar): string {
  if (!bar) return "<hr>\n";
  const length = bar.length === undefined ? "" : `;width:${coordinate(bar.length)}pt`;
  return `<hr class="bar" style="border-top-width:${coordinate(bar.thickness)}pt${length}">\n`;
}

/** A box that says which picture is missing, and why. */
function placeholderHtml(
  { label, size }: Picture,
  fault: string | undefined,
  text: string,
): string {
  const style = size ? ` style="--width:${size.width}mm;--height:${size.height}mm"` : "";
  const lines = [escapeHtml(label), fault && escapeHtml(`Not drawn: ${fault}.`), text];
  const html = lines.filter(Boolean).map((line) => `<p>${line}</p>\n`);
  return `<div class="placeholder"${style}>${html.join("")}</div>`;
}
