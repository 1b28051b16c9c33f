import type { Command } from "commander";
import type { TiogaDocument } from "../../../document/node.js";
import type { NodeEntries } from "../../../document/streaming/entries.js";
import { TreeBuilder } from "../../../document/tree.js";
import { summarize, SUMMARIZED_NODES, type Summary } from "../../display/summary.js";
import { catalogEntry, catalogTable, type CatalogEntry } from "../folder/catalog-table.js";
import { findDocuments } from "../folder/find-documents.js";
import { isDocument } from "../input/find-files.js";
import { withNodes } from "../input/with-nodes.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { print } from "../output.js";
import { reportFailure, reportingFailure } from "../report.js";
import { printableJson } from "../terminal.js";

interface Flags extends InputOptions {
  json?: boolean;
  latest?: boolean;
}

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
  const entries: CatalogEntry[] = [];
  const search = { latest: flags.latest, kindOf: isDocument, onFailure: reportFailure };
  for (const { path: file } of (await findDocuments(paths, search)).wanted) {
    await reportingFailure(file, async () => {
      entries.push(catalogEntry(file, await withNodes(file, flags, summarizeNodes)));
    });
  }
  if (flags.json) return print(`${printableJson(JSON.stringify(entries, undefined, 2))}\n`);
  await print(catalogTable(entries, (process.stdout.isTTY && process.stdout.columns) || undefined));
}

async function summarizeNodes(
  nodes: NodeEntries,
  dialect: TiogaDocument["dialect"],
): Promise<Summary> {
  const tree = new TreeBuilder();
  let count = 0;
  for await (const { node, depth } of nodes) {
    tree.add({ ...node, children: undefined }, depth);
    if (++count === SUMMARIZED_NODES) break;
  }
  return summarize({ root: tree.finish(), dialect });
}
