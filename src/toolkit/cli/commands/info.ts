// `tioga info`: a file's dialect, sizes and counts, as text or as JSON.

import type { Command } from "commander";
import { openDocument } from "../../../io/open-document.js";
import type { DocumentFile } from "../../../reader/on-demand/document-file.js";
import { toJsonValue } from "../../convert/json.js";
import { inBatches, withInput, type Input } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { printableJson, printableLine } from "../terminal.js";

/** `data` counts the keys of the nodes' `data`, and `props` has the file properties as JSON. */
type Facts = Pick<DocumentFile, "dialect" | "log" | "size" | "parts"> &
  Record<"nodes" | "comments" | "depth" | "characters", number> &
  Record<"formats" | "looks" | "properties" | "data", Tally> & { props: unknown };

/** How often each name occurs. */
class Tally extends Map<string, number> {
  add(name = ""): void {
    if (name !== "") this.set(name, (this.get(name) ?? 0) + 1);
  }

  commonestFirst(): [string, number][] {
    return [...this].sort((a, b) => b[1] - a[1]);
  }

  toJSON(): object {
    return Object.fromEntries(this.commonestFirst());
  }
}

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file, or - for standard input")
    .option("--json", "print one JSON object");
  addInputOptions(command).action(async (path: string, flags: InputOptions & { json?: true }) => {
    const facts = await withInput(path, flags, readFacts);
    const text = flags.json ? printableJson(JSON.stringify(facts, undefined, 2)) : asText(facts);
    await flags.terminal.print(`${text}\n`);
  });
}

async function readFacts(input: Input): Promise<Facts> {
  const file = input.isStreamed
    ? await input.openDocument()
    : await openDocument(...(await input.readWhole()));
  const totals = { nodes: 0, comments: 0, depth: 0, characters: 0 };
  const [formats, looks, properties, data] = Array.from({ length: 4 }, () => new Tally());
  for await (const batch of inBatches(file.nodes())) {
    for (const { node, depth } of batch) {
      totals.nodes++;
      if (node.comment) totals.comments++;
      totals.depth = Math.max(totals.depth, depth);
      totals.characters += node.text.length;
      formats.add(node.format);
      for (const run of node.runs ?? []) for (const look of run.looks) looks.add(look);
      for (const { name } of node.props ?? []) properties.add(name);
      for (const key in node.data) data.add(key);
    }
  }
  const { dialect, size, parts } = file;
  const counts = { ...totals, formats, looks, properties, data };
  return {
    dialect,
    log: file.log || undefined,
    size,
    parts,
    ...counts,
    props: toJsonValue(file.props),
  };
}

function asText(facts: Facts): string {
  const { data, comments, control, props, symbolTable } = facts.parts;
  const parts = Object.entries({ data, comments, control, props, "symbol table": symbolTable });
  const listed = (counts: [string, number][]): string =>
    counts.map(([name, count]) => `${name} ${count}`).join(", ") || "none";
  const rows = {
    dialect: facts.log ? `${facts.dialect} log` : facts.dialect,
    size: `${facts.size} bytes`,
    parts: listed(parts.filter(([, size]) => size > 0)),
    nodes: facts.nodes,
    comments: facts.comments,
    depth: facts.depth,
    characters: facts.characters,
    formats: listed(facts.formats.commonestFirst()),
    looks: listed(facts.looks.commonestFirst()),
    properties: listed(facts.properties.commonestFirst()),
    "data keys": listed(facts.data.commonestFirst()),
    "file properties": JSON.stringify(facts.props) ?? "none",
  };
  return Object.entries(rows)
    .map(([label, value]) => label.padEnd(17) + printableLine(String(value)))
    .join("\n");
}
