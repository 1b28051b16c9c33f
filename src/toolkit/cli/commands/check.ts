// `tioga check`: every problem of every file, as text or as JSON.

import type { Command } from "commander";
import { TiogaError } from "../../../document/error.js";
import { holdsDocument } from "../../../reader/file-kind.js";
import { checkDocument, toProblem, type Problem } from "../../../repair/check.js";
import { counted } from "../../display/wording.js";
import { listFiles } from "../find-files.js";
import { withInput, type Input } from "../input.js";
import { addInputOptions, type InputOptions } from "../options.js";
import { EXIT_BAD_INPUT, describeProblem, printableJson, printableLine } from "../terminal.js";

/** Listing every problem takes the whole file in memory. Of a larger one, only the first is found. */
const MAX_LISTED_BYTES = 128 * 1024 * 1024;

interface Verdict {
  file: string;
  /** No problem is an error. */
  ok: boolean;
  /** It reads as text and has no trailer. */
  plain?: true;
  problems: Problem[];
}

export function define(command: Command): void {
  command
    .argument("<paths...>", "files, folders to search for Tioga files, or - for standard input")
    .option("--json", "print an array with an object for each file");
  addInputOptions(command)
    .addHelpText("after", "\nThe exit status is 1 when a file has an error; warnings leave it 0.")
    .action(run);
}

async function run(paths: string[], flags: InputOptions & { json?: boolean }): Promise<void> {
  const { terminal, json } = flags;
  const totals = { files: 0, damaged: 0, doubtful: 0 };
  if (json) await terminal.print("[");
  for (const { path, named } of listFiles(paths, terminal.fail)) {
    const verdict = await terminal.attempt(path, () =>
      withInput(path, flags, async (input) => (named || (await input.isTioga())) && judge(input)),
    );
    if (!verdict) continue;
    if (!verdict.ok) terminal.status = EXIT_BAD_INPUT;
    if (verdict.problems.length > 0) totals[verdict.ok ? "doubtful" : "damaged"]++;
    const separator = totals.files++ === 0 ? "\n" : ",\n";
    const text = json ? separator + printableJson(JSON.stringify(verdict)) : asText(verdict);
    if (text !== "") await terminal.print(text);
  }
  const { files, damaged, doubtful } = totals;
  const outcome = `${files - damaged} ok${doubtful > 0 ? ` (${doubtful} with warnings)` : ""}`;
  const failed = damaged > 0 ? `, ${damaged} damaged` : "";
  await terminal.print(json ? "\n]\n" : `${counted(files, "file")} checked: ${outcome}${failed}\n`);
}

async function judge(input: Input): Promise<Verdict> {
  let problems: Problem[] = [];
  try {
    if (input.source.size <= MAX_LISTED_BYTES) {
      problems = checkDocument(...(await input.readWhole({ distrustsText: true })));
    } else {
      const nodes = (await input.openDocument()).nodes();
      while (!(await nodes.next()).done);
    }
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    problems = [toProblem(error)];
  }
  const ok = problems.every(({ severity }) => severity === "warning");
  return { file: input.path, ok, plain: (ok && !holdsDocument(input.kind)) || undefined, problems };
}

function asText({ file, plain, problems }: Verdict): string {
  const lines = problems.map(describeProblem);
  if (plain && lines.length === 0) lines.push("plain text with no trailer");
  return lines.map((line) => `${printableLine(`${file}: ${line}`)}\n`).join("");
}
