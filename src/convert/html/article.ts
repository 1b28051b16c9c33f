import { textOf } from "../../display/shown-text.js";
import type {
  Alignment,
  Block,
  Figure,
  Item,
  List,
  Paragraph,
  Row,
  Section,
  Table,
} from "../../display/layout/blocks.js";
import { headingLevel, type Layout } from "../../display/layout/layout.js";
import { oneLine, type Spans } from "../../display/layout/spans.js";
import type { Role } from "../../display/format-roles.js";
import { codeHtml } from "./code.js";
import { Contents } from "./contents.js";
import { classes, escapeHtml } from "./escape.js";
import { inlineHtml } from "./inline.js";

/** A line this short with others under it is an outline's topic, and folds. */
const MAX_TOPIC = 120;

/** A paragraph in one of these has no class. */
const UNSTYLED_ROLES = new Set<Role>(["paragraph", "heading", "quote", "table", "code"]);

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

  constructor(private readonly layout: Layout) {
    this.contents = new Contents(layout.anchors);
  }

  blocks(blocks: readonly Block[]): string {
    return blocks.map((block) => this.block(block)).join("");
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
        return codeHtml(block, this.layout.isSource);
      case "figure":
        return figureHtml(block);
      case "rule":
        return "<hr>\n";
      case "history": {
        const lines = block.lines.map((line) => `<span>${inlineHtml(line)}</span>\n`);
        return `<aside class="history comment">\n${lines.join("")}</aside>\n`;
      }
    }
  }

  private section({ heading, rank, blocks }: Section): string {
    const id = this.contents.add(oneLine(textOf(heading)), rank);
    const name = `h${headingLevel(rank, this.layout)}`;
    const anchor = `<a class="anchor" href="#${id}" aria-label="Link to this section"></a>`;
    const open = `<${name} id="${id}" class="rank${Math.min(rank, 4)}">`;
    const head = `${open}${inlineHtml(unlinked(heading))}${anchor}</${name}>`;
    if (blocks.length === 0) return `<section>${head}</section>\n`;
    return `<section><details open><summary>${head}</summary>\n${this.blocks(blocks)}</details></section>\n`;
  }

  private paragraph({ role, spans, comment, blocks, afterGap, tabWidth = 0 }: Paragraph): string {
    const isTopic = role === "plain" && blocks.length > 0 && textOf(spans).length <= MAX_TOPIC;
    const html = inlineHtml(isTopic || role === "title" ? unlinked(spans) : spans);
    if (role === "title") return `<h1 class="title">${html}</h1>\n${this.blocks(blocks)}`;
    const gap = role === "plain" && afterGap === true && "after-gap";
    const tabs = tabWidth >= 1 ? ` style="tab-size:min(${Math.round(tabWidth)}mm,25vw)"` : "";
    if (isTopic) {
      const topic = `<summary><span${classes(comment && "comment")}${tabs}>${html}</span></summary>`;
      return `<details${classes("topic", gap)} open>${topic}\n${this.indent(blocks)}</details>\n`;
    }
    const names = classes(!UNSTYLED_ROLES.has(role) && role, comment && "comment", gap);
    return `<p${names}${tabs}>${html}</p>\n${this.indent(blocks)}`;
  }

  private indent(blocks: readonly Block[]): string {
    return blocks.length === 0 ? "" : `<div class="indent">\n${this.blocks(blocks)}</div>\n`;
  }

  private list({ marker, start, items }: List): string {
    const body = ({ spans, comment, blocks }: Item): string =>
      `<p${classes(comment && "comment")}>${inlineHtml(spans)}</p>\n${this.blocks(blocks)}`;
    const each = (html: (item: Item) => string): string => items.map(html).join("");
    if (marker === "term") {
      return `<dl>\n${each((item) => `<dt>${inlineHtml(item.label)}</dt>\n<dd>${body(item)}</dd>\n`)}</dl>\n`;
    }
    if (marker === "bullet" || marker === "none") {
      const open = `<ul${classes(marker === "none" && "unmarked")}>`;
      return `${open}\n${each((item) => `<li>${body(item)}</li>\n`)}</ul>\n`;
    }
    // The author's own labels stay, since the text may refer to "(3)".
    const label = (item: Item): string => `<span class="label">${inlineHtml(item.label)}</span>\n`;
    const open = `<ol class="labelled"${start === 1 ? "" : ` start="${start}"`}>`;
    return `${open}\n${each((item) => `<li>${label(item)}${body(item)}</li>\n`)}</ol>\n`;
  }
}

/** A click on a heading or a topic folds it. */
function unlinked(spans: Spans): Spans {
  return spans.map((span) => (span.url === undefined ? span : { ...span, url: undefined }));
}

function tableHtml({ header, rows, alignments }: Table): string {
  const head = header ? `<thead>${rowHtml(header, "th", alignments)}</thead>` : "";
  const body = rows.map((row) => rowHtml(row, "td", alignments)).join("");
  return `<div class="table"><table>${head}<tbody>\n${body}</tbody></table></div>\n`;
}

function rowHtml({ cells, comment }: Row, name: string, alignments: Alignment[]): string {
  const html = cells.map((cell, column) => {
    const spare = column === cells.length - 1 ? alignments.length - cells.length : 0;
    const span = spare > 0 ? ` colspan="${spare + 1}"` : "";
    return `<${name}${classes(alignments[column] ?? false)}${span}>${inlineHtml(cell)}</${name}>`;
  });
  return `<tr${classes(comment && "comment")}>${html.join(" ")}</tr>\n`;
}

function figureHtml({ picture: { label, size }, spans }: Figure): string {
  const style = size ? ` style="--width:${size.width}mm;--height:${size.height}mm"` : "";
  const text = spans.length === 0 ? "" : `<p>${inlineHtml(spans)}</p>`;
  return `<figure${style}><figcaption>${escapeHtml(label)}</figcaption>\n${text}</figure>\n`;
}
