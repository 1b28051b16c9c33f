// A document as Markdown: each of its blocks in Markdown's terms.

import type { TiogaDocument } from "../../../document/node.js";
import { isMarkup } from "../../display/format-roles.js";
import type {
  Block,
  Figure,
  Item,
  List,
  Paragraph,
  Passage,
  Row,
  Table,
} from "../../display/layout/blocks.js";
import { headingLevel, layOut, type Layout } from "../../display/layout/layout.js";
import { codeText } from "../../display/layout/listing.js";
import { footnoteOf, taskOf, withoutBullet } from "../../display/layout/lists.js";
import {
  joinSpans,
  textOf,
  withCommentLook,
  withLook,
  type Spans,
} from "../../display/layout/spans.js";
import { asOneString } from "../../display/output-size.js";
import { labelledText, labelOf } from "../../display/pictures.js";
import { showName, type DisplayOptions } from "../../display/shown-text.js";
import { Easel, type Drawing } from "../svg.js";
import { opensHtmlBlock } from "./parse.js";
import { entity, fencedCode } from "./spelling.js";
import { endOfScript, inlineSource } from "./write-inline.js";

/**
 * The document as GitHub Flavored Markdown. Its only HTML is `<sub>`, `<sup>`, `<ins>` and `<br>`,
 * for what Markdown has no mark for, and the raw HTML that `fromMarkdown` kept.
 */
export function toMarkdown(document: TiogaDocument, options?: DisplayOptions): string {
  return markdownOf(document, options);
}

/** `toMarkdown`, with a link to each picture that can be drawn and that `nameFor` gives a name. */
export function markdownOf(
  document: TiogaDocument,
  { arrows, source }: DisplayOptions = {},
  nameFor?: PictureNamer,
): string {
  return asOneString(() => {
    const layout = layOut(document, { arrows, source, keepsHidden: true });
    const markdown = joinChunks(new BlockWriter(layout, nameFor).blocks(layout.blocks));
    return markdown && `${markdown}\n`;
  });
}

/** Gives the address at which a picture will be found, or undefined to keep its placeholder. */
export type PictureNamer = (drawing: Drawing) => string | undefined;

const DELIMITERS = { left: ":-", center: ":-:", right: "-:" };

class BlockWriter {
  private readonly easel = new Easel();

  constructor(
    private readonly layout: Layout,
    private readonly nameFor?: PictureNamer,
  ) {}

  /** Adds the blocks to `chunks`, and returns that. */
  blocks(blocks: readonly Block[], chunks: Chunk[] = []): Chunk[] {
    for (const block of blocks) this.block(block, chunks);
    return chunks;
  }

  private block(block: Block, chunks: Chunk[]): unknown {
    switch (block.kind) {
      case "section":
        chunks.push(heading(block.heading, headingLevel(block.rank, this.layout.hasTitle)));
        return this.blocks(block.blocks, chunks);
      case "paragraph":
        if (block.isMarkup) chunks.push(verbatim([block]));
        else if (block.role === "title") chunks.push(heading(block.spans, 1));
        else chunks.push(...paragraph(block));
        return this.under(block, chunks);
      case "indent":
        return this.blocks(block.blocks, chunks);
      case "quote":
        return chunks.push(quoteChunk(this.blocks(block.blocks)));
      case "list":
        return this.list(block, chunks);
      case "table":
        return chunks.push(table(block));
      case "code": {
        const isFrontMatter = block.isFrontMatter && block === this.layout.blocks[0];
        if (isFrontMatter) return chunks.push(verbatim(block.lines));
        const source = fencedCode(codeText(block), showName(block.info ?? "").trim());
        return chunks.push({ kind: "closed", source });
      }
      case "figure":
        return chunks.push(...paragraph(this.picture(block)));
      case "rule":
        return chunks.push({ kind: "closed", source: "***" });
    }
  }

  private picture(figure: Figure): Passage {
    const { drawing, fault } = this.nameFor ? this.easel.draw(figure.node) : {};
    const url = drawing && this.nameFor!(drawing);
    if (url === undefined) return { spans: labelledText(figure, fault), comment: true };
    const props = [{ name: "Image", value: url }];
    return { spans: [{ text: labelOf(figure.node), looks: "", props }], comment: false };
  }

  /** Markdown indents only in lists, so lines with no format under another become one. */
  private under({ role, isMarkup, blocks }: Paragraph, chunks: Chunk[]): void {
    const items: Chunk[][] = [];
    for (const block of blocks) {
      if (role === "plain" && !isMarkup && block.kind === "paragraph" && block.role === "plain") {
        items.push(this.blocks([block]));
      } else {
        addList(chunks, items.splice(0));
        this.block(block, chunks);
      }
    }
    addList(chunks, items);
  }

  /** Footnotes are items too. */
  private list(list: List, chunks: Chunk[]): void {
    const start = list.marker === "number" ? list.start : undefined;
    const items: Chunk[][] = [];
    for (const item of list.items) {
      const name = footnoteOf(item);
      if (name === undefined) {
        items.push(this.blocks(item.blocks, itemText(item, list)));
      } else {
        addList(chunks, items.splice(0), list.loose, start);
        chunks.push(footnoteChunk(name, this.blocks(item.blocks, paragraph(item))));
      }
    }
    addList(chunks, items, list.loose, start);
  }
}

/** Markdown's tables must have a header, so one without gets an empty one. */
function table({ header, rows, alignments }: Table): Chunk {
  const line = (cells: string[]): string =>
    `|${cells.map((cell) => `${cell && ` ${cell}`} |`).join("")}`;
  const row = ({ cells, comment }: Row): string => {
    const cell = (spans: Spans = []): string =>
      inlineSource(withCommentLook({ spans, comment }), true).replaceAll("|", "\\|");
    return line(alignments.map((_, column) => cell(cells[column])));
  };
  const rule = line(alignments.map((alignment) => (alignment ? DELIMITERS[alignment] : "-")));
  const lines = [row(header ?? { cells: [], comment: false }), rule, ...rows.map(row)];
  return { kind: "text", source: lines.join("\n") };
}

function verbatim(passages: readonly Passage[]): Chunk {
  const lines = passages.map(({ spans }) => textOf(spans));
  const source = lines.join("\n").replace(/^[ \t]+/, "");
  const shown = passages[0].spans.filter((span) => !isMarkup(span, "hidden"));
  return { kind: "markup", source: source.startsWith("<") ? source + endOfScript(shown) : source };
}

function heading(spans: Spans, level: number): Chunk {
  const text = inlineSource(spans, true).replace(/#$/, "\\#");
  return { kind: "closed", source: "#".repeat(level) + (text && ` ${text}`) };
}

function paragraph(passage: Passage, lead = ""): Chunk[] {
  const source = inlineSource(withCommentLook(passage));
  if (source === "") return [];
  return [{ kind: "text", source: (lead || (opensHtmlBlock(source) ? entity(" ") : "")) + source }];
}

function itemText(item: Item, { marker }: List): Chunk[] {
  const { label, spans, comment } = item;
  if (marker === "term" || marker === "letter") {
    const shown = marker === "term" ? withLook(label, "b") : label;
    return paragraph({ spans: joinSpans([shown, spans], " "), comment });
  }
  const task = taskOf(item);
  return task
    ? paragraph({ spans: task.spans, comment }, task.isDone ? "[x] " : "[ ] ")
    : paragraph(withoutBullet(item));
}

// Puts Markdown's blocks together: the blank lines between them, and the marks of their containers.

/** A block as Markdown. Text may go on in the next line, markup may too, and a `closed` one can't. */
interface Chunk {
  kind: "text" | "markup" | "closed" | "quote" | "items";
  source: string;
  /** Of a list: its bullet, or what follows its numbers. */
  mark?: string;
}

/** Markdown's numbers have at most nine digits. */
const MAX_NUMBER = 999_999_999;

function joinChunks(chunks: readonly Chunk[], gap = "\n\n"): string {
  return chunks.map(({ source }) => source).join(gap);
}

function quoteChunk(chunks: readonly Chunk[]): Chunk {
  const lines = joinChunks(chunks).split("\n");
  return { kind: "quote", source: lines.map((line) => (line ? `> ${line}` : ">")).join("\n") };
}

function footnoteChunk(name: string, chunks: readonly Chunk[]): Chunk {
  const source = joinChunks(chunks);
  // Any other block would measure its indentation from the end of the label.
  const gap = chunks[0]?.kind === "text" && !/^(?:\||\[\^)/.test(source) ? " " : "\n";
  return { kind: "text", source: hang(`[^${name}]:${source && gap}${source}`, 4) };
}

/** Adds the `items` to `chunks` as a list, if there are any. It has numbers if it has a `start`. */
function addList(chunks: Chunk[], items: Chunk[][], isLoose = false, start?: number): void {
  if (items.length === 0) return;
  // Two lists in a row would read as one, unless their marks differ.
  const [usual, other] = start === undefined ? "-*" : ".)";
  const mark = chunks.at(-1)?.mark === usual ? other : usual;
  // One blank line anywhere makes the whole list loose.
  const gap = isLoose || !items.every((item) => item.every(followsClosely)) ? "\n\n" : "\n";
  const sources = items.map((item, at) => {
    const label = start === undefined ? mark : `${Math.min(start + at, MAX_NUMBER)}${mark}`;
    const source = joinChunks(item, gap);
    const isLikeRule = /^([-*])(?: ?\1){2,}(?![^\n])/.test(`${label} ${source}`);
    return hang(label + (source && (isLikeRule ? "\n" : " ")) + source, label.length + 1);
  });
  chunks.push({ kind: "items", source: sources.join(gap), mark });
}

/** Whether a chunk and the one before it are still themselves with no blank line between them. */
function followsClosely({ kind, source }: Chunk, at: number, chunks: Chunk[]): boolean {
  const before = chunks[at - 1];
  if (!before) return true;
  if (before.kind === "markup") return false;
  if (before.kind === "closed" || kind === "closed") return true;
  if (kind === "items") return /^(?:[-*]|1[.)]) /.test(source);
  return kind === "quote" && before.kind !== "quote";
}

/** Indents each line but the first, unless it is empty. */
function hang(source: string, width: number): string {
  return source.replace(/\n(?=[^\n])/g, `\n${" ".repeat(width)}`);
}
