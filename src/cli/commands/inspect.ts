import type { Command } from "commander";
import { resolveLimits } from "../../document/limits.js";
import { annotate, type Annotation } from "../../repair/inspect.js";
import { checkDocument } from "../../repair/check.js";
import { readInput } from "../input/open-source.js";
import { addInputOptions, toReadOptions, type InputOptions } from "../options.js";
import { print } from "../output.js";
import { EXIT_BAD_INPUT, reportingFailure } from "../report.js";
import { printableJson, printableLine } from "../terminal.js";

const BYTES_COLUMN = 24;
/** Deeper ops are indented no further, so that the dump's size stays linear. */
const MAX_INDENT = 20;
const PIECE_LENGTH = 16 * 1024;

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file, sound or damaged, or - for standard input")
    .option("--json", "print an array with an object for each line");
  addInputOptions(command)
    .addHelpText("after", "\nOffsets are decimal. The exit status is 1 when the file is damaged.")
    .action((path: string, flags: InputOptions & { json?: boolean }) =>
      reportingFailure(path, () => run(path, flags)),
    );
}

async function run(path: string, flags: InputOptions & { json?: boolean }): Promise<void> {
  const options = toReadOptions(flags);
  const bytes = await readInput(path, flags);
  const problems = checkDocument(bytes, options);
  let piece = flags.json ? "[" : "";
  let separator = "\n";
  for (const annotation of annotate(bytes, problems, resolveLimits(options))) {
    piece += flags.json ? separator + printableJson(JSON.stringify(annotation)) : line(annotation);
    separator = ",\n";
    if (piece.length < PIECE_LENGTH) continue;
    await print(piece);
    piece = "";
  }
  await print(flags.json ? `${piece}\n]\n` : piece);
  if (problems.some(({ severity }) => severity === "error")) {
    process.exitCode = EXIT_BAD_INPUT;
  }
}

function line({ offset, kind, bytes, depth, text }: Annotation): string {
  const columns = bytes.padEnd(BYTES_COLUMN) + " ".repeat(2 * Math.min(depth, MAX_INDENT));
  const lead = kind === "part" ? "==" : kind === "problem" ? "!!" : columns;
  return `${String(offset).padStart(8)}  ${lead} ${printableLine(text)}\n`;
}
