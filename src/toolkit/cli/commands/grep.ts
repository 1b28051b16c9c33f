// `tioga grep`: the lines of documents that match a pattern.

import type { Command } from "commander";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { advancePath } from "../../../document/path.js";
import type { NodeEntries } from "../../../document/streaming/entries.js";
import { walk } from "../../../document/tree.js";
import { Display, LINE_END } from "../../display/shown-text.js";
import { listFiles, statusOf } from "../find-files.js";
import { inBatches, withInput, withNodes } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { describeFailure, EXIT_TROUBLE, printable, printableLine } from "../terminal.js";
import { WordFilter } from "../word-filter.js";

interface Flags extends InputOptions {
  ignoreCase?: boolean;
  filesWithMatches?: boolean;
  fixedStrings?: boolean;
  mail?: boolean;
}

const EXIT_NO_MATCH = 1;

const MORE_HELP = `
Each match prints as FILE:NODE:LINE. "tioga convert FILE --node NODE" shows that node
(with --mail, for a mailbox).
Comments are searched too. A line matches as it is shown (x ← 1) or as it is stored (x _ 1).

Exit status, as grep's: 0 for a match, 1 for none, 2 for any error.`;

export function define(command: Command): void {
  command
    .argument("<pattern>", "a JavaScript regular expression")
    .argument("<paths...>", "files, folders to search for Tioga files, or - for standard input")
    .option("-i, --ignore-case", "match capital and small letters alike")
    .option("-l, --files-with-matches", "print only the names of the files that match")
    .option("-F, --fixed-strings", "take the pattern as plain text")
    .option("--mail", "search mailboxes too: the senders, subjects and decoded text of messages")
    .option("--deleted", "with --mail, search deleted messages and drafts too");
  addInputOptions(command).addHelpText("after", MORE_HELP).action(run);
}

function compile(command: Command, pattern: string, flags: Flags): RegExp {
  const source = flags.fixedStrings ? pattern.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") : pattern;
  let failure: unknown;
  // Unicode mode refuses needless escapes such as `\-`, which grep allows.
  for (const mode of ["u", ""]) {
    try {
      return new RegExp(source, flags.ignoreCase ? `i${mode}` : mode);
    } catch (error) {
      failure = error;
    }
  }
  command.error(`error: ${printableLine(describeFailure(failure))}; -F takes it as plain text`);
}

async function run(source: string, paths: string[], flags: Flags, command: Command): Promise<void> {
  const { terminal } = flags;
  const pattern = compile(command, source, flags);
  const filter = new WordFilter(pattern);
  let matched = false;
  let foundDocument = false;

  async function search(
    name: string,
    nodes: NodeEntries,
    dialect?: TiogaDocument["dialect"],
  ): Promise<void> {
    const path: number[] = [];
    let display: Display | undefined;
    foundDocument = true;
    for await (const batch of inBatches(nodes)) {
      let lines = "";
      for (const { node, depth } of batch) {
        display ??= new Display(node, {}, dialect);
        advancePath(path, depth);
        if ((depth === 0 && node.text === "") || filter.rulesOutNode(node)) continue;
        for (const line of matchingLines(pattern, node, display)) {
          matched = true;
          if (flags.filesWithMatches) return terminal.print(`${name}\n`);
          lines += `${name}:${path.join("/") || "/"}:${printable(line)}\n`;
        }
      }
      if (lines !== "") await terminal.print(lines);
    }
  }

  function rulesOut(file: Uint8Array): boolean {
    foundDocument = true;
    return filter.rulesOutFile(file);
  }

  terminal.failureStatus = EXIT_TROUBLE;
  for (const found of listFiles(paths, terminal.fail)) {
    const name = found.path === "-" ? "(standard input)" : printableLine(found.path);
    await terminal.attempt(found.path, async () => {
      if (!flags.mail || (await isTiogaFile(found.path, flags))) {
        return withNodes(found, flags, (nodes, dialect) => search(name, nodes, dialect), rulesOut);
      }
      const { loadMailbox } = await import("../mail.js");
      return search(name, walk((await loadMailbox(found, flags)).root));
    });
  }
  if (!foundDocument && !terminal.status) {
    terminal.report("no Tioga file found; for mail, give --mail");
  }
  if (!matched) terminal.status ||= EXIT_NO_MATCH;
}

/** A pipe can be read only once, so it is taken for mail unseen. */
async function isTiogaFile(path: string, flags: Flags): Promise<boolean> {
  if (path === "-" || !statusOf(path)?.isFile()) return false;
  return withInput(path, flags, (input) => input.isTioga());
}

function matchingLines(pattern: RegExp, node: TiogaNode, display: Display): string[] {
  const text = display.text(node);
  // Most nodes are one line that does not match, and those should cost no lists.
  const isOneLine = !text.includes("\n") && !node.charProps;
  if (isOneLine && !pattern.test(text) && (text === node.text || !pattern.test(node.text))) {
    return [];
  }
  const shown = text.split("\n");
  const stored = node.text.split(LINE_END);
  return shown.flatMap((line, at) => [line, stored[at]].find((form) => pattern.test(form)) ?? []);
}
