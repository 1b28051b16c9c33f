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
import { joinSpans, oneLine, type Spans } from "../../display/layout/spans.js";
import { afterLabel } from "../../display/picture-label.js";
import { showName, textOf } from "../../display/shown-text.js";
import { toBase64 } from "../../format/bytes/base64.js";
import { encodeUtf8 } from "../../format/characters/utf8.js";
import { Contents } from "../html/contents.js";
import { svgFile } from "../svg.js";
import { element, NO_ATTRIBUTES, type Attributes, type Element } from "./elements.js";
import { inlinesOf, withComment, wordsOf } from "./inlines.js";
import { tableOf } from "./table.js";

/** LaTeX fails on lists and quotes that nest deeper. */
const MAX_NESTING = 4;

/** In points, the text width of pandoc's Word pages and of most others. */
const COLUMN_WIDTH = 432;

const MAX_HEADING_LEVEL = 6;

export class BlockWriter {
  private readonly easel = new Easel();
  private readonly contents = new Contents([]);
  private nesting = 0;

  /** Paragraphs that are `inMetadata` give only what is under them. */
  constructor(private readonly inMetadata: ReadonlySet<Block>) {}

  blocks(blocks: readonly Block[]): Element[] {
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
        return [tableOf(block)];
      case "code":
        return [code(block)];
      case "figure":
        return [...this.picture(block), ...text({ spans: block.caption ?? [], comment: false })];
      case "rule":
        return [element("HorizontalRule")];
      case "history":
      case "furniture":
        return text({ spans: joinSpans(block.lines, "\n"), comment: true });
    }
  }

  private heading(spans: Spans, rank: number): Element {
    const id = this.contents.idFor(oneLine(textOf(spans)));
    return element("Header", Math.min(rank, MAX_HEADING_LEVEL), [id, [], []], inlinesOf(spans));
  }

  private paragraph(block: Paragraph): Element[] {
    const { role, spans, blocks } = block;
    if (this.inMetadata.has(block)) return this.blocks(blocks);
    if (role === "title") return [this.heading(spans, 1), ...this.blocks(blocks)];
    // With no format, only the indentation tells an outline's levels apart.
    return [...text(block), ...(role === "plain" ? this.indented(blocks) : this.blocks(blocks))];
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

  private list({ marker, start, loose, items }: List): Element[] {
    if (this.nesting >= MAX_NESTING) {
      return items.flatMap(({ label, spans, comment, blocks }) => [
        ...text({ spans: joinSpans([label, spans], " "), comment }),
        ...this.blocks(blocks),
      ]);
    }
    const body = (item: Item): Element[] => [
      ...text(item, loose ? "Para" : "Plain"),
      ...this.nested(item.blocks),
    ];
    if (marker === "bullet" || marker === "none") return [element("BulletList", items.map(body))];
    const numbering = numberingOf(items, start);
    if (numbering) return [element("OrderedList", numbering, items.map(body))];
    const definitions = items.map((item) => [inlinesOf(item.label), [body(item)]]);
    return [element("DefinitionList", definitions)];
  }

  /** The picture travels in its address, so the JSON needs no other file. */
  private picture({ node, picture, spans }: Figure): Element[] {
    if (barOf(node)) return [element("HorizontalRule")];
    const { drawing, fault } = this.easel.draw(node);
    if (!drawing) return text({ spans: afterLabel(picture, spans, fault), comment: true });
    const url = `data:image/svg+xml;base64,${toBase64(encodeUtf8(svgFile(drawing)))}`;
    const inches = Math.min(drawing.width, COLUMN_WIDTH) / 72;
    const attributes: Attributes = ["", [], [["width", `${inches.toFixed(2)}in`]]];
    return [element("Para", [element("Image", attributes, wordsOf(picture.label), [url, ""])])];
  }
}

function text(passage: Passage, kind: "Para" | "Plain" = "Para"): Element[] {
  const inlines = inlinesOf(withComment(passage));
  return inlines.length === 0 ? [] : [element(kind, inlines)];
}

function code(block: Code): Element {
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
