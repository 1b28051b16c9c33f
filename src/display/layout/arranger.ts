import { isMarkup } from "../markup.js";
import { lengthBefore } from "../style/lengths.js";
import { pictureOf } from "../picture-label.js";
import { textProp } from "../format-roles.js";
import type { Block, Code, List, Paragraph, Section } from "./blocks.js";
import { kindsOf, type Kind } from "./block-kinds.js";
import { continuesList, splitLabel } from "./lists.js";
import type { Entry } from "./outline.js";
import { trimBlankLines, trimSpans } from "./spans.js";
import { literalTable, typedTable } from "./tables.js";

/** On a code node, what follows the Markdown fence. */
export const LANGUAGE_PROPERTY = "Language";

/** On a list's first item, it asks for blank lines between the items. */
export const LOOSE_LIST = { name: "Spacing", value: "loose" } as const;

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
        return this.push({ ...paragraphOf(entry, this.under(entry)), afterGap: this.afterGap });
      case "rule":
        this.push({ kind });
        return this.addIndent(entry.children);
      case "figure":
        this.push({ kind, picture: pictureOf(entry.node)!, spans: trimSpans(entry.spans) });
        return this.addIndent(entry.children);
    }
  }

  private addBlank(entry: Entry): void {
    if (this.code && !this.place.literal) this.code.lines.push({ ...entry, spans: [], level: 0 });
    else if (this.place.literal || !this.list) this.endRun();
    this.afterGap = true;
    this.addAll(entry.children);
  }

  private addSection(entry: Entry): void {
    const digit = /[1-9]$/.exec(entry.node.format ?? "");
    const rank = digit ? Number(digit[0]) : Math.max(entry.depth, this.place.rank + 1);
    this.endRun();
    while ((this.sections.at(-1)?.rank ?? 0) >= rank) this.sections.pop();
    const blocks = arrange(entry.children, { ...this.place, rank, parent: entry });
    const section: Section = { kind: "section", heading: trimSpans(entry.spans), rank, blocks };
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
    this.list.items.push({ label, spans, comment: entry.comment, blocks: this.under(entry) });
  }

  private addRow(entry: Entry): void {
    if (this.rows.length === 0) this.endRun();
    this.rows.push(entry);
    this.addIndent(entry.children);
  }

  private addCode(entry: Entry, level: number): void {
    if (!this.code) {
      const info = textProp(entry.node, LANGUAGE_PROPERTY);
      const code: Code = { kind: "code", lines: [], info, wraps: !this.place.literal };
      if (isMarkup(entry.node, "front matter")) code.isFrontMatter = true;
      this.push(code);
      this.code = code;
    }
    this.code.lines.push({ spans: entry.spans, comment: entry.comment, level });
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

  private push(block: Block): void {
    this.endRun();
    (this.sections.at(-1)?.blocks ?? this.top).push(block);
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

function paragraphOf({ node, role, spans, comment }: Entry, blocks: Block[]): Paragraph {
  const tabWidth = lengthBefore("tabStops", textProp(node, "Postfix"));
  return {
    kind: "paragraph",
    role,
    spans: trimBlankLines(spans),
    comment,
    blocks,
    tabWidth,
    isMarkup: isMarkup(node, "block"),
  };
}

function isCodeUnderCode(entry: Entry): boolean {
  return (entry.role === "code" || entry.role === "plain") && !pictureOf(entry.node);
}

function trimCode({ lines }: Code): void {
  while (lines.length > 1 && lines[lines.length - 1].spans.length === 0) lines.pop();
  for (const line of [lines[0], lines[lines.length - 1]]) line.spans = trimBlankLines(line.spans);
}
