// `tioga recover`: writes what can be had of a damaged file, and reports what was lost.

import type { Command } from "commander";
import { recoverDocument, type Recovery } from "../../../repair/recover.js";
import { writeConverted } from "../convert-file.js";
import { formatOfName, isTiogaFormat } from "../formats.js";
import { withInput } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { checkOutput, modeFor, writeOutput } from "../output.js";
import { describeProblem } from "../terminal.js";

interface Flags extends InputOptions {
  output?: string;
  cautious?: boolean;
}

const EXIT_LOSS = 3;

const OUTCOMES: Record<Recovery["outcome"], string> = {
  intact: "intact: nothing was wrong, so the output has the same content",
  repaired: "repaired: the damage was undone",
  salvaged: "salvaged: the damage could not be undone, so the output holds what was left",
};

const PLAIN_OUTCOME =
  "kept as it is: with no trailer, this is plain text or the front of a Tioga file cut short";

const MORE_HELP = `
The output keeps the file's dialect, unless its name ends with .txt, .md, .html or .json.
A log becomes a whole log of every valid segment. If one file holds several documents, as
after cat or tar, the later ones become subtrees of the first. The input is never changed.

Exit status: 0 if nothing was lost, 3 if the output was written but something was lost,
1 if no output was written, 2 for bad usage.`;

export function define(command: Command): void {
  command
    .argument("<file>", "a damaged Tioga file, or - for standard input")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .option("--cautious", "write the output only if nothing is lost");
  addInputOptions(command).addHelpText("after", MORE_HELP).action(run);
}

async function run(input: string, flags: Flags, command: Command): Promise<void> {
  const { terminal, cautious, output = "-" } = flags;
  checkOutput(command, input, output);
  const [bytes, options] = await withInput(input, flags, (opened) =>
    opened.readWhole({ distrustsText: true }),
  );
  const recovery = recoverDocument(bytes, { ...options, cautious });
  const mode = modeFor([input], output);
  const to = formatOfName(output);
  if (to === undefined || isTiogaFormat(to)) {
    await writeOutput(output, [recovery.bytes], { terminal, mode });
  } else await writeConverted(recovery.document, output, { to, terminal, mode });

  for (const problem of recovery.problems) terminal.report(describeProblem(problem), input);
  const isPlain = recovery.document.dialect === "plain" && recovery.outcome === "intact";
  terminal.report(isPlain ? PLAIN_OUTCOME : OUTCOMES[recovery.outcome], input);
  for (const loss of recovery.losses) terminal.report(`lost: ${loss}`, input);
  if (recovery.losses.length > 0) terminal.status = EXIT_LOSS;
}
