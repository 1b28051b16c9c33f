// Arranges the entries of prose as blocks: sections, lists, tables, code and figures.

import {
  ANCHOR_PROPERTY,
  LANGUAGE_PROPERTY,
  LOOSE_LIST,
} from "../../../document/known-properties.js";
import { isMarkup, isRunIn, rankDigit, textProp } from "../format-roles.js";
import { barOf, figureOf, pictureOf, remarkOf } from "../pictures.js";
import { fitsInTable, isLaidOutByHand, kindsOf, type Kind } from "./block-kinds.js";
import type { Block, Code, Figure, List, Paragraph, Section } from "./blocks.js";
import { codeLineOf, trimCode } from "./listing.js";
import { continuesList, splitLabel } from "./lists.js";
import { flatten, type Entry } from "./outline.js";
import { isBlank, trimBlankLines, trimSpans } from "./spans.js";
import { literalTable, typedTable } from "./tables.js";

/** Where some siblings stand. */
export interface Place {
  /** Formats, tabs and spaces mean exactly what they say. */
  literal: boolean;
  /** The rank of the nearest heading above, or 0. */
  rank: number;
  parent?: Entry;
}

export function arrange(entries: readonly Entry[], place: Place): Block[] {
  return entries.length === 0 ? [] : new Arranger(place).arrange(entries);
}

/**
 * Turns siblings into blocks. Tioga has no node for a list, a table or a listing: each is a run of
 * neighbours, which stays open until an entry of another kind comes.
 */
class Arranger {
  private readonly top: Block[] = [];
  /** Headings with no children, which take the siblings that follow them instead. */
  private readonly sections: Section[] = [];
  private list?: List;
  private code?: Code;
  private rows: Entry[] = [];
  private afterGap = false;

  constructor(private readonly place: Place) {}

  arrange(entries: readonly Entry[]): Block[] {
    this.addAll(entries);
    this.endRun();
    return this.top;
  }

  private addAll(entries: readonly Entry[]): void {
    const kinds = kindsOf(entries, this.place.literal, this.place.parent);
    entries.forEach((entry, at) => this.add(entry, kinds[at]));
  }

  private add(entry: Entry, kind: Kind): void {
    switch (kind) {
      case "blank":
        return this.addBlank(entry);
      case "furniture":
        return this.addFurniture(entry);
      case "heading":
        return this.addSection(entry);
      case "item":
        return this.addItem(entry);
      case "row":
        return this.addRow(entry);
      case "code":
        return this.addCode(entry, 0);
      case "quote": {
        const first = entry.text === "" ? [] : [paragraphOf(entry, [])];
        return this.push({ kind, blocks: [...first, ...this.under(entry)] });
      }
      case "paragraph":
        return this.addParagraph(entry);
      case "rule":
        this.push({ kind, bar: this.place.literal ? undefined : barOf(entry.node) });
        this.addRemark(entry);
        return this.addIndent(entry.children);
      case "figure":
        return this.addFigure(entry);
    }
  }

  private addParagraph(entry: Entry): void {
    this.endRun();
    const last = this.blocks.at(-1);
    if (last?.kind === "figure" && !last.caption && isCaption(entry, false)) {
      return this.addCaption(last, entry);
    }
    this.push({ ...paragraphOf(entry, this.under(entry)), afterGap: this.afterGap });
  }

  private addFurniture({ spans }: Entry): void {
    this.endRun();
    const last = this.blocks.at(-1);
    if (last?.kind === "furniture") last.lines.push(trimSpans(spans));
    else this.push({ kind: "furniture", lines: [trimSpans(spans)] });
  }

  private addFigure(entry: Entry): void {
    const { children, embedded } = entry;
    if (embedded) {
      this.push({ kind: "indent", isCentered: true, blocks: arrange(embedded, this.place) });
      this.addRemark(entry);
      return this.addIndent(children);
    }
    const figure = figureOf(entry);
    this.push(figure);
    const hasCaption = children.length > 0 && isCaption(children[0], true);
    if (hasCaption) this.addCaption(figure, children[0]);
    this.addIndent(children.slice(Number(hasCaption)));
  }

  private addRemark(entry: Entry): void {
    const spans = remarkOf(entry);
    if (spans.length > 0) this.push(paragraphOf({ ...entry, spans }, []));
  }

  private addCaption(figure: Figure, { spans, children }: Entry): void {
    figure.caption = trimSpans(spans);
    figure.isCentered = true;
    this.addIndent(children);
  }

  private addBlank(entry: Entry): void {
    if (this.code && !this.place.literal) {
      this.code.lines.push({ spans: [], comment: false, level: 0 });
    } else if (this.place.literal || !(this.list || this.isUnderHeader(entry))) this.endRun();
    this.afterGap = true;
    this.addAll(entry.children);
  }

  /** An empty row may set a table's first line off from the rest. */
  private isUnderHeader({ role }: Entry): boolean {
    return role === "table" && this.rows.length === 1 && !this.rows[0].text.trim().includes("\n");
  }

  private addSection(entry: Entry): void {
    const rank = rankDigit(entry.node) ?? Math.max(entry.depth, this.place.rank + 1);
    this.endRun();
    while ((this.sections.at(-1)?.rank ?? 0) >= rank) this.sections.pop();
    const blocks = arrange(entry.children, { ...this.place, rank, parent: entry });
    const section: Section = {
      kind: "section",
      heading: trimSpans(entry.spans),
      rank,
      anchor: /^[A-Za-z][\w-]{0,79}$/.exec(textProp(entry.node, ANCHOR_PROPERTY) ?? "")?.[0],
      style: entry.style,
      blocks,
    };
    section.isRunIn = !this.place.literal && isRunIn(entry.node);
    this.push(section);
    if (blocks.length === 0) this.sections.push(section);
  }

  private addItem(entry: Entry): void {
    const labelled = splitLabel(entry);
    const { marker, number, label, spans } = labelled;
    if (!this.list || !continuesList(this.list, labelled)) {
      const loose = textProp(entry.node, LOOSE_LIST.name) === LOOSE_LIST.value;
      const list: List = { kind: "list", marker, start: number, loose, items: [] };
      this.push(list);
      this.list = list;
    }
    const { comment, style } = entry;
    this.list.items.push({ label, spans, comment, style, blocks: this.under(entry) });
  }

  private addRow(entry: Entry): void {
    if (this.rows.length === 0) this.endRun();
    const nested = this.place.literal ? [] : flatten(entry.children).filter(hasText);
    if (nested.length > 0 && nested.every(fitsInTable)) {
      const headsTable = this.rows.length === 0;
      for (const row of [entry, ...nested]) this.rows.push(row);
      if (headsTable) this.endRun();
      return;
    }
    this.rows.push(entry);
    this.addIndent(entry.children);
  }

  private addCode(entry: Entry, level: number): void {
    const isFrontMatter = isMarkup(entry.node, "front matter");
    if (!this.code || isFrontMatter) {
      const info = textProp(entry.node, LANGUAGE_PROPERTY);
      const { literal } = this.place;
      const wraps = !literal && !isLaidOutByHand(entry);
      const code: Code = {
        kind: "code",
        lines: [],
        info,
        wraps,
        keepsTabs: literal,
        isFrontMatter,
      };
      this.push(code);
      this.code = code;
    }
    this.code.lines.push(codeLineOf(entry, level));
    // Markdown gets front matter unescaped, so no other line may join it.
    if (isFrontMatter) {
      this.endRun();
      return this.addIndent(entry.children);
    }
    let prose: Entry[] = [];
    for (const child of entry.children) {
      if (isCodeUnderCode(child)) {
        this.addIndent(prose);
        prose = [];
        this.addCode(child, level + 1);
      } else {
        prose.push(child);
      }
    }
    this.addIndent(prose);
  }

  private addIndent(entries: readonly Entry[]): void {
    const blocks = arrange(entries, { ...this.place, parent: undefined });
    if (blocks.length > 0) this.push({ kind: "indent", blocks });
  }

  private under(entry: Entry): Block[] {
    return arrange(entry.children, { ...this.place, parent: entry });
  }

  /** The list that the next block goes in. */
  private get blocks(): Block[] {
    return this.sections.at(-1)?.blocks ?? this.top;
  }

  private push(block: Block): void {
    this.endRun();
    this.blocks.push(block);
    this.afterGap = false;
  }

  private endRun(): void {
    const { code, rows } = this;
    this.list = this.code = undefined;
    if (code && !this.place.literal) trimCode(code);
    if (rows.length === 0) return;
    this.rows = [];
    this.push(this.place.literal ? literalTable(rows) : typedTable(rows));
  }
}

function paragraphOf({ node, role, spans, comment, style }: Entry, blocks: Block[]): Paragraph {
  return {
    kind: "paragraph",
    role,
    spans: trimBlankLines(spans),
    comment,
    blocks,
    style,
    isMarkup: isMarkup(node, "block"),
  };
}

function isCodeUnderCode(entry: Entry): boolean {
  return (entry.role === "code" || entry.role === "plain") && !pictureOf(entry.node);
}

function hasText({ text, node }: Entry): boolean {
  return text.trim() !== "" || pictureOf(node) !== undefined;
}

/** Whether it is the caption of the picture before it. Under a picture, any centred line is. */
function isCaption({ node, role, spans }: Entry, isNested: boolean): boolean {
  const fits = role === "caption" || (isNested && role === "center");
  return fits && !isBlank(spans) && !pictureOf(node);
}
