import stringWidth from "string-width";
import type { Summary } from "../../display/summary.js";
import { baseName } from "../../site/page-names.js";
import { printableLine } from "../terminal.js";

/** Each column's heading, with its share of a terminal's width and the most that it is padded to. */
const COLUMNS = [
  { heading: "FILE", share: 3, most: 60 },
  { heading: "TITLE", share: 3, most: 40 },
  { heading: "AUTHORS", share: 2, most: 30 },
  { heading: "KEYWORDS", share: 2, most: 50 },
  { heading: "ABSTRACT", share: 2, most: Infinity },
];

const GAP = "  ";

/** A line for each entry. With `terminalWidth` the cells are cut to fit; without, none is. */
export function catalogTable(entries: readonly CatalogEntry[], terminalWidth?: number): string {
  const rows = [
    COLUMNS.map(({ heading }) => heading),
    ...entries.map(({ file, title, authors, keywords, abstract }) =>
      [file, title, authors, keywords.join(", "), abstract].map(printableLine),
    ),
  ];
  const widths = columnWidths(rows, terminalWidth);
  const lines = rows.map((row) =>
    row.map((text, column) => {
      const width = widths[column];
      const cell = terminalWidth === undefined ? text : cut(text, width, column === 0);
      const isLast = column === row.length - 1;
      return isLast ? cell : cell + " ".repeat(Math.max(width - stringWidth(cell), 0));
    }),
  );
  return lines.map((cells) => `${cells.join(GAP).trimEnd()}\n`).join("");
}

/** What one column doesn't need goes to those after it. */
function columnWidths(rows: readonly string[][], terminalWidth = Infinity): number[] {
  let room = terminalWidth - GAP.length * (COLUMNS.length - 1);
  let shares = COLUMNS.reduce((total, { share }) => total + share, 0);
  return COLUMNS.map(({ share, most }, column) => {
    const needed = rows.reduce((widest, row) => Math.max(widest, stringWidth(row[column])), 0);
    const width = Math.max(Math.min(needed, most, Math.floor((room * share) / shares)), 1);
    room -= width;
    shares -= share;
    return width;
  });
}

/** The end of a path tells more than its start. */
function cut(text: string, width: number, keepsEnd: boolean): string {
  if (stringWidth(text) <= width) return text;
  const characters = keepsEnd ? [...text].slice(-width) : [...text].slice(0, width);
  while (stringWidth(characters.join("")) >= width) characters.splice(keepsEnd ? 0 : -1, 1);
  return keepsEnd ? `…${characters.join("")}` : `${characters.join("")}…`;
}

/** One document in the index page and in `tioga catalog`. */
export interface CatalogEntry extends Summary {
  file: string;
}

/** A document with no title goes by its file's name. */
export function catalogEntry(file: string, summary: Summary): CatalogEntry {
  return { file, ...summary, title: summary.title || baseName(file) };
}
