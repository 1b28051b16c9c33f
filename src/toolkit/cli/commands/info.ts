// `tioga info`: a file's dialect, sizes and counts, as text or as JSON.

import type { Command } from "commander";
import type { NodeEntry } from "../../../document/tree.js";
import { openDocument } from "../../../io/open-document.js";
import type { DocumentFile } from "../../../reader/on-demand/document-file.js";
import { toJsonValue } from "../../convert/json.js";
import { inBatches, withInput, type Input } from "../input.js";
import { printableJson, printableLine } from "../messages.js";
import { addInputOptions, toReadOptions, type InputOptions } from "../options.js";

/** How often each name occurs. */
type Tally = Map<string, number>;

interface Counts {
  nodes: number;
  comments: number;
  depth: number;
  characters: number;
  formats: Tally;
  looks: Tally;
  properties: Tally;
  /** The keys of the nodes' `data`. */
  data: Tally;
}

type Facts = Counts & Pick<DocumentFile, "dialect" | "log" | "size" | "parts" | "props">;

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file, or - for standard input")
    .option("--json", "print one JSON object");
  addInputOptions(command).action((path: string, flags: InputOptions & { json?: boolean }) =>
    flags.terminal.attempt(path, async () => {
      const facts = await withInput(path, flags, (input) => readFacts(input, flags));
      await flags.terminal.print(flags.json ? asJson(facts) : asText(facts));
    }),
  );
}

async function readFacts(input: Input, flags: InputOptions): Promise<Facts> {
  const file = input.isStreamed
    ? await openDocument(input.source, toReadOptions(flags, input.path))
    : await openDocument(...(await input.readWhole()));
  const { dialect, log, size, parts, props } = file;
  return { dialect, log: log || undefined, size, parts, ...(await count(file.nodes())), props };
}

async function count(nodes: AsyncIterable<NodeEntry>): Promise<Counts> {
  const totals = { nodes: 0, comments: 0, depth: 0, characters: 0 };
  const [formats, looks, properties, data] = [0, 0, 0, 0].map((): Tally => new Map());
  const add = (tally: Tally, name = ""): unknown =>
    name !== "" && tally.set(name, (tally.get(name) ?? 0) + 1);
  for await (const batch of inBatches(nodes)) {
    for (const { node, depth } of batch) {
      totals.nodes++;
      if (node.comment) totals.comments++;
      totals.depth = Math.max(totals.depth, depth);
      totals.characters += node.text.length;
      add(formats, node.format);
      for (const run of node.runs ?? []) for (const look of run.looks) add(looks, look);
      for (const { name } of node.props ?? []) add(properties, name);
      for (const key in node.data) add(data, key);
    }
  }
  return { ...totals, formats, looks, properties, data };
}

function commonestFirst(tally: Tally): [string, number][] {
  return [...tally].sort((a, b) => b[1] - a[1]);
}

function asJson(facts: Facts): string {
  const json = JSON.stringify(
    { ...facts, props: toJsonValue(facts.props) },
    (_, value: unknown) =>
      value instanceof Map ? Object.fromEntries(commonestFirst(value as Tally)) : value,
    2,
  );
  return `${printableJson(json)}\n`;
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
    formats: listed(commonestFirst(facts.formats)),
    looks: listed(commonestFirst(facts.looks)),
    properties: listed(commonestFirst(facts.properties)),
    "data keys": listed(commonestFirst(facts.data)),
    "file properties": JSON.stringify(toJsonValue(facts.props)) ?? "none",
  };
  return Object.entries(rows)
    .map(([label, value]) => `${label.padEnd(17)}${printableLine(String(value))}\n`)
    .join("");
}
