import type { Command } from "commander";
import { recoverDocument, type Recovery } from "../../../repair/recover.js";
import { writeConverted } from "../conversion/convert-file.js";
import { formatOfName, isTiogaFormat } from "../formats.js";
import { readInput } from "../input/open-source.js";
import { addInputOptions, toReadOptions, type InputOptions } from "../options.js";
import { checkOutput, writeOutput } from "../output.js";
import { describeProblem, report, reportingFailure, reportWarning } from "../report.js";

interface Flags extends InputOptions {
  output?: string;
  cautious?: boolean;
}

const OUTCOMES: Record<Recovery["outcome"], string> = {
  intact: "intact: nothing was wrong, so the output has the same content",
  repaired: "repaired: the damage was undone, as the file's own lengths prove",
  salvaged: "salvaged: the output holds what was left",
};

const PLAIN_OUTCOME =
  "kept as it is: with no trailer, this is plain text or the front of a Tioga file cut short";

const MORE_HELP = `
The output keeps the file's dialect, unless its name ends with .txt, .md, .html or .json.
Of a log, every sound segment is kept and the output is a whole log, with or without --unfinished.
Of several documents in one file, as after cat or tar, the others become subtrees of the first.
The input is never changed. The report goes to standard error, and the exit status is 0
whenever an output was written.`;

export function define(command: Command): void {
  command
    .argument("<file>", "a damaged Tioga file, or - for standard input")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .option("--cautious", "accept only a proven repair, and otherwise write nothing");
  addInputOptions(command)
    .addHelpText("after", MORE_HELP)
    .action(async (input: string, flags: Flags) => {
      const { output = "-" } = flags;
      await checkOutput(command, { input, output }, true);
      await reportingFailure(input, () => run(input, output, flags));
    });
}

async function run(input: string, output: string, flags: Flags): Promise<void> {
  const onWarning = (message: string): void => reportWarning(message, input);
  const options = { ...toReadOptions(flags), cautious: flags.cautious, onWarning };
  const recovery = recoverDocument(await readInput(input, flags), options);
  const to = formatOfName(output);
  if (to === undefined || isTiogaFormat(to)) await writeOutput(output, [recovery.bytes]);
  else await writeConverted(recovery.document, output, { to });

  for (const problem of recovery.problems) report(describeProblem(problem), input);
  const isPlain = recovery.document.dialect === "plain" && recovery.outcome === "intact";
  report(isPlain ? PLAIN_OUTCOME : OUTCOMES[recovery.outcome], input);
  for (const loss of recovery.losses) report(`lost: ${loss}`, input);
}
