// `tioga catalog`: what documents say of themselves, as a table or as JSON.

import type { Command } from "commander";
import stringWidth from "string-width";
import { TreeBuilder } from "../../../document/tree.js";
import { summarize, SUMMARIZED_NODES, type Summary } from "../../display/summary.js";
import { baseName } from "../../site/page-names.js";
import { listFiles, olderVersions, type FoundFile } from "../find-files.js";
import { withNodes } from "../input.js";
import { printableJson, printableLine } from "../terminal.js";
import { addInputOptions, type InputOptions } from "../options.js";

interface Flags extends InputOptions {
  json?: boolean;
  latest?: boolean;
}

type CatalogEntry = Summary & { file: string };

/** Each column's heading, with its share of a terminal's width and the most that it is padded to. */
const COLUMNS = [
  { heading: "FILE", share: 3, most: 60 },
  { heading: "TITLE", share: 3, most: 40 },
  { heading: "AUTHORS", share: 2, most: 30 },
  { heading: "KEYWORDS", share: 2, most: 50 },
  { heading: "ABSTRACT", share: 2, most: Infinity },
];

const GAP = "  ";

export function define(command: Command): void {
  command
    .argument("<paths...>", "folders to search for Tioga files, or files")
    .option("--json", "print an array of { file, title, authors, keywords, abstract }")
    .option("--latest", "of Name!1, Name!2 and so on, take only the highest");
  addInputOptions(command)
    .addHelpText("after", "\nOn a terminal the table is cut to fit; in a pipe it is whole.")
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { terminal } = flags;
  const files = listFiles(paths, terminal.fail);
  const older = olderVersions(flags.latest ? files : []);
  const entries: CatalogEntry[] = [];
  for (const file of files) {
    if (!older.has(file)) await terminal.attempt(file.path, () => addEntry(entries, file, flags));
  }
  if (flags.json) {
    return terminal.print(`${printableJson(JSON.stringify(entries, undefined, 2))}\n`);
  }
  const { isTTY, columns } = terminal.io.stdout;
  await terminal.print(catalogTable(entries, (isTTY && columns) || undefined));
}

function addEntry(entries: CatalogEntry[], file: FoundFile, flags: Flags): Promise<void> {
  return withNodes(file, flags, async (nodes, dialect) => {
    const tree = new TreeBuilder();
    let count = 0;
    for await (const { node, depth } of nodes) {
      tree.add({ ...node, children: undefined }, depth);
      if (++count === SUMMARIZED_NODES) break;
    }
    const summary = summarize({ root: tree.finish(), dialect });
    entries.push({ file: file.path, ...summary, title: summary.title || baseName(file.path) });
  });
}

/** A line for each entry. With `terminalWidth` the cells are cut to fit; without, none is. */
function catalogTable(entries: readonly CatalogEntry[], terminalWidth?: number): string {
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
