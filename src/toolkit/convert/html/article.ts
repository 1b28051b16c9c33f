// A document's blocks as an HTML `<article>`.

import { TextBuilder } from "../../../document/text-builder.js";
import { textProp, type Role } from "../../display/format-roles.js";
import type {
  Block,
  Code,
  CodeLine,
  Figure,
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

const FRONT_ROLE = /^(?:history|title|subtitle|authors|abstract|boilerplate)$/;

/** The document as one `<article>`: its front matter, its table of contents, then the rest. */
export function articleHtml(layout: Layout): string {
  const { blocks, isSource } = layout;
  const firstSection = blocks.findIndex((block) => block.kind === "section");
  const opening = firstSection < 0 ? blocks : blocks.slice(0, firstSection);
  const start = 1 + opening.findLastIndex((one) => "role" in one && FRONT_ROLE.test(one.role));
  const writer = new BlockWriter(layout);
  const header = start > 0 ? `<header>\n${writer.htmlOf(blocks.slice(0, start))}</header>\n` : "";
  const body = writer.htmlOf(blocks.slice(start));
  const contents = writer.contents.toHtml();
  const open = `<article${classes("tioga", contents !== "" && "with-contents", isSource && "source")}>`;
  return `${open}\n${header}${contents}<div class="text">\n${body}</div>\n</article>\n`;
}

class BlockWriter {
  readonly contents: Contents;
  private readonly easel = new Easel();
  private html = new TextBuilder();

  constructor(private readonly layout: Layout) {
    this.contents = new Contents(layout.anchors);
  }

  htmlOf(blocks: readonly Block[]): string {
    this.html = new TextBuilder();
    this.write("", blocks);
    return this.html.finish();
  }

  /** Writes some HTML, then any blocks that it holds, then what closes it. */
  private write(open: string, blocks: readonly Block[] = [], close = ""): void {
    this.html.add(open);
    for (const block of blocks) this.block(block);
    if (close !== "") this.html.add(close);
  }

  private block(block: Block): void {
    switch (block.kind) {
      case "section":
        return this.section(block);
      case "paragraph":
        return this.paragraph(block);
      case "indent":
        return this.indent(block.blocks);
      case "quote":
        return this.write("<blockquote>\n", block.blocks, "</blockquote>\n");
      case "list":
        return this.list(block);
      case "table":
        return this.table(block);
      case "code":
        return this.code(block);
      case "figure":
        return this.write(figureHtml(block, this.easel));
      case "rule":
        return this.write(ruleHtml(block.bar));
    }
  }

  private section({ heading, rank, anchor, isRunIn, style, blocks }: Section): void {
    const id = this.contents.idFor(anchor ?? oneLine(textOf(heading)));
    if (!isRunIn) this.contents.add(id, oneLine(plainTextOf(heading)), rank);
    const name = `h${headingLevel(rank, this.layout.hasTitle)}`;
    const link = `<a class="anchor" href="#${id}" aria-label="Link to this section"></a>`;
    const styling = attributes("block", style, [`rank${Math.min(rank, 4)}`]);
    let head = `<${name} id="${id}"${styling}>${inlineHtml(heading)}${link}</${name}>`;
    // In source a heading is a comment, and must be one in a copy.
    if (this.layout.isSource) head = `<div class="banner"><span>-- </span>${head}</div>`;
    if (blocks.length === 0) return this.write(`<section>${head}</section>\n`);
    const open = `<section><details open><summary>${head}</summary>\n`;
    this.write(open, blocks, "</details></section>\n");
  }

  private paragraph({ role, spans, comment, style, blocks, afterGap }: Paragraph): void {
    const text = inlineHtml(spans);
    const gap = role === "plain" && afterGap === true && "after-gap";
    if (role === "title") {
      this.write(`<h1${attributes("block", style, ["title"])}>${text}</h1>\n`, blocks);
    } else if (role === "plain" && blocks.length > 0 && textOf(spans).length <= MAX_TOPIC) {
      const topic = `<summary${attributes("block", style, [comment && "comment"])}><span>${text}</span>`;
      const open = `<details${classes("topic", gap)} open>${topic}</summary>\n`;
      this.write(open, [{ kind: "indent", blocks }], "</details>\n");
    } else {
      const names = [!UNSTYLED_ROLES.has(role) && role, comment && "comment", gap];
      this.write(`<p${attributes("block", onOneLine(style, spans), names)}>${text}</p>\n`);
      this.indent(blocks);
    }
  }

  private indent(blocks: readonly Block[]): void {
    if (blocks.length > 0) this.write('<div class="indent">\n', blocks, "</div>\n");
  }

  private list({ marker, start, items }: List): void {
    const name = LIST_ELEMENTS[marker];
    const from = name === "ol" && start !== 1 ? ` start="${start}"` : "";
    this.write(
      `<${name}${classes(marker === "none" && "unmarked", name === "ol" && "labelled")}${from}>\n`,
    );
    for (const { label, spans, comment, style, blocks } of items) {
      // The author's own numbers stay, since the text may refer to "(3)".
      const labelHtml = (element: string, ...names: string[]): string =>
        `<${element}${attributes("text", style, names)}>${inlineHtml(label)}</${element}>\n`;
      if (name === "dl") this.write(`${labelHtml("dt")}<dd>`);
      else this.write(name === "ol" ? `<li>${labelHtml("span", "label")}` : "<li>");
      const text = `<p${attributes("item", style, [comment && "comment"])}>${inlineHtml(spans)}</p>\n`;
      this.write(text, blocks, name === "dl" ? "</dd>\n" : "</li>\n");
    }
    this.write(`</${name}>\n`);
  }

  private table({ header, rows, alignments }: Table): void {
    const head = header ? `<thead>${rowHtml(header, "th", alignments)}</thead>` : "";
    this.write(`<div class="table"><table>${head}<tbody>\n`);
    for (const row of rows) this.write(rowHtml(row, "td", alignments));
    this.write("</tbody></table></div>\n");
  }

  /** Indentation is real spaces, and in source code comments have their `--`, so a copy compiles. */
  private code(block: Code): void {
    const language = /^[\w+#.-]+/.exec(block.info ?? "")?.[0];
    const code = `<code${classes(language !== undefined && `language-${language}`)}>`;
    this.write(`<pre${classes(block.wraps && "wraps")}>${code}`);
    for (const line of styledLines(block)) this.html.add(lineHtml(line));
    this.write("</code></pre>\n");
  }
}

const LIST_ELEMENTS = { bullet: "ul", none: "ul", number: "ol", letter: "ol", term: "dl" };

function figureHtml({ node, placeholder, isCentered, level }: Figure, easel: Easel): string {
  const { drawing, fault } = easel.draw(node);
  const fitsColumn = textProp(node, "Fit")?.trim().toUpperCase() === "TRUE";
  const style = level > 0 ? ` style="--indent:${indentation(level).length}ch"` : "";
  const open = `<figure${classes(isCentered && "center", fitsColumn && "fit")}${style}>`;
  if (drawing) return `${open}${svgFile(drawing)}</figure>\n`;
  // A box says which picture is missing, and why.
  const cause = fault && escapeHtml(`Not drawn: ${fault}.`);
  const lines = [escapeHtml(labelOf(node)), cause, inlineHtml(placeholder)].filter(Boolean);
  const box = lines.map((html) => `<p>${html}</p>\n`).join("");
  return `${open}<div class="placeholder">${box}</div></figure>\n`;
}

/** Deeper rows are indented no further. */
const MAX_ROW_LEVEL = 4;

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
