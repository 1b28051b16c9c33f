import type { Alignment, Row, Table } from "../../display/layout/blocks.js";
import { textOf } from "../../display/shown-text.js";
import { element, Json, NO_ATTRIBUTES, spell } from "./elements.js";
import type { InlineWriter } from "./inlines.js";

/** Cells wrap only in columns that have a width, so a table of more characters gets them. */
const PAGE_CHARACTERS = 72;
/** However long a cell is, its column asks for no more. */
const WIDEST_COLUMN = 40;

const ALIGNMENTS = { left: "AlignLeft", center: "AlignCenter", right: "AlignRight" };

export function tableOf({ header, rows, alignments }: Table, writer: InlineWriter): Json {
  const head = header ? [header] : [];
  const widths = widthsOf([...head, ...rows], alignments.length);
  const columns = alignments.map((alignment, column) => [aligned(alignment), widths[column]]);
  const rowsOf = (some: Row[]): Json[] =>
    some.map((row) => new Json(spell(rowOf(row, alignments.length, writer))));
  const [caption, foot] = [
    [null, []],
    [NO_ATTRIBUTES, []],
  ];
  const bodies = [[NO_ATTRIBUTES, 0, [], rowsOf(rows)]];
  return element(
    "Table",
    NO_ATTRIBUTES,
    caption,
    columns,
    [NO_ATTRIBUTES, rowsOf(head)],
    bodies,
    foot,
  );
}

/** A lone cell is a subheading, and spans the table. Any other stays in its own column. */
function rowOf({ cells, comment }: Row, columns: number, writer: InlineWriter): unknown[] {
  const contents = cells.map((spans) => writer.passage({ spans, comment }));
  if (cells.length === 1) return [NO_ATTRIBUTES, [cellOf(contents[0], columns)]];
  const rest = cells.length < columns ? [cellOf([], columns - cells.length)] : [];
  return [NO_ATTRIBUTES, [...contents.map((content) => cellOf(content, 1)), ...rest]];
}

function cellOf(content: Json[], columns: number): unknown[] {
  const blocks = content.length === 0 ? [] : [element("Plain", content)];
  return [NO_ATTRIBUTES, aligned(null), 1, columns, blocks];
}

function aligned(alignment: Alignment): Json {
  return element(alignment ? ALIGNMENTS[alignment] : "AlignDefault");
}

function widthsOf(rows: Row[], columns: number): Json[] {
  const lengths = Array<number>(columns).fill(1);
  for (const { cells } of rows) {
    if (cells.length < Math.min(columns, 2)) continue;
    cells.forEach((spans, column) => {
      lengths[column] = Math.max(lengths[column], textOf(spans).length);
    });
  }
  const sum = (numbers: number[]): number => numbers.reduce((total, next) => total + next, 0);
  if (sum(lengths) <= PAGE_CHARACTERS) return lengths.map(() => element("ColWidthDefault"));
  const wanted = lengths.map((length) => Math.min(length, WIDEST_COLUMN) + 2);
  const total = sum(wanted);
  return wanted.map((width) => element("ColWidth", width / total));
}
