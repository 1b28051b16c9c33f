// The command as a function: it picks a subcommand, runs it, and gives the exit status.

import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { EXIT_BAD_USAGE, Terminal, type StandardStreams, printable } from "./terminal.js";

/** Each has a file of its name in `commands`. */
const SUBCOMMANDS = {
  convert: "convert a file or a folder: Tioga, text, Markdown, HTML, JSON",
  info: "show a file's dialect, sizes, counts, formats and properties",
  check: "list every problem in files and folders",
  inspect: "show a file's structure byte by byte, and where it is damaged",
  recover: "undo the damage to a file, or save what is left",
  catalog: "list the titles, authors, keywords and abstracts in a folder",
  grep: "search the text of Tioga files",
  diff: "show what changed between two documents",
  merge: "merge two sets of edits to one document, as git's merge driver",
  tail: "show the last entries of a log, and follow it as it grows",
  headers: "print the headers of messages, mailboxes and folders of mail",
  mbox: "turn mailboxes of any age into one mbox for today's mail programs",
  attachments: "save the attachments of messages and mailboxes to a folder",
};

/** `define` adds the arguments, the options and the action, which finds `terminal` among its options. */
type Subcommand = { define(command: Command): void };

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };

/** Runs `tioga` with the arguments that follow its name, and gives the exit status. */
export async function main(argv: readonly string[], io: StandardStreams): Promise<number> {
  const terminal = new Terminal(io);
  let help = "";
  const program = new Command("tioga")
    .description("Read, convert, search and repair Xerox Tioga documents, and read mail.")
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => (help += text),
      writeErr: (text) => io.stderr.write(printable(text)),
    })
    .showHelpAfterError("(add --help for usage)")
    .addHelpText("after", "\nExit status: 0 for success, 1 for bad input, 2 for bad usage.");

  const wanted = argv[0] === "help" ? argv[1] : argv[0];
  let running = program;
  for (const [name, summary] of Object.entries(SUBCOMMANDS)) {
    const command = program.command(name).summary(summary).description(summary);
    // Loading only the subcommand in use keeps the start quick.
    if (name !== wanted) continue;
    const file = `./commands/${name}.js`;
    const subcommand = (await import(file)) as Subcommand;
    running = command.setOptionValue("terminal", terminal);
    subcommand.define(running);
  }
  return terminal.run(async () => {
    try {
      await program.parseAsync(argv, { from: "user" });
    } catch (error) {
      // A subcommand with several inputs names the one at fault itself.
      const input = running.args.length === 1 ? running.args[0] : undefined;
      if (!(error instanceof CommanderError)) terminal.fail(error, input);
      else if (error.exitCode === 0) await terminal.print(help);
      else terminal.status = EXIT_BAD_USAGE;
    }
  });
}
