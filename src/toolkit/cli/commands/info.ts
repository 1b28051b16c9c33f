// `tioga info`: a file's dialect, sizes and counts, as text or as JSON.

import type { Command } from "commander";
import { toJsonValue } from "../../convert/json.js";
import { inBatches, withInput, type Input } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { printableJson, printableLine } from "../terminal.js";

/** How often each name occurs. */
class Tally extends Map<string, number> {
  add(name = ""): void {
    if (name !== "") this.set(name, (this.get(name) ?? 0) + 1);
  }

  toJSON(): Record<string, number> {
    return Object.fromEntries([...this].sort((a, b) => b[1] - a[1]));
  }

  override toString(): string {
    return listed(this.toJSON());
  }
}

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file, or - for standard input")
    .option("--json", "print one JSON object");
  addInputOptions(command).action(async (path: string, flags: InputOptions & { json?: true }) => {
    await flags.terminal.print(
      `${await withInput(path, flags, (input) => describe(input, flags.json))}\n`,
    );
  });
}

async function describe(input: Input, asJson?: boolean): Promise<string> {
  const file = await input.openDocument();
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
  const { dialect, log, size, parts } = file;
  const counts = { ...totals, formats, looks, properties };
  const props = toJsonValue(file.props);
  if (asJson) {
    const facts = { dialect, log: log || undefined, size, parts, ...counts, data, props };
    return printableJson(JSON.stringify(facts, undefined, 2));
  }
  const rows = {
    dialect: log ? `${dialect} log` : dialect,
    size: `${size} bytes`,
    parts: listed({ ...parts }).replace("symbolTable", "symbol table"),
    ...counts,
    "data keys": data,
    "file properties": JSON.stringify(props) ?? "none",
  };
  return Object.entries(rows)
    .map(([label, value]) => label.padEnd(17) + printableLine(String(value)))
    .join("\n");
}

function listed(counts: Record<string, number>): string {
  const found = Object.entries(counts).filter(([, count]) => count > 0);
  return found.map(([name, count]) => `${name} ${count}`).join(", ") || "none";
}
