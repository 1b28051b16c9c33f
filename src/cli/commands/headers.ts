import { type Command, InvalidArgumentError, Option } from "commander";
import { findDecoder } from "../../mail/mime/charset.js";
import { type FoundMessage, readMessages } from "../mail/input.js";
import { messageTable } from "../mail/table.js";
import { wholeNumber } from "../options.js";
import { reportingFailure, reportWarning } from "../report.js";
import { print, printableJson } from "../terminal.js";

interface Flags {
  json?: boolean;
  raw?: boolean;
  encoding?: string;
  maxHeaderBytes?: number;
}

export function define(command: Command): void {
  command
    .argument(
      "<file>",
      "a message, an mbox, a Laurel file, a Tioga document, or - for standard input",
    )
    .option("--json", "print JSON Lines: an object for each message")
    .addOption(
      new Option("--raw", "--json, with fields as written, From lines and offsets").implies({
        json: true,
      }),
    )
    .option(
      "--encoding <name>",
      "of fields that are not UTF-8: xerox or an iconv-lite name (default: windows-1252)",
      knownCharset,
    )
    .option("--max-header-bytes <n>", "the largest header (default: 1048576)", wholeNumber(0))
    .addHelpText(
      "after",
      "\nMalformed mail is printed with its problems, and leaves the exit status 0.",
    )
    .action((file: string, flags: Flags) => reportingFailure(file, () => run(file, flags)));
}

async function run(file: string, flags: Flags): Promise<void> {
  const options = { fallbackCharset: flags.encoding, maxHeaderBytes: flags.maxHeaderBytes };
  let count = 0;
  let hasFields = false;
  for await (const message of readMessages(file, options)) {
    count++;
    hasFields ||= message.headers.fields.length > 0;
    if (flags.json) {
      const record = flags.raw ? asStored(message) : meaningOf(message);
      await print(`${printableJson(JSON.stringify(record))}\n`);
    } else {
      await print((count > 1 ? "\n" : "") + messageTable(message, count));
    }
  }
  if (!hasFields) reportWarning("There is no mail header in it", file);
}

function asStored({ headers, laurel, envelope, offset }: FoundMessage): object {
  return { ...headers.toJSON(), laurel, envelope, offset };
}

/** Leaves out all that depends on how the message was saved. */
function meaningOf({ headers, laurel }: FoundMessage): object {
  const { fields, problems, ...decoded } = headers.toJSON();
  return {
    ...decoded,
    fields: fields.map(({ name, value }) => ({ name, value })),
    problems: problems.map(({ code, message, text, field }) => {
      return { code, message, text: text.replace(/\r\n?/g, "\n"), field };
    }),
    laurel,
  };
}

function knownCharset(name: string): string {
  if (findDecoder(name)) return name;
  throw new InvalidArgumentError("It must be xerox or a name such as latin1, koi8-r or shift_jis.");
}
