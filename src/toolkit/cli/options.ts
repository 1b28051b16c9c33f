// The options that subcommands share.

import { createRequire } from "node:module";
import { InvalidArgumentError, Option, type Command } from "commander";
import type iconv from "iconv-lite";
import type { Limits } from "../../document/limits.js";
import type { ReadOptions } from "../../io/read-document.js";
import type { InputFormat } from "./formats.js";
import { reportWarning } from "./report.js";

/** Plain data but for `onWarning`, so that it can be sent to a worker. */
export interface InputOptions extends Limits {
  from?: InputFormat;
  encoding?: string;
  unfinished?: boolean;
  /** Default: the warning goes to standard error. */
  onWarning?: (message: string) => void;
}

const LIMIT_FLAGS = {
  "--max-depth <n>": "levels below the root (default: 1000000)",
  "--max-nodes <n>": "nodes held in memory (default: 10000000)",
  "--max-value-bytes <n>": "bytes in one text or property (default: 268435455)",
  "--max-bytes <n>": "bytes of input held in memory",
};

/** Adds `--encoding`, `--unfinished` and the limits. */
export function addInputOptions(command: Command): Command {
  command.option(
    "--encoding <name>",
    "of plain text: xerox or an iconv-lite name (default: UTF-8 or UTF-16, else a guess)",
    knownEncoding,
  );
  command.option("--unfinished", "of a log that is cut or still open, take the whole segments");
  for (const [flag, description] of Object.entries(LIMIT_FLAGS)) {
    command.addOption(
      new Option(flag, description).argParser(wholeNumber(0)).helpGroup("Limits on input:"),
    );
  }
  return command;
}

export function wholeNumber(minimum: number): (argument: string) => number {
  return (argument) => {
    if (/^\d{1,15}$/.test(argument) && Number(argument) >= minimum) return Number(argument);
    throw new InvalidArgumentError(`It must be a whole number of at least ${minimum}.`);
  };
}

/** With `path`, what the reader warns of is reported as concerning that file. */
export function toReadOptions(options: InputOptions, path?: string): ReadOptions {
  const { encoding, maxDepth, maxNodes, maxValueBytes, maxBytes, unfinished } = options;
  const onWarning =
    path === undefined ? undefined : (message: string) => warn(message, path, options);
  const limits = { maxDepth, maxNodes, maxValueBytes, maxBytes, unfinished, onWarning };
  if (encoding === undefined || isXerox(encoding)) return { ...limits, encoding };
  // iconv-lite would put U+FFFD for bad UTF-8 without a word.
  if (/^utf-?8$/i.test(encoding)) return { ...limits, encoding: "utf-8" };
  return { ...limits, encoding: (bytes) => decode(bytes, encoding) };
}

export function warn(message: string, path: string, { onWarning }: InputOptions): void {
  if (onWarning) onWarning(message);
  else reportWarning(message, path);
}

/** Gives U+FFFD for all that it can't read, which the reader warns of. */
function decode(bytes: Uint8Array, encoding: string): string {
  const text = charsets().decode(Buffer.from(bytes), encoding).toWellFormed();
  // iconv-lite drops half a unit at the end.
  const unit = /^(utf-?32|ucs-?4)/i.test(encoding)
    ? 4
    : /^(utf-?16|ucs-?2)/i.test(encoding)
      ? 2
      : 1;
  return bytes.length % unit === 0 ? text : `${text}\ufffd`;
}

function knownEncoding(name: string): string {
  if (isXerox(name) || charsets().encodingExists(name)) return name;
  throw new InvalidArgumentError("It must be xerox or a name such as latin1, macintosh or cp437.");
}

function isXerox(name: string): boolean {
  return name.toLowerCase() === "xerox";
}

/** Loaded on first use, since most runs name no encoding. */
function charsets(): typeof iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof iconv;
}
