// `tioga merge`: a three-way merge of documents, with the arguments and status of a git merge driver.

import type { Command } from "commander";
import { markConflicts, mergeDocuments, type Conflict } from "../../../diff/index.js";
import type { TiogaDocument } from "../../../document/node.js";
import { readDocument } from "../../../io/read-document.js";
import { writeDocument } from "../../../io/write-document.js";
import { writeOptionsFor } from "../formats.js";
import { withInput } from "../input.js";
import { addLimits, toReadOptions, type InputOptions } from "../options.js";
import { checkOutput, modeFor, writeOutput } from "../output.js";
import { EXIT_TROUBLE } from "../terminal.js";

interface Flags extends InputOptions {
  output?: string;
}

const EXIT_CONFLICTS = 1;

const CAUSES: Record<Conflict["kind"], string> = {
  content: "both sides changed this node",
  removal: "one side removed what the other changed",
  move: "the two sides' moves disagree",
  file: "both sides changed a file property",
};

const MORE_HELP = `
The result has the dialect of OURS. Where the edits conflict, it has both versions between
the nodes "<<<<<<< ours", "=======" and ">>>>>>> theirs".

Exit status: 0 for a clean merge, 1 for conflicts, 2 if nothing was written.`;

export function define(command: Command): void {
  command
    .argument("<base>", "the document before either side's edits; an empty file if there was none")
    .argument("<ours>", "our version, which the result replaces")
    .argument("<theirs>", "their version")
    .option("-o, --output <file>", "write the result here, and leave OURS as it is");
  addLimits(command)
    .addHelpText("after", MORE_HELP)
    .action(async (base: string, ours: string, theirs: string, flags: Flags) => {
      const { output = ours } = flags;
      for (const input of [base, theirs]) checkOutput(command, input, output);
      await run([base, ours, theirs], output, flags);
    });
}

async function run(paths: string[], output: string, flags: Flags): Promise<void> {
  const { terminal } = flags;
  terminal.failureStatus = EXIT_TROUBLE;
  const [base, ours, theirs] = await Promise.all(
    paths.map((path, index) => terminal.attempt(path, () => load(path, flags, index === 0))),
  );
  if (!base || !ours || !theirs) return;
  await terminal.attempt(output, async () => {
    const merge = mergeDocuments(base, ours, theirs);
    markConflicts(merge);
    const format = ours.log ? "log" : ours.dialect === "classic" ? "classic" : "tioga2";
    const bytes = writeDocument(merge.document, writeOptionsFor(format));
    await writeOutput(output, [bytes], { terminal, mode: modeFor(paths, output) });
    for (const { kind, path } of merge.conflicts) {
      terminal.report(`conflict near node ${path.join("/") || "/"}: ${CAUSES[kind]}`);
      terminal.status = EXIT_CONFLICTS;
    }
  });
}

/** Git's temporary files have no extension, so only a trailer shows that a file is whole. */
function load(path: string, flags: Flags, mayBeEmpty: boolean): Promise<TiogaDocument> {
  return withInput(path, flags, async (input) => {
    if (mayBeEmpty && input.source.size === 0) return { root: { text: "" } };
    return readDocument((await input.readWhole())[0], toReadOptions(flags, path));
  });
}
