#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { EXIT_BAD_USAGE, isClosedPipe, reportFailure } from "./report.js";
import { guardStandardStreams } from "./standard-streams.js";
import { subcommands } from "./subcommands.js";
import { printable } from "./terminal.js";

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };

const program = new Command("tioga")
  .description("Read, convert, search and repair Xerox Tioga documents, and read mail.")
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (message, write) => write(printable(message)) })
  .showHelpAfterError("(add --help for usage)")
  .addHelpText("after", "\nExit status: 0 for success, 1 for bad input, 2 for bad usage.");

guardStandardStreams();

try {
  const [first, second] = process.argv.slice(2);
  const wanted = first === "help" ? second : first;
  for (const { name, summary, load } of subcommands) {
    const command = program.command(name).summary(summary).description(summary);
    // Loading only the subcommand in use keeps the start quick.
    if (name === wanted) (await load()).define(command);
  }
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  } else if (!isClosedPipe(error)) {
    reportFailure(error);
  }
}
