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
import { footnoteSource, joinChunks, quoteSource, type Chunk, type Content } from "./chunks.js";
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
    const layout = layOut(document, { arrows, source, keepsMarkup: true });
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

  blocks(blocks: readonly Block[]): Content[] {
    return blocks.flatMap((block) => this.block(block));
  }

  private block(block: Block): Content[] {
    switch (block.kind) {
      case "section": {
        const level = headingLevel(block.rank, this.layout);
        return [heading(block.heading, level), ...this.blocks(block.blocks)];
      }
      case "paragraph":
        if (block.isMarkup) return [verbatim([block]), ...this.blocks(block.blocks)];
        if (block.role === "title") return [heading(block.spans, 1), ...this.blocks(block.blocks)];
        return [...paragraph(block), ...this.under(block)];
      case "indent":
        return this.blocks(block.blocks);
      case "quote":
        return [{ kind: "quote", source: quoteSource(this.blocks(block.blocks)) }];
      case "list":
        return this.list(block);
      case "table":
        return [this.table(block)];
      case "code": {
        if (block.isFrontMatter && block === this.layout.blocks[0]) return [verbatim(block.lines)];
        const info = showName(block.info ?? "").trim();
        return [{ kind: "closed", source: fencedCode(codeText(block), info) }];
      }
      case "figure":
        return this.picture(block);
      case "rule":
        return [{ kind: "closed", source: "***" }];
    }
  }

  private picture(figure: Figure): Chunk[] {
    const { node } = figure;
    const { drawing, fault } = this.nameFor ? this.easel.draw(node) : {};
    const url = drawing && this.nameFor!(drawing);
    if (url === undefined) return paragraph({ spans: labelledText(figure, fault), comment: true });
    const image = { text: labelOf(node), looks: "", props: [{ name: "Image", value: url }] };
    return paragraph({ spans: [image], comment: false });
  }

  /** Markdown indents only in lists, so lines with no format under another become one. */
  private under({ role, blocks }: Paragraph): Content[] {
    const contents: Content[] = [];
    let items: Content[][] | undefined;
    for (const block of blocks) {
      if (role === "plain" && block.kind === "paragraph" && block.role === "plain") {
        if (!items) contents.push({ kind: "list", items: (items = []) });
        items.push(this.block(block));
      } else {
        items = undefined;
        for (const content of this.block(block)) contents.push(content);
      }
    }
    return contents;
  }

  /** Footnotes are items too. */
  private list(list: List): Content[] {
    const contents: Content[] = [];
    const start = list.marker === "number" ? list.start : undefined;
    let items: Content[][] | undefined;
    for (const item of list.items) {
      const name = footnoteOf(item);
      if (name === undefined) {
        if (!items) {
          contents.push({ kind: "list", start, isLoose: list.loose, items: (items = []) });
        }
        items.push([...itemText(item, list), ...this.blocks(item.blocks)]);
      } else {
        items = undefined;
        const note = [...paragraph(item), ...this.blocks(item.blocks)];
        contents.push({ kind: "text", source: footnoteSource(name, note) });
      }
    }
    return contents;
  }

  /** Markdown's tables must have a header, so one without gets an empty one. */
  private table({ header, rows, alignments }: Table): Chunk {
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
