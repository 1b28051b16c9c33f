// `tioga headers`: the header of each message, as a table or as a line of JSON.

import { Option, type Command } from "commander";
import { parseAddressList, type Address } from "../../../mail/addresses/address-list.js";
import { parseDate } from "../../../mail/dates/date.js";
import { syntaxOf } from "../../../mail/fields/syntax.js";
import type { HeaderField } from "../../../mail/header-block.js";
import { decodeWords } from "../../../mail/mime/encoded-words.js";
import type { MailProblem } from "../../../mail/problem.js";
import { clip } from "../../display/wording.js";
import { isFolder } from "../find-files.js";
import {
  addMailInput,
  listMailFiles,
  readMessages,
  type FoundMessage,
  type MailOptions,
} from "../mail.js";
import { printableJson, printableLine } from "../terminal.js";

interface Flags extends MailOptions {
  json?: boolean;
  raw?: boolean;
}

const MAX_NAME_WIDTH = 26;
const MAX_QUOTED_LENGTH = 60;

export function define(command: Command): void {
  const raw = new Option("--raw", "like --json, and add how each message was stored");
  command
    .option("--json", "print JSON Lines: an object for each message")
    .addOption(raw.implies({ json: true }));
  const note = "\nMalformed mail is printed with its problems, and leaves the exit status 0.";
  addMailInput(command).addHelpText("after", note).action(run);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const { terminal } = flags;
  const namesFiles = inputs.length > 1 || isFolder(inputs[0]);
  let gap = "";
  for (const found of listMailFiles(inputs, flags)) {
    const file = namesFiles ? found.path : undefined;
    await terminal.attempt(found.path, async () => {
      let number = 0;
      for await (const message of readMessages(found, flags, true)) {
        if (flags.json) {
          const record = { file, ...(flags.raw ? asStored(message) : meaningOf(message)) };
          await terminal.print(`${printableJson(JSON.stringify(record))}\n`);
        } else {
          await terminal.print(gap + messageTable(message, ++number, file));
          gap = "\n";
        }
      }
    });
  }
}

function asStored(message: FoundMessage): object {
  const { headers, format, laurel, labels, flags, envelope, arrival, offset } = message;
  return { ...headers.toJSON(), format, laurel, labels, flags, envelope, arrival, offset };
}

/** Leaves out all that depends on how the message was saved. */
function meaningOf({ headers, laurel, labels }: FoundMessage): object {
  const { fields, problems, ...decoded } = headers.toJSON();
  return {
    ...decoded,
    fields: fields.map(({ name, value }) => ({ name, value })),
    problems: problems.map(({ code, message, text, field }) => {
      return { code, message, text: text.replace(/\r\n?/g, "\n"), field };
    }),
    laurel,
    labels,
  };
}

/** A heading, a row for each field with its value decoded, and a row for each problem. */
function messageTable({ headers, flags }: FoundMessage, number: number, file?: string): string {
  const rows = [
    ...headers.fields.map((field) => [field.name, showValue(field)]),
    ...headers.problems.map((problem) => ["(problem)", showProblem(problem)]),
  ];
  const widest = rows.reduce((width, [name]) => Math.max(width, name.length), 0);
  const width = Math.min(widest, MAX_NAME_WIDTH);
  const lines = rows.map(([name, value]) =>
    printableLine(`  ${name.padEnd(width)}  ${value.replaceAll("\t", " ")}`).trimEnd(),
  );
  const place = file === undefined ? "" : ` in ${printableLine(file)}`;
  const heading = `Message ${number}${place}${flags?.includes("deleted") ? " (deleted)" : ""}`;
  return `${[heading, ...lines].join("\n")}\n`;
}

function showValue({ name, value }: HeaderField): string {
  const syntax = syntaxOf(name);
  if (syntax === "addresses") return parseAddressList(value).map(showAddress).join(", ") || value;
  return syntax === "date" ? showDate(value) : decodeWords(value);
}

function showAddress(entry: Address): string {
  if ("group" in entry) {
    return `${showName(entry.group)}: ${entry.members.map(showAddress).join(", ")};`;
  }
  return entry.name ? `${showName(entry.name)} <${entry.address}>` : entry.address || "<>";
}

/** Quoted where it could pass for an address, or for two entries. */
function showName(name: string): string {
  return /[,;:<>@"]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name;
}

/** The time on the sender's clock, and that clock's offset. */
function showDate(value: string): string {
  const parsed = parseDate(value);
  if (!parsed) return value;
  const { date, offsetMinutes } = parsed;
  const clock = new Date(date.getTime() + (offsetMinutes ?? 0) * 60_000).toISOString();
  const shown = clock.replace("T", " ").slice(0, -".000Z".length);
  if (offsetMinutes === null) return `${shown} (zone unknown)`;
  const offset = new Date(Math.abs(offsetMinutes) * 60_000).toISOString().slice(11, 16);
  return `${shown} ${offsetMinutes < 0 ? "-" : "+"}${offset}`;
}

function showProblem({ code, message, text, field }: MailProblem): string {
  const quoted = clip(text.replace(/[\r\n]+/g, " "), MAX_QUOTED_LENGTH);
  return `${field ? `${field}: ` : ""}${message} (${code}): ${quoted}`;
}
