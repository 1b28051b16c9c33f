import { Option, type Command } from "commander";
import { isFolder } from "../input/find-files.js";
import {
  addMailInput,
  listMailFiles,
  readMessages,
  type FoundMessage,
  type MailFlags,
} from "../mail/input.js";
import { messageTable } from "../mail/table.js";
import { print } from "../output.js";
import { reportingFailure } from "../report.js";
import { printableJson } from "../terminal.js";

interface Flags extends MailFlags {
  json?: boolean;
  raw?: boolean;
}

export function define(command: Command): void {
  const raw = new Option(
    "--raw",
    "--json, with fields as written, formats, From lines and offsets",
  );
  command
    .option("--json", "print JSON Lines: an object for each message")
    .addOption(raw.implies({ json: true }));
  addMailInput(command)
    .addHelpText(
      "after",
      "\nMalformed mail is printed with its problems, and leaves the exit status 0.",
    )
    .action(run);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const namesFiles = inputs.length > 1 || (await isFolder(inputs[0]));
  let gap = "";
  for await (const found of listMailFiles(inputs)) {
    const file = namesFiles ? found.path : undefined;
    await reportingFailure(found.path, async () => {
      let number = 0;
      for await (const message of readMessages(found, flags, true)) {
        if (flags.json) {
          const record = { file, ...(flags.raw ? asStored(message) : meaningOf(message)) };
          await print(`${printableJson(JSON.stringify(record))}\n`);
        } else {
          await print(gap + messageTable(message, ++number, file));
          gap = "\n";
        }
      }
    });
  }
}

function asStored({ headers, format, laurel, labels, envelope, offset }: FoundMessage): object {
  return { ...headers.toJSON(), format, laurel, labels, envelope, offset };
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
