import { textProp } from "../format-roles.js";
import type { Alignment, Row, Table } from "./blocks.js";
import type { Entry } from "./outline.js";
import { allHave, isBlank, joinSpans, splitSpans, trimSpans, type Spans } from "./spans.js";

/** Further cells share the last column, which keeps a ragged table's size linear. */
const MAX_COLUMNS = 100;

/** On a row, it makes it the header and gives a word for each column, such as `left none right`. */
export const ALIGN_PROPERTY = "Align";

/** Whether each line has a tab after a short first cell, or is tabbed in to go on with a cell. */
export function looksLikeRows({ text }: Entry): boolean {
  if (!text.includes("\t")) return false;
  const lines = text.trim().split("\n");
  return lines.every((line) => /^[^\t]{1,60}\t/.test(line.trim()) || line.startsWith("\t\t"));
}

/** Each node is a row, and each tab ends a cell. */
export function literalTable(entries: readonly Entry[]): Table {
  const rows = entries.map(({ spans, comment }) => ({ cells: splitSpans(spans, "\t"), comment }));
  return tableOf(rows, textProp(entries[0].node, ALIGN_PROPERTY)?.split(" "));
}

/** A table as people typed it, with as many tabs as it took to reach the next column. */
export function typedTable(entries: readonly Entry[]): Table {
  const rows = entries.flatMap(rowsOf);
  const isRegular = rows.every((row) => row.cells.length === rows[0].cells.length);
  const isIndented = rows.every((row) => isBlank(row.cells[0]));
  const used = rows[0].cells.map(
    (_, column) => isRegular && rows.some((row) => !isBlank(row.cells[column])),
  );
  for (const row of rows) {
    const keep = (cell: Spans, column: number): boolean =>
      isRegular ? used[column] : !isBlank(cell) || (column === 0 && !isIndented);
    row.cells = row.cells.filter(keep).map(trimSpans);
  }
  const [first, second] = rows.map((row) => allHave(row.cells.flat(), /[bz]/));
  return tableOf(rows, first && second === false && rows[0].cells.length > 1 ? [] : undefined);
}

/** A line with no tab between its words goes on with the cell before it. */
function rowsOf({ spans, comment }: Entry): Row[] {
  const rows: { cells: Spans[]; more: Spans[] }[] = [];
  for (const line of splitSpans(spans, "\n")) {
    if (isBlank(line)) continue;
    const cells = splitSpans(line, "\t");
    const last = rows.at(-1);
    if (last && cells.filter((cell) => !isBlank(cell)).length < 2) last.more.push(trimSpans(line));
    else rows.push({ cells, more: [] });
  }
  return rows.map(({ cells, more }) => ({
    cells: [...cells.slice(0, -1), joinSpans([cells[cells.length - 1], ...more], "\n")],
    comment,
  }));
}

/** With `words` of alignment, the first row is the header. */
function tableOf(rows: Row[], words?: string[]): Table {
  let columns = 1;
  for (const { cells } of rows) {
    if (cells.length > MAX_COLUMNS) cells.push(joinSpans(cells.splice(MAX_COLUMNS - 1), " "));
    columns = Math.max(columns, cells.length);
  }
  const alignments = Array.from({ length: columns }, (_, column): Alignment => {
    const word = words?.[column];
    return word === "left" || word === "center" || word === "right" ? word : null;
  });
  return { kind: "table", alignments, header: words && rows.shift(), rows };
}
