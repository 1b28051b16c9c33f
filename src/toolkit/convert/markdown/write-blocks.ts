import { Easel, type Drawing } from "../../display/drawing.js";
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
import { codeText } from "../../display/layout/code-lines.js";
import { headingLevel, type Layout } from "../../display/layout/layout.js";
import { footnoteOf, taskOf, withoutBullet } from "../../display/layout/lists.js";
import { joinSpans, type Spans } from "../../display/layout/spans.js";
import { Allowance, PIECE_SIZE } from "../../display/output-size.js";
import { afterLabel } from "../../display/picture-label.js";
import { showName, textOf } from "../../display/shown-text.js";
import { footnoteSource, joinChunks, quoteSource, type Chunk, type Content } from "./chunks.js";
import { entity, fencedCode } from "./escapes.js";
import { opensHtmlBlock } from "./parse.js";
import { imageSource, inlineSource } from "./write-inline.js";

/** Gives the address at which a picture will be found, or undefined to keep its placeholder. */
export type PictureNamer = (drawing: Drawing) => string | undefined;

const DELIMITERS = { left: ":-", center: ":-:", right: "-:" };

export function markdownSource(layout: Layout, nameFor?: PictureNamer): string {
  const source = joinChunks(new BlockWriter(layout, nameFor).blocks(layout.blocks));
  return source && `${source}\n`;
}

class BlockWriter {
  private readonly easel = new Easel();
  private readonly allowance = new Allowance();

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
        return [
          ...this.picture(block),
          ...paragraph({ spans: block.caption ?? [], comment: false }),
        ];
      case "rule":
        return [{ kind: "closed", source: "***" }];
      case "history":
      case "furniture":
        return paragraph({ spans: joinSpans(block.lines, "\n"), comment: true });
    }
  }

  private picture({ node, picture, spans, remark }: Figure): Chunk[] {
    const { drawing, fault } = this.nameFor ? this.easel.draw(node) : {};
    const url = drawing && this.nameFor!(drawing);
    if (url === undefined) {
      return paragraph({ spans: afterLabel(picture, spans, fault), comment: true });
    }
    const source = imageSource(picture.label, { url });
    return [{ kind: "text", source }, ...paragraph({ spans: remark, comment: false })];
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
      this.allowance.spend(
        PIECE_SIZE * (alignments.length - 4 * cells.length),
        "a table with many short rows",
      );
      const cell = (spans: Spans = []): string =>
        inlineSource(comment ? withLook(spans, "i") : spans, true).replaceAll("|", "\\|");
      return line(alignments.map((_, column) => cell(cells[column])));
    };
    const rule = line(alignments.map((alignment) => (alignment ? DELIMITERS[alignment] : "-")));
    const lines = [row(header ?? { cells: [], comment: false }), rule, ...rows.map(row)];
    return { kind: "text", source: lines.join("\n") };
  }
}

function verbatim(passages: readonly Passage[]): Chunk {
  const source = passages.map(({ spans }) => textOf(spans)).join("\n");
  return { kind: "markup", source: source.replace(/^[ \t]+/, "") };
}

function heading(spans: Spans, level: number): Chunk {
  const text = inlineSource(spans, true).replace(/#$/, "\\#");
  return { kind: "closed", source: "#".repeat(level) + (text && ` ${text}`) };
}

/** Comments are in italics, as Cedar showed them. */
function paragraph({ spans, comment }: Passage, lead = ""): Chunk[] {
  const source = inlineSource(comment ? withLook(spans, "i") : spans);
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

function withLook(spans: Spans, look: string): Spans {
  return spans.map((span) => ({ ...span, looks: span.looks + look }));
}
