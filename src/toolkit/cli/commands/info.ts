import type { Command } from "commander";
import type { NodeEntry } from "../../../document/tree.js";
import { openDocument } from "../../../io/open-document.js";
import { readDocument } from "../../../io/read-document.js";
import { readNodes } from "../../../io/read-nodes.js";
import type { DocumentFile } from "../../../reader/on-demand/document-file.js";
import { toJsonValue } from "../../convert/json.js";
import { readWhole, withSource } from "../input/open-source.js";
import { isWorthStreaming } from "../input/parse-document.js";
import { addInputOptions, toReadOptions, type InputOptions } from "../options.js";
import { print } from "../output.js";
import { reportingFailure } from "../report.js";
import { printableJson, printableLine } from "../terminal.js";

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
}

/** Of a log on a pipe, the parts are not known. */
type Facts = Counts &
  Pick<DocumentFile, "dialect" | "log" | "size" | "props"> &
  Partial<Pick<DocumentFile, "parts">>;

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file, or - for standard input")
    .option("--json", "print one JSON object");
  addInputOptions(command).action((path: string, flags: InputOptions & { json?: boolean }) =>
    reportingFailure(path, async () => {
      const facts = await readFacts(path, flags);
      await print(flags.json ? asJson(facts) : asText(facts));
    }),
  );
}

function readFacts(path: string, flags: InputOptions): Promise<Facts> {
  return withSource<Facts>(
    path,
    flags,
    async (source) => {
      // Reading whole names damage more exactly than streaming does.
      if (!(await isWorthStreaming(source))) {
        readDocument(await readWhole(source, flags), toReadOptions(flags));
      }
      const file = await openDocument(
        source,
        toReadOptions(flags, flags.unfinished ? path : undefined),
      );
      const { dialect, size, parts, props } = file;
      return {
        dialect,
        log: file.log || undefined,
        size,
        parts,
        ...(await count(file.nodes())),
        props,
      };
    },
    async (chunks) => {
      let size = 0;
      async function* measured(): AsyncGenerator<Uint8Array> {
        for await (const chunk of chunks) {
          size += chunk.length;
          yield chunk;
        }
      }
      const log = readNodes(measured(), toReadOptions(flags, path));
      const counts = await count(log);
      return { dialect: log.dialect, log: true, size, ...counts, props: log.props };
    },
  );
}

async function count(nodes: AsyncIterable<NodeEntry>): Promise<Counts> {
  const totals = { nodes: 0, comments: 0, depth: 0, characters: 0 };
  const [formats, looks, properties] = [0, 0, 0].map((): Tally => new Map());
  const add = (tally: Tally, name = ""): unknown =>
    name !== "" && tally.set(name, (tally.get(name) ?? 0) + 1);
  for await (const { node, depth } of nodes) {
    totals.nodes++;
    if (node.comment) totals.comments++;
    totals.depth = Math.max(totals.depth, depth);
    totals.characters += node.text.length;
    add(formats, node.format);
    for (const run of node.runs ?? []) for (const look of run.looks) add(looks, look);
    for (const { name } of node.props ?? []) add(properties, name);
  }
  return { ...totals, formats, looks, properties };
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
  const { data, comments, control, props, symbolTable } = facts.parts ?? {};
  const parts = Object.entries({ data, comments, control, props, "symbol table": symbolTable });
  const listed = (counts: [string, number][]): string =>
    counts.map(([name, count]) => `${name} ${count}`).join(", ") || "none";
  const rows = {
    dialect: facts.log ? `${facts.dialect} log` : facts.dialect,
    size: `${facts.size} bytes`,
    ...(facts.parts && {
      parts: listed(parts.filter((part): part is [string, number] => part[1]! > 0)),
    }),
    nodes: facts.nodes,
    comments: facts.comments,
    depth: facts.depth,
    characters: facts.characters,
    formats: listed(commonestFirst(facts.formats)),
    looks: listed(commonestFirst(facts.looks)),
    properties: listed(commonestFirst(facts.properties)),
    "file properties": JSON.stringify(toJsonValue(facts.props)) ?? "none",
  };
  return Object.entries(rows)
    .map(([label, value]) => `${label.padEnd(17)}${printableLine(String(value))}\n`)
    .join("");
}
