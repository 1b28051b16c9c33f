// `tioga convert`: its options, and the choice between converting a file and a folder.

import { spawnSync } from "node:child_process";
import { InvalidArgumentError, Option, type Command } from "commander";
import { TiogaError, unlessRefused } from "../../../document/error.js";
import { parsePath } from "../../../document/path.js";
import { convertFile, withNameOf, type ConvertOptions } from "../convert-file.js";
import { isFolder } from "../find-files.js";
import { formatOfName, FORMATS, INPUT_FORMATS, isTiogaFormat, type Format } from "../formats.js";
import { addInputOptions, wholeNumber } from "../options.js";
import { checkOutput, modeFor } from "../output.js";

interface Flags extends Omit<ConvertOptions, "to"> {
  to?: Format;
  output?: string;
}

/** The codes of the errors that `recover` may be able to mend. */
const DAMAGE = /TRUNCATED|JUNK|SWAPPED|CONVERTED|RESAVED|GZIP|BAD_(?!ARGUMENT|PATH|JSON|TEXT)/;

const ARROWS_HELP =
  "show _ as ← between spaces, or everywhere and ^ as ↑ too (default: spaced for a file from Cedar)";

const MORE_HELP = `
Without --to, the output's extension picks the format: .tioga (classic), .tioga2,
.tiogalog, .txt, .md, .html, .json or .svg. With no output, text goes to standard output.
Markdown that goes to a file has its pictures beside it, as NAME.picture-1.svg.
Of a folder it takes the Tioga files, or with --from the JSON, Markdown or text files.
Converting into a folder again removes the files that only the earlier run wrote.

Examples:
  tioga convert Manual.tioga                      print it as indented text
  tioga convert Manual.tioga -o manual.html       make a web page
  tioga convert notes.md -o notes.tioga           write a new Tioga file
  tioga convert - --to json < Manual.tioga        JSON that loses nothing
  tioga convert big.tioga2 --node 2/0/5           one node and its subtree
  tioga convert Manual.tioga --node 4/1 -o a.svg  one picture
  tioga convert archive -o site --to html         a folder as a site, with search
  tioga convert old-mail -o site --to html --mail a threaded archive of mail
  tioga convert Manual.tioga --to pandoc | pandoc -f json -o manual.docx`;

export function define(command: Command): void {
  const pandoc = new Option(
    "--pandoc-version <n>",
    "pandoc's version (default: the one installed)",
  );
  command
    .argument("<input>", "a file, a folder, or - for standard input")
    .option("-o, --output <path>", "the file or folder to write (default: standard output)")
    .addOption(new Option("-t, --to <format>", "the output's format").choices(FORMATS))
    .addOption(new Option("-f, --from <format>", "the input's format").choices(INPUT_FORMATS))
    .option(
      "--node <path>",
      "convert only this node and those under it; 2/0/5 counts children from 0",
      nodePath,
    )
    .option("--width <columns>", "for text, wrap paragraphs at this width", wholeNumber(1))
    .addOption(new Option("--arrows <which>", ARROWS_HELP).choices(["spaced", "all", "none"]))
    .option("--fragment", "for HTML, write the content without the page around it")
    .addOption(pandoc.choices(["2", "3"]))
    .option("--drop-file-props", "leave out file properties, which classic can't hold")
    .addOption(new Option("--mail", "read the input as mail, in threads").conflicts("from"))
    .option("--deleted", "with --mail, include deleted messages and drafts")
    .option("--originals", "for a site, copy each original file, and link its page to it")
    .option("--latest", "in a folder, of Name!1, Name!2 and so on, take only the highest")
    .option(
      "-j, --jobs <n>",
      "for a folder, how many processes to use (default: by its size)",
      wholeNumber(1),
    );
  addInputOptions(command)
    .addHelpText("after", MORE_HELP)
    .action(async (input: string, flags: Flags) => {
      if (flags.to === "pandoc") flags.pandocVersion = pandocVersion(flags.pandocVersion);
      const isMany = isFolder(input) || isMailSite(flags);
      await (isMany ? runOnFolder : runOnFile)(command, input, flags);
    });
}

/** One mailbox makes a site too, unless the output is named as one page. */
function isMailSite({ mail, to, output = "-" }: Flags): boolean {
  return mail === true && to === "html" && output !== "-" && formatOfName(output) !== "html";
}

async function runOnFile(command: Command, input: string, flags: Flags): Promise<void> {
  const { output = "-" } = flags;
  const to = flags.to ?? (output === "-" ? "text" : formatOfName(output));
  if (isFolder(output)) command.error(`error: ${output} is a folder; name a file in it`);
  if (to === undefined) {
    command.error("error: the output's extension names no format; choose one with --to");
  }
  if (flags.originals) command.error("error: --originals is for a site, not for one file");
  checkOutput(command, input, output, isTiogaFormat(to));
  const { terminal } = flags;
  const options = withNameOf(input, { ...flags, to, mode: modeFor([input], output) });
  await convertFile(input, output, options).catch((error) => {
    terminal.fail(error, input);
    const mayBeMended = error instanceof TiogaError && DAMAGE.test(error.code);
    if (mayBeMended && !error.message.includes("recover")) {
      terminal.report("if it is a damaged Tioga file, tioga recover can save what is left", input);
    }
  });
}

async function runOnFolder(command: Command, input: string, flags: Flags): Promise<void> {
  const { output, to } = flags;
  if (output === undefined || output === "-" || to === undefined) {
    command.error("error: to convert a folder, give -o FOLDER and --to FORMAT");
  }
  if (flags.node !== undefined) command.error("error: --node is for one file, not for a folder");
  if (to === "svg") command.error("error: --to svg is for one picture, not for a folder");
  if (flags.originals && to !== "html") command.error("error: --originals is for --to html");
  const { convertFolder } = await import("../folder/convert-folder.js");
  await convertFolder(input, output, { ...flags, to });
}

function nodePath(path: string): string {
  if (unlessRefused(() => parsePath(path))) return path;
  throw new InvalidArgumentError("It must be child indexes counted from 0, such as 2/0/5.");
}

/** Without the flag, it asks the pandoc on the PATH, which is the likely reader. */
function pandocVersion(flag?: number): 2 | 3 {
  const version = flag ?? spawnSync("pandoc", ["--version"], { timeout: 10_000 }).stdout;
  return Number(/\d+/.exec(String(version))?.[0]) >= 3 ? 3 : 2;
}
