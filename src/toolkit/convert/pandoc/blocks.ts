// A document's blocks as pandoc's block elements.

import { toBase64 } from "@exodus/bytes/base64.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import type { Role } from "../../display/format-roles.js";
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
import { headingLevel } from "../../display/layout/layout.js";
import { codeText } from "../../display/layout/listing.js";
import { footnoteOf, taskOf, withoutBullet } from "../../display/layout/lists.js";
import {
  joinSpans,
  oneLine,
  textOf,
  trimSpans,
  withCommentLook,
  type Spans,
} from "../../display/layout/spans.js";
import { labelledText, labelOf } from "../../display/pictures.js";
import { showName } from "../../display/shown-text.js";
import { Contents } from "../html/contents.js";
import { Easel, svgFile } from "../svg.js";
import { element, InlineWriter, NO_ATTRIBUTES, type Element } from "./inlines.js";

/** LaTeX fails on lists and quotes that nest deeper. */
const MAX_NESTING = 4;

/** In points, the text width of pandoc's Word pages and of most others. */
const COLUMN_WIDTH = 432;

/** What pandoc knows a task by. */
const [DONE, TO_DO] = ["☒ ", "☐ "];

const TYPED_LABEL = /^\(?(?:\d+|[a-z])[.)]\s/i;

type Front = Record<string, Element[][]>;

export class BlockWriter {
  readonly inline = new InlineWriter();
  /** The paragraphs that go in the metadata: the title block, and page headers and footers. */
  readonly front: Front = { title: [], subtitle: [], authors: [], furniture: [] };
  private readonly footnotes = new Map<string, Item>();
  private readonly easel = new Easel();
  private readonly contents = new Contents([]);
  private isPastFront = false;
  private nesting = 0;

  /**
   * A document has each footnote as an item of a list, where pandoc wants it in place of its label.
   * Those that no label refers to come last.
   */
  body(blocks: readonly Block[]): Element[] {
    const body = this.blocks(blocks);
    const { labels } = this.inline;
    // pandoc has no notes in notes, so from here on labels and footnotes are ordinary text.
    this.inline.labels = undefined;
    const unused: Item[] = [];
    for (const [name, item] of this.footnotes) {
      const label = labels?.get(name);
      if (label) Object.assign(label, element("Note", this.item(item, true)));
      else unused.push(item);
    }
    return [...body, ...this.terms(unused)];
  }

  private blocks(blocks: readonly Block[]): Element[] {
    return blocks.flatMap((block) => this.block(block));
  }

  private block(block: Block): Element[] {
    switch (block.kind) {
      case "section":
        return [this.heading(block.heading, block.rank), ...this.blocks(block.blocks)];
      case "paragraph":
        return this.paragraph(block);
      case "indent":
        return this.blocks(block.blocks);
      case "quote":
        return this.indented(block.blocks);
      case "list":
        return this.list(block);
      case "table":
        return [tableOf(block, this.inline)];
      case "code": {
        const language = showName(block.info ?? "").match(/\S+/) ?? [];
        return [element("CodeBlock", ["", language, []], codeText(block).toWellFormed())];
      }
      case "figure":
        return this.picture(block);
      case "rule":
        return [element("HorizontalRule")];
    }
  }

  private heading(spans: Spans, rank: number): Element {
    this.isPastFront = true;
    const id = this.contents.idFor(oneLine(textOf(spans)));
    return element("Header", headingLevel(rank), [id, [], []], this.inline.inlines(spans));
  }

  private paragraph(block: Paragraph): Element[] {
    const { role, spans, blocks } = block;
    if (this.isMetadata(role)) {
      if (spans.length > 0) this.front[role].push(this.inline.inlines(trimSpans(spans)));
      return this.blocks(blocks);
    }
    if (role === "title") return [this.heading(spans, 1), ...this.blocks(blocks)];
    // With no format, only the indentation tells an outline's levels apart.
    return this.text(block).concat(role === "plain" ? this.indented(blocks) : this.blocks(blocks));
  }

  /** The title block ends at a heading, and has one title and one subtitle at most. */
  private isMetadata(role: Role): boolean {
    if (this.isPastFront || role === "furniture") return role === "furniture";
    return role === "authors" || this.front[role]?.length === 0;
  }

  private indented(blocks: readonly Block[]): Element[] {
    if (this.nesting >= MAX_NESTING || blocks.some(({ kind }) => kind === "section")) {
      return this.blocks(blocks);
    }
    const inner = this.nested(blocks);
    return inner.length === 0 ? [] : [element("BlockQuote", inner)];
  }

  private nested(blocks: readonly Block[]): Element[] {
    this.nesting++;
    const inner = this.blocks(blocks);
    this.nesting--;
    return inner;
  }

  private list(list: List): Element[] {
    const { marker, start, loose } = list;
    const items = list.items.filter((item) => !this.keepAsFootnote(item));
    if (items.length === 0) return [];
    const hasOwnLabels =
      marker === "none" && items.some(({ spans }) => TYPED_LABEL.test(textOf(spans)));
    if (this.nesting >= MAX_NESTING || hasOwnLabels) {
      return items.flatMap(({ label, spans, comment, blocks }) => [
        ...this.text({ spans: trimSpans(joinSpans([label, spans], " ")), comment }),
        ...this.indented(blocks),
      ]);
    }
    const body = (item: Item): Element[] => this.item(item, loose);
    const isBulleted = marker === "bullet" || marker === "none";
    if (isBulleted) return [element("BulletList", items.map(withoutBullet).map(body))];
    const numbering = marker !== "term" && numberingOf(items, start);
    return numbering
      ? [element("OrderedList", numbering, items.map(body))]
      : this.terms(items, loose);
  }

  private keepAsFootnote(item: Item): boolean {
    const name = footnoteOf(item)?.toLowerCase();
    if (name === undefined || !this.inline.labels || this.footnotes.has(name)) return false;
    this.footnotes.set(name, item);
    return true;
  }

  private terms(items: readonly Item[], loose = false): Element[] {
    const definitions = items.map((item) => [
      this.inline.inlines(item.label),
      [this.item(item, loose)],
    ]);
    return items.length === 0 ? [] : [element("DefinitionList", definitions)];
  }

  private item(item: Item, isLoose: boolean): Element[] {
    const task = taskOf(item);
    const box = task ? this.inline.words(task.isDone ? DONE : TO_DO) : [];
    const words = [...box, ...this.inline.inlines(withCommentLook({ ...item, ...task }))];
    const text = words.length === 0 ? [] : [element(isLoose ? "Para" : "Plain", words)];
    return [...text, ...this.nested(item.blocks)];
  }

  private text(passage: Passage): Element[] {
    const inlines = this.inline.inlines(withCommentLook(passage));
    return inlines.length === 0 ? [] : [element("Para", inlines)];
  }

  /** The picture travels in its address, so the JSON needs no other file. */
  private picture(figure: Figure): Element[] {
    const { node } = figure;
    const { drawing, fault } = this.easel.draw(node);
    if (!drawing) return this.text({ spans: labelledText(figure, fault), comment: true });
    const url = `data:image/svg+xml;base64,${toBase64(encodeUtf8(svgFile(drawing)))}`;
    const inches = Math.min(drawing.width, COLUMN_WIDTH) / 72;
    const attributes = ["", [], [["width", `${inches.toFixed(2)}in`]]];
    const image = element("Image", attributes, this.inline.words(labelOf(node)), [url, ""]);
    return [element("Para", [image])];
  }
}

/** How pandoc would count to give the author's own labels, if it can. */
function numberingOf(items: readonly Item[], start: number): unknown[] | undefined {
  const labels = items.map(({ label }) => textOf(label));
  const [, opening, first, closing] = /^(\(?)(\d+|[a-z])([.)])$/i.exec(labels[0]) ?? [];
  if (first === undefined) return undefined;
  const delimiter = element(opening ? "TwoParens" : closing === ")" ? "OneParen" : "Period");
  if (/\d/.test(first)) return [start, element("Decimal"), delimiter];
  const code = first.charCodeAt(0);
  const counts = (label: string, at: number): boolean =>
    label === opening + String.fromCharCode(code + at) + closing;
  if (!labels.every(counts)) return undefined;
  return [parseInt(first, 36) - 9, element(first < "a" ? "UpperAlpha" : "LowerAlpha"), delimiter];
}

/** Cells wrap only in columns that have a width, so a table of more characters gets them. */
const PAGE_CHARACTERS = 72;
/** However long a cell is, its column asks for no more. */
const WIDEST_COLUMN = 40;

const NO_CAPTION = [null, []];
const NO_FOOT = [NO_ATTRIBUTES, []];
const ALIGNMENTS = { left: "AlignLeft", center: "AlignCenter", right: "AlignRight" };

function tableOf({ header, rows, alignments }: Table, writer: InlineWriter): Element {
  const cellOf = (spans: Spans, comment: boolean, columns: number): unknown[] => {
    const content = writer.inlines(withCommentLook({ spans, comment }));
    const blocks = content.length === 0 ? [] : [element("Plain", content)];
    return [NO_ATTRIBUTES, element("AlignDefault"), 1, columns, blocks];
  };
  // A lone cell is a subheading, and spans the table. Any other stays in its own column.
  const rowOf = ({ cells, comment }: Row): unknown[] => {
    const spare = alignments.length - cells.length;
    const own = cells.map((cell) => cellOf(cell, comment, cells.length === 1 ? 1 + spare : 1));
    if (cells.length > 1 && spare > 0) own.push(cellOf([], comment, spare));
    return [NO_ATTRIBUTES, own];
  };
  const widths = widthsOf(header ? [header, ...rows] : rows, alignments.length);
  const columns = alignments.map((alignment, column) => [
    element(alignment ? ALIGNMENTS[alignment] : "AlignDefault"),
    widths[column],
  ]);
  const body = [NO_ATTRIBUTES, 0, [], rows.map(rowOf)];
  const head = [NO_ATTRIBUTES, header ? [rowOf(header)] : []];
  return element("Table", NO_ATTRIBUTES, NO_CAPTION, columns, head, [body], NO_FOOT);
}

function widthsOf(rows: Row[], columns: number): Element[] {
  // A subheading spans all the columns, so it widens none.
  const full = rows.filter(({ cells }) => cells.length > 1 || columns === 1);
  const lengths = Array.from({ length: columns }, (_, column) =>
    full.reduce((most, { cells }) => Math.max(most, textOf(cells[column] ?? []).length), 1),
  );
  const sum = (numbers: number[]): number => numbers.reduce((total, next) => total + next, 0);
  if (sum(lengths) <= PAGE_CHARACTERS) return lengths.map(() => element("ColWidthDefault"));
  const wanted = lengths.map((length) => Math.min(length, WIDEST_COLUMN) + 2);
  return wanted.map((width) => element("ColWidth", width / sum(wanted)));
}
