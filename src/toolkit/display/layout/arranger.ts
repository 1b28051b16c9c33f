// Arranges the entries of prose as blocks: sections, lists, tables, code and figures.

import {
  ANCHOR_PROPERTY,
  LANGUAGE_PROPERTY,
  LOOSE_LIST,
} from "../../../document/known-properties.js";
import { isMarkup, isPicture, isRunIn, rankDigit, textProp } from "../format-roles.js";
import { pictureOf } from "../pictures.js";
import { fitsInTable, isLaidOutByHand, kindsOf, type Kind } from "./block-kinds.js";
import type { Block, Code, List, Paragraph, Section } from "./blocks.js";
import { codeLineOf, trimCode } from "./listing.js";
import { itemOf, listFor } from "./lists.js";
import { flatten, type Entry } from "./outline.js";
import { trimSpans } from "./spans.js";
import { literalTable, typedTable } from "./tables.js";

/**
 * If the document is `literal`, its formats, tabs and spaces mean exactly what they say. `rank` is
 * that of the nearest heading above the entries, or 0.
 */
export function arrange(entries: readonly Entry[], literal: boolean, rank: number): Block[] {
  if (entries.length === 0) return [];
  const arranger = new Arranger(literal, rank);
  arranger.addAll(entries);
  arranger.endRun();
  return arranger.top;
}

/**
 * Turns siblings into blocks. Tioga has no node for a list, a table or a listing: each is a run of
 * neighbours, which stays open until an entry of another kind comes.
 */
class Arranger {
  readonly top: Block[] = [];
  /** Headings with no children, which take the siblings that follow them instead. */
  private readonly sections: Section[] = [];
  private list?: List;
  private code?: Code;
  private rows: Entry[] = [];
  private afterGap = false;

  constructor(
    private readonly literal: boolean,
    private readonly rank: number,
  ) {}

  addAll(entries: readonly Entry[]): void {
    kindsOf(entries, this.literal).forEach((kind, at) => this.add(entries[at], kind));
  }

  private add(entry: Entry, kind: Kind): void {
    switch (kind) {
      case "blank":
        return this.addBlank(entry);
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
        return this.push({ kind, blocks: [...first, ...this.nested(entry.children)] });
      }
      case "paragraph":
        this.endRun();
        return this.push(paragraphOf(entry, this.nested(entry.children), this.afterGap));
      case "picture":
        return this.addPicture(entry);
    }
  }

  private addPicture(entry: Entry): void {
    const { block, remark } = pictureOf(entry);
    if (entry.embedded) this.addIndent(entry.embedded);
    else this.push(this.literal && block.kind === "rule" ? { kind: "rule" } : block);
    if (remark.length > 0) this.push(paragraphOf({ ...entry, spans: remark }, []));
    this.addIndent(entry.children);
  }

  private addBlank(entry: Entry): void {
    if (this.code && !this.literal) {
      this.code.lines.push({ spans: [], comment: false, level: 0 });
    } else if (this.literal || !(this.list || this.isUnderHeader(entry))) this.endRun();
    this.afterGap = true;
    this.addAll(entry.children);
  }

  /** An empty row may set a table's first line off from the rest. */
  private isUnderHeader({ role }: Entry): boolean {
    return role === "table" && this.rows.length === 1 && !this.rows[0].text.trim().includes("\n");
  }

  private addSection(entry: Entry): void {
    const rank = rankDigit(entry.node) ?? Math.max(entry.depth, this.rank + 1);
    this.endRun();
    while ((this.sections.at(-1)?.rank ?? 0) >= rank) this.sections.pop();
    const blocks = arrange(entry.children, this.literal, rank);
    const section: Section = {
      kind: "section",
      heading: trimSpans(entry.spans),
      rank,
      anchor: /^[A-Za-z][\w-]{0,79}$/.exec(textProp(entry.node, ANCHOR_PROPERTY) ?? "")?.[0],
      isRunIn: !this.literal && isRunIn(entry.node),
      style: entry.style,
      blocks,
    };
    this.push(section);
    if (blocks.length === 0) this.sections.push(section);
  }

  private addItem(entry: Entry): void {
    const item = { ...itemOf(entry), blocks: this.nested(entry.children) };
    const loose = textProp(entry.node, LOOSE_LIST.name) === LOOSE_LIST.value;
    const list = listFor(item, loose, this.list);
    if (list !== this.list) this.push(list);
    list.items.push(item);
    this.list = list;
  }

  private addRow(entry: Entry): void {
    if (this.rows.length === 0) this.endRun();
    const nested = this.literal ? [] : flatten(entry.children).filter(hasText);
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
      const { literal: keepsTabs } = this;
      const wraps = !this.literal && !isLaidOutByHand(entry);
      const code: Code = { kind: "code", lines: [], info, wraps, keepsTabs, isFrontMatter };
      this.push(code);
      this.code = code;
    }
    this.code.lines.push(codeLineOf(entry, level));
    // Markdown gets front matter unescaped, so no other line may join it.
    if (isFrontMatter) this.endRun();
    let prose: Entry[] = [];
    for (const child of entry.children) {
      if (!isFrontMatter && isCodeUnderCode(child)) {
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
    const blocks = this.nested(entries);
    if (blocks.length > 0) this.push({ kind: "indent", blocks });
  }

  private nested(entries: readonly Entry[]): Block[] {
    return arrange(entries, this.literal, this.rank);
  }

  private push(block: Block): void {
    this.endRun();
    (this.sections.at(-1)?.blocks ?? this.top).push(block);
    this.afterGap = false;
  }

  endRun(): void {
    const { code, rows } = this;
    this.list = this.code = undefined;
    if (code && !this.literal) trimCode(code);
    if (rows.length === 0) return;
    this.rows = [];
    this.push(this.literal ? literalTable(rows) : typedTable(rows));
  }
}

function paragraphOf(entry: Entry, blocks: Block[], afterGap = false): Paragraph {
  const { role, style } = entry;
  const comment = entry.comment || role === "furniture";
  const spans = trimSpans(entry.spans, true);
  const isRaw = isMarkup(entry.node, "block");
  return { kind: "paragraph", role, spans, comment, style, blocks, afterGap, isMarkup: isRaw };
}

function isCodeUnderCode(entry: Entry): boolean {
  return (entry.role === "code" || entry.role === "plain") && !isPicture(entry.node);
}

function hasText({ text, node }: Entry): boolean {
  return text.trim() !== "" || isPicture(node);
}
