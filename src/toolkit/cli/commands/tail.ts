// `tioga tail`: the last entries of a log, and those that are added later.

import { Option, type Command } from "commander";
import type { NodeEntry } from "../../../document/tree.js";
import { follow } from "../../../node/log/follow-nodes.js";
import { toJsonValue } from "../../convert/json.js";
import { inBatches } from "../input.js";
import { printable, printableJson } from "../terminal.js";
import { addLimits, toReadOptions, wholeNumber, type InputOptions } from "../options.js";

interface Flags extends InputOptions {
  lines: number;
  follow?: boolean;
  reopen?: boolean;
  json?: boolean;
}

/** Deeper entries are indented no further, so that the output's size stays linear. */
const MAX_INDENT = 20;

const MORE_HELP = `
An entry is one node, at any depth. It prints as its text, followed by its data as JSON.
Only the end of the log is read, and the log may still be open.`;

export function define(command: Command): void {
  const reopen = "follow the name: wait for the log, and go on after it is rotated";
  command
    .argument("<log>", "a log file")
    .option("-n, --lines <n>", "how many entries to show", wholeNumber(0), 10)
    .option("-f, --follow", "go on to show entries as they are added")
    .addOption(new Option("-F, --reopen", reopen).implies({ follow: true }))
    .option("--json", "print an object on each line: the node's fields and its depth");
  addLimits(command).addHelpText("after", MORE_HELP).action(run);
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  if (path === "-") command.error("error: tail needs a file; for a pipe, use tioga convert -");
  const { lines: count, follow: wait = false, reopen, json, terminal } = flags;
  const nodes = follow(path, { ...toReadOptions(flags, path), after: "end", wait, reopen }, count);
  for await (const batch of inBatches(nodes)) {
    const lines = [...batch].filter(({ depth }) => depth > 0).map(json ? asJson : asText);
    if (lines.length > 0) await terminal.print(`${lines.join("\n")}\n`);
  }
}

function asJson({ node, depth }: NodeEntry): string {
  return printableJson(JSON.stringify(toJsonValue({ depth, ...node })));
}

/** A text's later lines are marked, so that they can't pass for entries. */
function asText({ node: { text, data }, depth }: NodeEntry): string {
  const indent = "  ".repeat(Math.min(depth - 1, MAX_INDENT));
  const shown = printable(text).replaceAll("\n", `\n${indent}| `);
  const fields = data && printableJson(JSON.stringify(toJsonValue(data)));
  return indent + [shown, fields].filter(Boolean).join(" ");
}
