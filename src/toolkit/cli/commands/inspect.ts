import type { Command } from "commander";
import { limitExceeded, resolveLimits, type Limits } from "../../../document/limits.js";
import { concatBytes } from "../../../format/bytes/byte-arrays.js";
import { SegmentReader } from "../../../log/reading/segment-reader.js";
import { checkDocument } from "../../../repair/check.js";
import { attempt } from "../../../repair/damage/attempt.js";
import { annotate, annotateSegment, type Annotation } from "../../../repair/inspect.js";
import { readWhole, withSource } from "../input/open-source.js";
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
    .argument("<file>", "a Tioga file or a log, sound or damaged, or - for standard input")
    .option("--json", "print an array with an object for each line");
  addInputOptions(command)
    .addHelpText("after", "\nOffsets are decimal. The exit status is 1 when the file is damaged.")
    .action((path: string, flags: InputOptions & { json?: boolean }) =>
      reportingFailure(path, () => run(path, flags)),
    );
}

async function run(path: string, flags: InputOptions & { json?: boolean }): Promise<void> {
  const options = toReadOptions(flags);
  const limits = resolveLimits(options);
  const dump = new Dump(flags.json);
  const bytes = await withSource(
    path,
    flags,
    (source) => readWhole(source, flags),
    (chunks) => dumpArriving(chunks, dump, limits),
  );
  const problems = checkDocument(bytes, options);
  await dump.print(annotate(bytes, problems, limits));
  if (flags.json) await print("\n]\n");
  if (problems.some(({ severity }) => severity === "error")) {
    process.exitCode = EXIT_BAD_INPUT;
  }
}

/** Prints a log's segments as they come, until one is not sound. Gives all the bytes. */
async function dumpArriving(
  chunks: AsyncIterable<Uint8Array>,
  dump: Dump,
  limits: Required<Limits>,
): Promise<Uint8Array> {
  const { maxBytes } = limits;
  const held: Uint8Array[] = [];
  let size = 0;
  let reader: SegmentReader | undefined = new SegmentReader(maxBytes, {});
  const giveUp = (): void => (reader = undefined);
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    held.push(chunk);
    reader?.push(chunk);
    for (let segment; (segment = attempt(() => reader?.next(), giveUp));) {
      const { head } = segment;
      const body = { at: head.bodyAt, bytes: segment.body, standIns: head.path.length };
      await dump.print(annotateSegment({ from: head.offset, to: head.end, head, body }, limits));
      dump.printedTo = head.end;
    }
  }
  return concatBytes(held);
}

class Dump {
  /** Of what lies before this offset, only problems are still news. */
  printedTo = 0;
  private separator = "[\n";

  constructor(private readonly asJson = false) {}

  async print(annotations: Iterable<Annotation>): Promise<void> {
    let piece = "";
    for (const annotation of annotations) {
      if (annotation.offset < this.printedTo && annotation.kind !== "problem") continue;
      const json = this.asJson && printableJson(JSON.stringify(annotation));
      piece += json ? this.separator + json : line(annotation);
      this.separator = ",\n";
      if (piece.length < PIECE_LENGTH) continue;
      await print(piece);
      piece = "";
    }
    await print(piece);
  }
}

function line({ offset, kind, bytes, depth, text }: Annotation): string {
  const columns = bytes.padEnd(BYTES_COLUMN) + " ".repeat(2 * Math.min(depth, MAX_INDENT));
  const lead = kind === "part" ? "==" : kind === "problem" ? "!!" : columns;
  return `${String(offset).padStart(8)}  ${lead} ${printableLine(text)}\n`;
}
