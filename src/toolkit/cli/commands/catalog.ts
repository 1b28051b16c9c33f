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

const HEADINGS = ["FILE", "TITLE", "AUTHORS", "KEYWORDS", "ABSTRACT"];
/** The share of a terminal's width that each column may take. */
const SHARES = [0.25, 0.25, 0.16, 0.16, 0.18];
/** In a pipe no cell is cut, and this is the most that one is padded to. */
const MAX_PADDED = 50;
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
  await terminal.print(catalogTable(entries, isTTY ? columns : undefined));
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

/** A line for each entry. With `terminalWidth` the cells are cut to fit. */
function catalogTable(entries: readonly CatalogEntry[], terminalWidth?: number): string {
  const rows = [
    HEADINGS,
    ...entries.map(({ file, title, authors, keywords, abstract }) =>
      [file, title, authors, keywords.join(", "), abstract].map(printableLine),
    ),
  ];
  const widths = SHARES.map((share, column) => {
    const most = terminalWidth ? Math.floor(terminalWidth * share) - GAP.length : MAX_PADDED;
    const needed = rows.reduce((widest, row) => Math.max(widest, stringWidth(row[column])), 0);
    return Math.max(Math.min(needed, most), 1);
  });
  const cell = (text: string, column: number): string => {
    const shown = terminalWidth ? cut(text, widths[column], column === 0) : text;
    return shown + " ".repeat(Math.max(widths[column] - stringWidth(shown), 0));
  };
  return rows.map((row) => `${row.map(cell).join(GAP).trimEnd()}\n`).join("");
}

/** The end of a path tells more than its start. */
function cut(text: string, width: number, keepsEnd: boolean): string {
  if (stringWidth(text) <= width) return text;
  const characters = keepsEnd ? [...text].slice(-width) : [...text].slice(0, width);
  while (stringWidth(characters.join("")) >= width) characters.splice(keepsEnd ? 0 : -1, 1);
  return keepsEnd ? `…${characters.join("")}` : `${characters.join("")}…`;
}
