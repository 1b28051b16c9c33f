import type * as md from "mdast";
import { Allowance, PIECE_SIZE } from "../../display/output-size.js";
import { showName, textOf } from "../../display/shown-text.js";
import { Easel, type Drawing } from "../../display/drawing.js";
import { codeText } from "../../display/layout/code-lines.js";
import type {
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
import { headingLevel, type Layout } from "../../display/layout/layout.js";
import { joinSpans, sliceSpans, type Spans } from "../../display/layout/spans.js";
import { afterLabel } from "../../display/picture-label.js";
import { CHECKED, UNCHECKED } from "./marks.js";
import { footnoteOf, toPhrasing } from "./write-inline.js";

type Content = md.BlockContent | md.FootnoteDefinition;

/** Gives the address at which a picture will be found, or undefined to keep its placeholder. */
export type PictureNamer = (drawing: Drawing) => string | undefined;

export function toMdast(layout: Layout, nameFor?: PictureNamer): md.Root {
  return { type: "root", children: new BlockWriter(layout, nameFor).blocks(layout.blocks) };
}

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
        const depth = headingLevel(block.rank, this.layout);
        return [heading(block.heading, depth), ...this.blocks(block.blocks)];
      }
      case "paragraph":
        if (block.isMarkup) return [verbatim([block]), ...this.blocks(block.blocks)];
        if (block.role === "title") return [heading(block.spans, 1), ...this.blocks(block.blocks)];
        return [...paragraph(block), ...this.under(block)];
      case "indent":
        return this.blocks(block.blocks);
      case "quote":
        return [{ type: "blockquote", children: this.blocks(block.blocks) }];
      case "list":
        return this.footnotes(block) ?? [this.list(block)];
      case "table":
        return [table(block)];
      case "code":
        return [
          block.isFrontMatter && block === this.layout.blocks[0]
            ? verbatim(block.lines)
            : code(block),
        ];
      case "figure":
        return [
          ...this.picture(block),
          ...paragraph({ spans: block.caption ?? [], comment: false }),
        ];
      case "rule":
        return [{ type: "thematicBreak" }];
      case "history":
      case "furniture":
        return paragraph({ spans: joinSpans(block.lines, "\n"), comment: true });
    }
  }

  private picture({ node, picture, spans }: Figure): md.Paragraph[] {
    const { drawing, fault } = this.nameFor ? this.easel.draw(node) : {};
    const url = drawing && this.nameFor!(drawing);
    if (url !== undefined) {
      return [{ type: "paragraph", children: [{ type: "image", url, alt: picture.label }] }];
    }
    return paragraph({ spans: afterLabel(picture, spans, fault), comment: true });
  }

  /** Markdown indents only in lists, so lines with no format under another become one. */
  private under({ role, blocks }: Paragraph): Content[] {
    const contents: Content[] = [];
    let outline: md.List | undefined;
    for (const block of blocks) {
      if (role === "plain" && block.kind === "paragraph" && block.role === "plain") {
        if (!outline) contents.push((outline = { type: "list", spread: false, children: [] }));
        outline.children.push(listItem(this.block(block), false));
      } else {
        outline = undefined;
        for (const content of this.block(block)) contents.push(content);
      }
    }
    return contents;
  }

  private footnotes({ items }: List): md.FootnoteDefinition[] | undefined {
    const names = items.map(({ label }) => (label.length === 1 ? footnoteOf(label[0]) : undefined));
    if (names.includes(undefined)) return undefined;
    return items.map((item, at) => ({
      type: "footnoteDefinition",
      ...names[at]!,
      children: [...paragraph(item), ...this.blocks(item.blocks)],
    }));
  }

  private list(list: List): md.List {
    const ordered = list.marker === "number";
    const children = list.items.map((item) => this.item(item, list));
    const start = ordered ? list.start : undefined;
    return { type: "list", ordered, start, spread: list.loose, children };
  }

  private item(item: Item, { marker, loose }: List): md.ListItem {
    const { label, comment, blocks } = item;
    const box = [CHECKED, UNCHECKED].find((start) => textOf(item.spans).startsWith(start));
    let spans = item.spans;
    if (marker === "term") spans = joinSpans([withLook(label, "b"), spans], " ");
    else if (marker === "letter") spans = joinSpans([label, spans], " ");
    else if (box) spans = sliceSpans(spans, box.length);
    const children = [...paragraph({ spans, comment }), ...this.blocks(blocks)];
    const isTask = box !== undefined && marker !== "term" && marker !== "letter";
    return { ...listItem(children, loose), checked: isTask ? box === CHECKED : undefined };
  }
}

function verbatim(passages: readonly Passage[]): md.Html {
  return { type: "html", value: passages.map(({ spans }) => textOf(spans)).join("\n") };
}

function heading(spans: Spans, depth: md.Heading["depth"]): md.Heading {
  return { type: "heading", depth, children: toPhrasing(spans, "html") };
}

/** Comments are in italics, as Cedar showed them. */
function paragraph({ spans, comment }: Passage): md.Paragraph[] {
  const children = toPhrasing(comment ? withLook(spans, "i") : spans);
  return children.length === 0 ? [] : [{ type: "paragraph", children }];
}

function withLook(spans: Spans, look: string): Spans {
  return spans.map((span) => ({ ...span, looks: span.looks + look }));
}

function listItem(children: Content[], loose: boolean): md.ListItem {
  const isTight = children.every(
    (block, at) => at === 0 || canFollowClosely(children[at - 1], block),
  );
  return { type: "listItem", spread: loose || !isTight, children };
}

/** Whether `block` is still itself with no blank line before it. */
function canFollowClosely(before: Content, block: Content): boolean {
  if (block.type === "list") {
    return (block.start ?? 1) === 1 && block.children[0].children.length > 0;
  }
  if (block.type === "blockquote") return before.type !== "blockquote";
  return [before, block].some(({ type }) => type === "code" || type === "heading");
}

/** Markdown's tables must have a header, so one without gets an empty one. */
function table({ header, rows, alignments }: Table): md.Table {
  const given = rows.reduce((total, { cells }) => total + cells.length, 0);
  new Allowance().spend(
    PIECE_SIZE * (rows.length * alignments.length - 4 * given),
    "a table with many short rows",
  );
  const row = ({ cells, comment }: Row): md.TableRow => ({
    type: "tableRow",
    children: alignments.map((_, column) => {
      const spans = cells[column] ?? [];
      const children = toPhrasing(comment ? withLook(spans, "i") : spans, "html");
      return { type: "tableCell", children };
    }),
  });
  const children = [header ?? { cells: [], comment: false }, ...rows].map(row);
  return { type: "table", align: alignments, children };
}

function code(block: Code): md.Code {
  const [lang, ...meta] = showName(block.info ?? "")
    .trim()
    .split(" ");
  return { type: "code", lang, meta: meta.join(" "), value: codeText(block) };
}
