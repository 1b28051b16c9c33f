import { toBase64 } from "../../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { barOf, Easel } from "../../display/drawing.js";
import type {
  Block,
  Code,
  Figure,
  Item,
  List,
  Paragraph,
  Passage,
} from "../../display/layout/blocks.js";
import { codeText } from "../../display/layout/code-lines.js";
import { taskOf, withoutBullet } from "../../display/layout/lists.js";
import { joinSpans, oneLine, trimSpans, type Spans } from "../../display/layout/spans.js";
import { afterLabel } from "../../display/picture-label.js";
import { showName, textOf } from "../../display/shown-text.js";
import { Contents } from "../html/contents.js";
import { svgFile } from "../svg.js";
import { element, NO_ATTRIBUTES, type Attributes, type Json } from "./elements.js";
import { InlineWriter } from "./inlines.js";
import { Notes } from "./notes.js";
import { tableOf } from "./table.js";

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
  body(): Json[] {
    return [...this.blocks(this.top), ...this.notes.leftOver((items) => this.terms(items))];
  }

  private blocks(blocks: readonly Block[]): Json[] {
    return blocks.flatMap((block) => this.block(block));
  }

  private block(block: Block): Json[] {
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

  private heading(spans: Spans, rank: number): Json {
    const id = this.contents.idFor(oneLine(textOf(spans)));
    return element(
      "Header",
      Math.min(rank, MAX_HEADING_LEVEL),
      [id, [], []],
      this.inline.inlines(spans),
    );
  }

  private paragraph(block: Paragraph): Json[] {
    const { role, spans, blocks } = block;
    if (this.inMetadata.has(block)) return this.blocks(blocks);
    if (role === "title") return [this.heading(spans, 1), ...this.blocks(blocks)];
    // With no format, only the indentation tells an outline's levels apart.
    return [
      ...this.text(block),
      ...(role === "plain" ? this.indented(blocks) : this.blocks(blocks)),
    ];
  }

  private indented(blocks: readonly Block[]): Json[] {
    if (this.nesting >= MAX_NESTING || blocks.some(({ kind }) => kind === "section")) {
      return this.blocks(blocks);
    }
    const inner = this.nested(blocks);
    return inner.length === 0 ? [] : [element("BlockQuote", inner)];
  }

  private nested(blocks: readonly Block[]): Json[] {
    this.nesting++;
    const inner = this.blocks(blocks);
    this.nesting--;
    return inner;
  }

  private list(list: List): Json[] {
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
    const body = (item: Item): Json[] => this.item(item, loose ? "Para" : "Plain");
    if (isBulleted) return [element("BulletList", items.map(withoutBullet).map(body))];
    const numbering = marker !== "term" && numberingOf(items, start);
    return numbering
      ? [element("OrderedList", numbering, items.map(body))]
      : this.terms(items, loose);
  }

  private terms(items: readonly Item[], loose = false): Json[] {
    const definitions = items.map((item) => [
      this.inline.inlines(item.label),
      [this.item(item, loose ? "Para" : "Plain")],
    ]);
    return items.length === 0 ? [] : [element("DefinitionList", definitions)];
  }

  private item(item: Item, kind: "Para" | "Plain"): Json[] {
    const task = taskOf(item);
    if (!task) return [...this.text(item, kind), ...this.nested(item.blocks)];
    const box = this.inline.words(task.isDone ? DONE : TO_DO);
    const words = this.inline.passage({ ...item, spans: task.spans });
    return [element(kind, [...box, ...words]), ...this.nested(item.blocks)];
  }

  private text(passage: Passage, kind: "Para" | "Plain" = "Para"): Json[] {
    const inlines = this.inline.passage(passage);
    return inlines.length === 0 ? [] : [element(kind, inlines)];
  }

  /** The picture travels in its address, so the JSON needs no other file. */
  private picture({ node, picture, spans, remark }: Figure): Json[] {
    if (barOf(node)) return [element("HorizontalRule")];
    const { drawing, fault } = this.easel.draw(node);
    if (!drawing) return this.text({ spans: afterLabel(picture, spans, fault), comment: true });
    const url = `data:image/svg+xml;base64,${toBase64(encodeUtf8(svgFile(drawing)))}`;
    const inches = Math.min(drawing.width, COLUMN_WIDTH) / 72;
    const attributes: Attributes = ["", [], [["width", `${inches.toFixed(2)}in`]]];
    return [
      element("Para", [element("Image", attributes, this.inline.words(picture.label), [url, ""])]),
      ...this.text({ spans: remark, comment: false }),
    ];
  }
}

function code(block: Code): Json {
  const [language] = block.isSource
    ? ["mesa"]
    : showName(block.info ?? "")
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
