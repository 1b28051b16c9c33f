// `tioga inspect`: a file's structure, a line for each part and op.

import type { Command } from "commander";
import { resolveLimits } from "../../../document/limits.js";
import { checkDocument } from "../../../repair/check.js";
import { annotate, type Annotation } from "../../../repair/inspect.js";
import { withInput } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { EXIT_BAD_INPUT, printableJson, printableLine } from "../terminal.js";

const BYTES_COLUMN = 24;
/** Deeper ops are indented no further, so that the dump's size stays linear. */
const MAX_INDENT = 20;
const PIECE_LENGTH = 16 * 1024;

export function define(command: Command): void {
  command
    .argument("<file>", "a Tioga file or a log, damaged or not, or - for standard input")
    .option("--json", "print an array with an object for each line");
  addInputOptions(command)
    .addHelpText("after", "\nOffsets are decimal. The exit status is 1 when the file is damaged.")
    .action(run);
}

async function run(path: string, flags: InputOptions & { json?: boolean }): Promise<void> {
  const { terminal, json } = flags;
  const [bytes, options] = await withInput(path, flags, (input) => input.readWhole());
  const problems = checkDocument(bytes, options);
  let piece = json ? "[" : "";
  let separator = "\n";
  for (const annotation of annotate(bytes, problems, resolveLimits(options))) {
    piece += json ? separator + printableJson(JSON.stringify(annotation)) : line(annotation);
    separator = ",\n";
    if (piece.length < PIECE_LENGTH) continue;
    await terminal.print(piece);
    piece = "";
  }
  await terminal.print(json ? `${piece}\n]\n` : piece);
  if (problems.some(({ severity }) => severity === "error")) terminal.status = EXIT_BAD_INPUT;
}

function line({ offset, kind, bytes, depth, text }: Annotation): string {
  const columns = bytes.padEnd(BYTES_COLUMN) + " ".repeat(2 * Math.min(depth, MAX_INDENT));
  const lead = kind === "part" ? "==" : kind === "problem" ? "!!" : columns;
  return `${String(offset).padStart(8)}  ${lead} ${printableLine(text)}\n`;
}
