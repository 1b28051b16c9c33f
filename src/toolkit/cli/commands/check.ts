import type { Command } from "commander";
import { TiogaError } from "../../../document/error.js";
import { resolveLimits, STREAMING_LIMITS } from "../../../document/limits.js";
import { openDocument } from "../../../io/open-document.js";
import type { ReadOptions } from "../../../io/read-document.js";
import { readNodes } from "../../../io/read-nodes.js";
import { holdsDocument, kindOfSource } from "../../../reader/file-kind.js";
import type { ByteSource } from "../../../reader/sources.js";
import {
  checkDocument,
  toProblem,
  toWarning,
  warningsOf,
  type Problem,
} from "../../../repair/check.js";
import { counted } from "../../display/wording.js";
import { formatOfName, isTiogaFormat } from "../formats.js";
import { isDocument, listFiles } from "../input/find-files.js";
import { readWhole, withSource } from "../input/open-source.js";
import {
  isWorthStreaming,
  MAX_SEARCHED_WHOLE_BYTES,
  NO_TRAILER_WARNING,
} from "../input/parse-document.js";
import { addInputOptions, toReadOptions, type InputOptions } from "../options.js";
import { print } from "../output.js";
import { describeProblem, EXIT_BAD_INPUT, reportingFailure } from "../report.js";
import { printableJson, printableLine } from "../terminal.js";

/** A larger file is streamed, as is a log in a pipe. That finds its first fault only. */
const MAX_WHOLE_BYTES = 128 * 1024 * 1024;

type Entries = AsyncIterable<unknown>;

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
  const totals = { files: 0, damaged: 0, doubtful: 0 };
  if (flags.json) await print("[");
  for await (const found of listFiles(paths)) {
    await reportingFailure(found.path, async () => {
      if (!(await isDocument(found))) return;
      const verdict = await checkFile(found.path, toReadOptions(flags));
      if (!verdict.ok) process.exitCode = EXIT_BAD_INPUT;
      const separator = totals.files++ === 0 ? "\n" : ",\n";
      if (verdict.problems.length > 0) totals[verdict.ok ? "doubtful" : "damaged"]++;
      await print(
        flags.json ? separator + printableJson(JSON.stringify(verdict)) : asText(verdict),
      );
    });
  }
  const { files, damaged, doubtful } = totals;
  const outcome = `${files - damaged} ok${doubtful > 0 ? ` (${doubtful} with warnings)` : ""}`;
  const failed = damaged > 0 ? `, ${damaged} damaged` : "";
  await print(flags.json ? "\n]\n" : `${counted(files, "file")} checked: ${outcome}${failed}\n`);
}

function checkFile(file: string, options: ReadOptions): Promise<Verdict> {
  const checkWhole = async (source: ByteSource): Promise<Verdict> => {
    const verdict = verdictOn(file, await findProblems(source, options));
    const { ok, problems } = verdict;
    if (!ok || holdsDocument(await kindOfSource(source))) return verdict;
    if (isTiogaFormat(formatOfName(file))) {
      const message = NO_TRAILER_WARNING;
      problems.push({ severity: "warning", code: "BAD_TRAILER", offset: source.size, message });
    }
    return { file, ok, plain: true, problems };
  };
  return withSource(file, options, checkWhole, async (chunks) =>
    verdictOn(file, await readThrough(readNodes, chunks, options)),
  );
}

function verdictOn(file: string, problems: Problem[]): Verdict {
  return { file, ok: problems.every(({ severity }) => severity === "warning"), problems };
}

async function findProblems(source: ByteSource, options: ReadOptions): Promise<Problem[]> {
  if (source.size > MAX_WHOLE_BYTES) return readThrough(openNodes, source, options);
  try {
    const bytes = await readWhole(source, options);
    // Checking builds the tree, which a large file is spared unless it has a fault to name.
    const isSound =
      (await isWorthStreaming(source, MAX_SEARCHED_WHOLE_BYTES)) &&
      (await readThrough(openNodes, source, options)).length === 0;
    if (isSound) return warningsOf(bytes, resolveLimits(options, STREAMING_LIMITS));
    return checkDocument(bytes, options);
  } catch (error) {
    if (error instanceof TiogaError) return [toProblem(error)];
    throw error;
  }
}

async function openNodes(source: ByteSource, options: ReadOptions): Promise<Entries> {
  return (await openDocument(source, options)).nodes();
}

/** Any warnings, and the first fault. */
async function readThrough<Input>(
  open: (input: Input, options: ReadOptions) => Entries | Promise<Entries>,
  input: Input,
  options: ReadOptions,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const onWarning = (message: string): unknown =>
    problems.push(toWarning(message, options.unfinished === true, 0));
  try {
    const nodes = (await open(input, { ...options, onWarning }))[Symbol.asyncIterator]();
    while (!(await nodes.next()).done);
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    problems.push(toProblem(error));
  }
  return problems;
}

function asText({ file, plain, problems }: Verdict): string {
  const lines = problems.map(describeProblem);
  if (plain && lines.length === 0) lines.push("plain text with no trailer");
  return lines.map((line) => `${printableLine(`${file}: ${line}`)}\n`).join("");
}
