// A document's blocks as pandoc's block elements.

import { toBase64 } from "@exodus/bytes/base64.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { footnoteNameOf } from "../../display/format-roles.js";
import type {
  Alignment,
  Block,
  Code,
  Figure,
  Item,
  List,
  Paragraph,
  Passage,
  Row,
  Table,
} from "../../display/layout/blocks.js";
import { codeText } from "../../display/layout/listing.js";
import { footnoteOf, taskOf, withoutBullet } from "../../display/layout/lists.js";
import {
  joinSpans,
  oneLine,
  textOf,
  trimSpans,
  withCommentLook,
  type ShownSpan,
  type Spans,
} from "../../display/layout/spans.js";
import { Easel, labelledText } from "../../display/pictures.js";
import { showName } from "../../display/shown-text.js";
import { Contents } from "../html/contents.js";
import { svgFile } from "../svg.js";
import { element, InlineWriter, NO_ATTRIBUTES, type Element } from "./inlines.js";

/** LaTeX fails on lists and quotes that nest deeper. */
const MAX_NESTING = 4;

/** In points, the text width of pandoc's Word pages and of most others. */
const COLUMN_WIDTH = 432;

const MAX_HEADING_LEVEL = 6;

/** What pandoc knows a task by. */
const [DONE, TO_DO] = ["☒ ", "☐ "];

const TYPED_LABEL = /^\(?(?:\d+|[a-z])[.)]\s/i;

export class BlockWriter {
  readonly inline: InlineWriter = new InlineWriter((span) => this.notes.noteFor(span));
  /** Page headers and footers, which are no part of the text. */
  readonly runningHeads: Spans[] = [];
  private readonly notes: Notes;
  private readonly easel = new Easel();
  private readonly contents = new Contents([]);
  private nesting = 0;

  /** Paragraphs that are `inMetadata` give only what is under them. */
  constructor(
    private readonly top: readonly Block[],
    private readonly inMetadata: ReadonlySet<Block>,
  ) {
    this.notes = new Notes(top, (item) => [...this.text(item), ...this.blocks(item.blocks)]);
  }

  /** Footnotes that nothing has referred to by then come last. */
  body(): Element[] {
    return [...this.blocks(this.top), ...this.notes.leftOver((items) => this.terms(items))];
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
      case "code":
        return [code(block)];
      case "figure":
        return [
          ...this.picture(block),
          ...this.text({ spans: block.caption ?? [], comment: false }),
        ];
      case "rule":
        return [element("HorizontalRule")];
      case "history":
        return this.text({ spans: joinSpans(block.lines, "\n"), comment: true });
      case "furniture":
        for (const line of block.lines) this.runningHeads.push(line);
        return [];
    }
  }

  private heading(spans: Spans, rank: number): Element {
    const id = this.contents.idFor(oneLine(textOf(spans)));
    const level = Math.min(rank, MAX_HEADING_LEVEL);
    return element("Header", level, [id, [], []], this.inline.inlines(spans));
  }

  private paragraph(block: Paragraph): Element[] {
    const { role, spans, blocks } = block;
    if (this.inMetadata.has(block)) return this.blocks(blocks);
    if (role === "title") return [this.heading(spans, 1), ...this.blocks(blocks)];
    // With no format, only the indentation tells an outline's levels apart.
    return [
      ...this.text(block),
      ...(role === "plain" ? this.indented(blocks) : this.blocks(blocks)),
    ];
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
    const items = list.items.filter((item) => !this.notes.has(item));
    if (items.length === 0) return [];
    const isBulleted = marker === "bullet" || marker === "none";
    const hasOwnLabels =
      marker === "none" && items.some(({ spans }) => TYPED_LABEL.test(textOf(spans)));
    if (this.nesting >= MAX_NESTING || hasOwnLabels) {
      return items.flatMap(({ label, spans, comment, blocks }) => [
        ...this.text({ spans: trimSpans(joinSpans([label, spans], " ")), comment }),
        ...this.indented(blocks),
      ]);
    }
    const body = (item: Item): Element[] => this.item(item, loose ? "Para" : "Plain");
    if (isBulleted) return [element("BulletList", items.map(withoutBullet).map(body))];
    const numbering = marker !== "term" && numberingOf(items, start);
    return numbering
      ? [element("OrderedList", numbering, items.map(body))]
      : this.terms(items, loose);
  }

  private terms(items: readonly Item[], loose = false): Element[] {
    const definitions = items.map((item) => [
      this.inline.inlines(item.label),
      [this.item(item, loose ? "Para" : "Plain")],
    ]);
    return items.length === 0 ? [] : [element("DefinitionList", definitions)];
  }

  private item(item: Item, kind: "Para" | "Plain"): Element[] {
    const task = taskOf(item);
    if (!task) return [...this.text(item, kind), ...this.nested(item.blocks)];
    const box = this.inline.words(task.isDone ? DONE : TO_DO);
    const words = this.inline.inlines(withCommentLook({ ...item, spans: task.spans }));
    return [element(kind, [...box, ...words]), ...this.nested(item.blocks)];
  }

  private text(passage: Passage, kind: "Para" | "Plain" = "Para"): Element[] {
    const inlines = this.inline.inlines(withCommentLook(passage));
    return inlines.length === 0 ? [] : [element(kind, inlines)];
  }

  /** The picture travels in its address, so the JSON needs no other file. */
  private picture(figure: Figure): Element[] {
    const { node, picture, remark } = figure;
    const { drawing, fault } = this.easel.draw(node);
    if (!drawing) return this.text({ spans: labelledText(figure, fault), comment: true });
    const url = `data:image/svg+xml;base64,${toBase64(encodeUtf8(svgFile(drawing)))}`;
    const inches = Math.min(drawing.width, COLUMN_WIDTH) / 72;
    const attributes = ["", [], [["width", `${inches.toFixed(2)}in`]]];
    return [
      element("Para", [element("Image", attributes, this.inline.words(picture.label), [url, ""])]),
      ...this.text({ spans: remark, comment: false }),
    ];
  }
}

function code(block: Code): Element {
  const [language] = showName(block.info ?? "")
    .trim()
    .split(" ");
  return element("CodeBlock", language ? ["", [language], []] : NO_ATTRIBUTES, codeText(block));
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
  const head = header ? [header] : [];
  const widths = widthsOf([...head, ...rows], alignments.length);
  const columns = alignments.map((alignment, column) => [aligned(alignment), widths[column]]);
  const rowsOf = (some: Row[]): unknown[] => some.map((row) => rowOf(row, columns.length, writer));
  const bodies = [[NO_ATTRIBUTES, 0, [], rowsOf(rows)]];
  const parts = [[NO_ATTRIBUTES, rowsOf(head)], bodies, NO_FOOT];
  return element("Table", NO_ATTRIBUTES, NO_CAPTION, columns, ...parts);
}

/** A lone cell is a subheading, and spans the table. Any other stays in its own column. */
function rowOf({ cells, comment }: Row, columns: number, writer: InlineWriter): unknown[] {
  const contents = cells.map((spans) => writer.inlines(withCommentLook({ spans, comment })));
  if (cells.length === 1) return [NO_ATTRIBUTES, [cellOf(contents[0], columns)]];
  const rest = cells.length < columns ? [cellOf([], columns - cells.length)] : [];
  return [NO_ATTRIBUTES, [...contents.map((content) => cellOf(content, 1)), ...rest]];
}

function cellOf(content: Element[], columns: number): unknown[] {
  const blocks = content.length === 0 ? [] : [element("Plain", content)];
  return [NO_ATTRIBUTES, aligned(null), 1, columns, blocks];
}

function aligned(alignment: Alignment): Element {
  return element(alignment ? ALIGNMENTS[alignment] : "AlignDefault");
}

function widthsOf(rows: Row[], columns: number): Element[] {
  const lengths = Array<number>(columns).fill(1);
  for (const { cells } of rows) {
    if (cells.length < Math.min(columns, 2)) continue;
    cells.forEach((spans, column) => {
      lengths[column] = Math.max(lengths[column], textOf(spans).length);
    });
  }
  const sum = (numbers: number[]): number => numbers.reduce((total, next) => total + next, 0);
  if (sum(lengths) <= PAGE_CHARACTERS) return lengths.map(() => element("ColWidthDefault"));
  const wanted = lengths.map((length) => Math.min(length, WIDEST_COLUMN) + 2);
  const total = sum(wanted);
  return wanted.map((width) => element("ColWidth", width / total));
}

/** Footnotes. A document has each as an item of a list, where pandoc wants it at its label. */
class Notes {
  private readonly items = new Map<string, Item>();
  private readonly written = new Map<Item, Element>();
  /** pandoc has no notes in notes. */
  private isInNote = false;

  constructor(
    blocks: readonly Block[],
    private readonly write: (item: Item) => Element[],
  ) {
    this.collect(blocks);
  }

  has(item: Item): boolean {
    return this.named(footnoteOf(item)) === item;
  }

  /** The note that `span` is the label of. */
  noteFor(span: ShownSpan): Element | undefined {
    const item = this.isInNote ? undefined : this.named(footnoteNameOf(span));
    if (!item) return undefined;
    if (!this.written.has(item)) {
      const blocks = this.within(() => this.write(item));
      this.written.set(item, element("Note", blocks));
    }
    return this.written.get(item);
  }

  /** Call it last, to write those that no label has asked for. */
  leftOver(write: (items: Item[]) => Element[]): Element[] {
    const items = [...this.items.values()].filter((item) => !this.written.has(item));
    return this.within(() => write(items));
  }

  private within(write: () => Element[]): Element[] {
    this.isInNote = true;
    const blocks = write();
    this.isInNote = false;
    return blocks;
  }

  private named(name: string | undefined): Item | undefined {
    return name === undefined ? undefined : this.items.get(name.toLowerCase());
  }

  private collect(blocks: readonly Block[]): void {
    for (const block of blocks) {
      if ("blocks" in block) this.collect(block.blocks);
      for (const item of block.kind === "list" ? block.items : []) {
        const name = footnoteOf(item);
        if (name !== undefined && !this.named(name)) this.items.set(name.toLowerCase(), item);
        this.collect(item.blocks);
      }
    }
  }
}
