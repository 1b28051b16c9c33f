// The options that subcommands share, and how they become the library's options.

import { createRequire } from "node:module";
import { InvalidArgumentError, type Command } from "commander";
import type iconv from "iconv-lite";
import type { Limits } from "../../document/limits.js";
import type { ReadOptions } from "../../io/read-document.js";
import type { InputFormat } from "./formats.js";
import type { Terminal } from "./terminal.js";

/** Plain data but for `terminal`, so that the rest can be sent to a worker. */
export interface InputOptions extends Limits {
  terminal: Terminal;
  from?: InputFormat;
  encoding?: string;
  unfinished?: boolean;
}

/** The library decodes these itself. */
const BUILT_IN_ENCODING = /^(xerox|utf-?8)$/i;

/** Adds `--encoding`, `--unfinished` and the limits. */
export function addInputOptions(command: Command): Command {
  const encodings = "the encoding of plain text, such as latin1 or xerox (default: UTF-8)";
  command.option("--encoding <name>", encodings, knownEncoding);
  command.option("--unfinished", "read a log that is cut or still open, as far as it is whole");
  return addLimits(command);
}

export function addLimits(command: Command): Command {
  const number = wholeNumber(0);
  return command
    .optionsGroup("Limits on input:")
    .option("--max-depth <n>", "levels below the root (default: 1000000)", number)
    .option("--max-nodes <n>", "nodes held in memory (default: 10000000)", number)
    .option("--max-value-bytes <n>", "bytes in one text or property (default: 268435455)", number)
    .option("--max-bytes <n>", "bytes of input held in memory", number)
    .optionsGroup("");
}

export function wholeNumber(minimum: number): (argument: string) => number {
  return (argument) => {
    if (/^\d{1,15}$/.test(argument) && Number(argument) >= minimum) return Number(argument);
    throw new InvalidArgumentError(`It must be a whole number of at least ${minimum}.`);
  };
}

/** What the reader warns of is reported as concerning the file at `path`. */
export function toReadOptions(options: InputOptions, path: string): ReadOptions {
  const { encoding, maxDepth, maxNodes, maxValueBytes, maxBytes, unfinished, terminal } = options;
  const onWarning = (message: string): void => terminal.warn(message, path);
  const shared = { maxDepth, maxNodes, maxValueBytes, maxBytes, unfinished, onWarning };
  if (encoding === undefined || BUILT_IN_ENCODING.test(encoding)) return { ...shared, encoding };
  return { ...shared, encoding: (bytes) => charsets().decode(Buffer.from(bytes), encoding) };
}

function knownEncoding(name: string): string {
  if (BUILT_IN_ENCODING.test(name) || charsets().encodingExists(name)) return name;
  throw new InvalidArgumentError("It must be xerox or a name such as latin1, macintosh or cp437.");
}

/** Loaded on first use, since most runs name no encoding. */
function charsets(): typeof iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof iconv;
}
