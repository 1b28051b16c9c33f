// Tables. Tioga has none, so they are made from neighbouring lines with tabs between their words.

import { ALIGN_PROPERTY } from "../../../document/known-properties.js";
import { textProp } from "../format-roles.js";
import { tabsOf } from "../style/appearance.js";
import { builtInParameters } from "../style/stylist.js";
import type { Alignment, Code, Row, Table } from "./blocks.js";
import { BREAK, type Cell } from "./columns.js";
import { gridOf, lineUp, MAX_COLUMNS, type TabbedLine } from "./grid.js";
import type { Entry } from "./outline.js";
import {
  allHave,
  isBlank,
  joinSpans,
  splitSpans,
  textOf,
  type ShownSpan,
  type Spans,
} from "./spans.js";

/** In points. An author who sets stops an inch apart is making a table. */
const WIDE_STOP = 72;

/** A longer line with no tab is prose, and not a subheading. */
export const MAX_SUBHEADING = 100;

const TABLE_TABS = new Map(
  ["table", "table1", "table2", "table3"].map((name) => [name, tabsOf(builtInParameters(name))]),
);

/** What is needed of an entry to tell whether it is a row, and to write it as plain text. */
export type TextNode = Pick<Entry, "node" | "text" | "role" | "style" | "depth">;

/** Whether most lines have a tab after a short first cell, and the others could be in a table. */
export function looksLikeRows({ text }: TextNode): boolean {
  if (!text.includes("\t")) return false;
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const rows = lines.filter((line) => /^[^\t]{1,60}\t/.test(line.trim())).length;
  const others = lines.filter((line) => !BREAK.test(line));
  if (rows === 0 || rows + others.length < lines.length) return false;
  const loose = others.filter((line) => !line.startsWith("\t\t"));
  if (loose.length === 0) return true;
  return rows >= Math.max(2, loose.length) && loose.every((line) => line.length <= MAX_SUBHEADING);
}

export function hasWideStops({ style }: TextNode): boolean {
  const tabs = style?.tabs;
  return tabs !== undefined && (tabs.listed.at(-1) ?? tabs.every) >= WIDE_STOP;
}

/** The lines of a node's text. Those that hang at a tab stop get the tab that would put them there. */
export function tabbedLinesOf(entry: TextNode, lines: readonly Spans[]): TabbedLine[] {
  const tabs = entry.style?.tabs ?? TABLE_TABS.get(entry.node.format?.toLowerCase() ?? "");
  return lines.map((spans, at) => {
    const hangs = at > 0 && entry.style?.hangsAtTab && !textOf(spans).includes("\t");
    return { spans: hangs ? [{ text: "\t", looks: "" }, ...spans] : spans, tabs };
  });
}

/** Each node is a row, and each tab ends a cell. Cells past the last column share it. */
export function literalTable(entries: readonly Entry[]): Table {
  const rows = entries.map(({ spans, comment }) => ({ cells: splitSpans(spans, "\t"), comment }));
  for (const { cells } of rows) {
    if (cells.length > MAX_COLUMNS) cells.push(joinSpans(cells.splice(MAX_COLUMNS - 1), " "));
  }
  return tableOf(rows, textProp(entries[0].node, ALIGN_PROPERTY)?.split(" "));
}

/** A table as people typed it. When its columns are in doubt, it is only lined up. */
export function typedTable(entries: readonly Entry[]): Table | Code {
  const lines = entries.flatMap((entry) => {
    const written = splitSpans(entry.spans, "\n").filter((spans) => !isBlank(spans));
    return tabbedLinesOf(entry, written).map(({ spans, tabs }) => ({ spans, tabs, entry }));
  });
  const grid = gridOf(lines);
  if (grid.columns === undefined) {
    lineUp(lines, grid);
    const aligned = lines.map(({ spans, entry }) => {
      return { spans, comment: false, level: 0, style: entry.style };
    });
    return { kind: "code", lines: aligned, wraps: false, keepsTabs: true };
  }

  // A row heads those that are nested under it, as "To" and "From" do in a memo.
  const headsOthers = lines[1]?.entry.depth > entries[0].depth;
  const top = entries[0].depth + Number(headsOthers);
  const rows: (Row & { cells: ShownSpan[][] })[] = [];
  grid.lines.forEach((cells, at) => {
    const { entry } = lines[at];
    const above: ShownSpan[][] = entry === lines[at - 1]?.entry ? rows[rows.length - 1].cells : [];
    const [{ place, spans }] = cells;
    // A line that is tabbed in to the last column goes on with the cell above it.
    if (cells.length === 1 && place > 0 && place === grid.columns! - 1 && above[place]) {
      for (const span of [{ text: "\n", looks: "" }, ...spans]) above[place].push(span);
      return;
    }
    const level = Math.max(entry.depth - top, 0);
    rows.push({ cells: byColumn(cells), comment: entry.comment, style: entry.style, level });
  });
  const [first, second] = rows.slice(0, 2).map((row) => allHave(row.cells.flat(), /[bz]/));
  const hasHeader = (headsOthers || (first && second === false)) && rows[0].cells.length > 1;
  return tableOf(rows, hasHeader ? [] : undefined);
}

function byColumn(cells: readonly Cell[]): ShownSpan[][] {
  const columns = Array.from({ length: cells[cells.length - 1].place + 1 }, (): ShownSpan[] => []);
  for (const { spans, place } of cells) columns[place] = [...spans];
  return columns;
}

/** With `words` of alignment, the first row is the header. */
function tableOf(rows: Row[], words?: string[]): Table {
  const columns = rows.reduce((most, { cells }) => Math.max(most, cells.length), 1);
  const alignments = Array.from({ length: columns }, (_, column): Alignment => {
    const word = words?.[column];
    return word === "left" || word === "center" || word === "right" ? word : null;
  });
  return { kind: "table", alignments, header: words && rows.shift(), rows };
}
