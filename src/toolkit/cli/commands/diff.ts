// `tioga diff`: what changed between two documents, node by node.

import type { Command } from "commander";
import { describeDifferences, type Difference } from "../../../diff/index.js";
import { loadToConvert } from "../convert-file.js";
import { withInput } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { EXIT_TROUBLE, printable, printableJson, printableLine } from "../terminal.js";

interface Flags extends InputOptions {
  json?: boolean;
  color?: boolean;
}

const EXIT_DIFFERENT = 1;

/** How many unchanged characters are shown on each side of a change. */
const CONTEXT = 60;

/** The marks are those of `git diff --word-diff`, and the colours are a terminal's codes. */
const MARKS = {
  removed: { open: "[-", close: "-]", color: 31 },
  added: { open: "{+", close: "+}", color: 32 },
};
const BOLD = 1;

const MORE_HELP = `
Each node that differs is named by its path: in NEW, or in OLD if it was removed.
Words are marked as [-removed-] and {+added+}. The dialects of the files do not count.

Exit status, as diff's: 0 if they are the same, 1 if they differ, 2 for any error.`;

export function define(command: Command): void {
  command
    .argument("<old>", "a Tioga, Markdown, JSON or text file, or - for standard input")
    .argument("<new>", "another")
    .option("--json", "print an array of { kind, path, from, words, notes }")
    .option("--color", "use colour (default: on a terminal)")
    .option("--no-color", "use no colour");
  addInputOptions(command).addHelpText("after", MORE_HELP).action(run);
}

async function run(older: string, newer: string, flags: Flags, command: Command): Promise<void> {
  if (older === "-" && newer === "-") command.error("error: only one file can be -");
  const { terminal, json, color = terminal.io.stdout.hasColors?.() === true } = flags;
  terminal.failureStatus = EXIT_TROUBLE;
  const [before, after] = await Promise.all(
    [older, newer].map((path) =>
      terminal.attempt(path, () =>
        withInput(path, flags, (input) => loadToConvert(input, { ...flags, to: "json" })),
      ),
    ),
  );
  if (!before || !after) return;
  const differences = describeDifferences(before, after);
  if (differences.length > 0) terminal.status = EXIT_DIFFERENT;
  if (json) return terminal.print(`${printableJson(JSON.stringify(differences))}\n`);
  await terminal.print(differences.map((each) => asText(each, color)).join(""));
}

function asText({ kind, path, from, words, notes }: Difference, color: boolean): string {
  // Each line has its own codes, since a pager resets them at a line's end.
  const paint = (text: string, code: number): string =>
    color ? text.replace(/.+/g, `\x1b[${code}m$&\x1b[0m`) : text;
  const marked = words.map(({ kind, text }, index) => {
    if (kind === "same") return printable(shortened(text, index > 0, index < words.length - 1));
    const { open, close, color } = MARKS[kind];
    return paint(open + printable(text) + close, color);
  });
  const place = `${from ? `${from.join("/")} to ` : ""}${path.join("/") || "/"}`;
  const lines = [
    ...(words.length > 0 ? marked.join("").split("\n") : []),
    ...notes.map(printableLine),
  ];
  return `${paint(`${kind} ${place}`, BOLD)}\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

/** Keeps what is near a change, or the start of a text that has none. */
function shortened(text: string, followsChange: boolean, precedesChange: boolean): string {
  if (text.length <= 3 * CONTEXT) return text;
  const start = followsChange || !precedesChange ? text.slice(0, CONTEXT) : "";
  return `${start}…${precedesChange ? text.slice(-CONTEXT) : ""}`.toWellFormed();
}
