import { mkdir } from "node:fs/promises";
import type { Command } from "commander";
import { TiogaError } from "../../../document/error.js";
import { parseMessage } from "../../../mail/messages/parse-message.js";
import type { MailProblemCode } from "../../../mail/problem.js";
import { fileNameFor } from "../attachments/file-name.js";
import { NewFiles } from "../attachments/new-files.js";
import type { FoundFile } from "../input/find-files.js";
import {
  addMailInput,
  listMailFiles,
  readMessages,
  type FoundMessage,
  type MailFlags,
} from "../mail/input.js";
import { print } from "../output.js";
import { report, reportFailure, reportingFailure, reportWarning } from "../report.js";
import { printableLine } from "../terminal.js";

interface Flags extends MailFlags {
  output: string;
}

/** The problems that may mean that a saved file is not whole, or that one was not found. */
const DAMAGE = new Set<MailProblemCode>([
  "BAD_BOUNDARY",
  "BAD_ENCODING",
  "UNKNOWN_ENCODING",
  "MORE_MESSAGES",
]);

export function define(command: Command): void {
  command.requiredOption("-o, --output <folder>", "where to save them; it is made if need be");
  addMailInput(command)
    .addHelpText(
      "after",
      `
Prints the path of each file that it saves. A name loses its folders and unsafe
characters, and gets a number if it is taken: nothing is ever replaced.
An attached message is saved whole, with its own attachments inside it.`,
    )
    .action((inputs: string[], flags: Flags) => run(command, inputs, flags));
}

async function run(command: Command, inputs: string[], flags: Flags): Promise<void> {
  if (flags.output === "-") command.error("error: the output must be a folder");
  // All are listed first, so that a saved message is never read as input.
  const files: FoundFile[] = [];
  for await (const file of listMailFiles(inputs)) files.push(file);
  await reportingFailure(flags.output, async () => {
    await mkdir(flags.output, { recursive: true });
    const folder = new NewFiles(flags.output);
    for (const file of files) {
      await reportingFailure(file.path, async () => {
        for await (const message of readMessages(file, flags, false)) {
          saveAttachments(message, file, folder, flags);
        }
      });
    }
    // Only now, since the command ends when a reader such as `head` has seen enough.
    await print(folder.saved.map((path) => `${printableLine(path)}\n`).join(""));
    if (folder.saved.length === 0 && !process.exitCode) report("The input has no attachments");
  });
}

/** A message that fails is reported, and the rest of its mailbox is still read. */
function saveAttachments(
  message: FoundMessage,
  file: FoundFile,
  folder: NewFiles,
  { maxHeaderBytes }: Flags,
): void {
  const { offset = 0 } = message;
  try {
    const { attachments, problems } = parseMessage({ ...message, offset }, { maxHeaderBytes });
    for (const each of attachments) folder.save(fileNameFor(each), each.content);
    for (const { code, message: fault, field, offset: within = 0 } of problems) {
      if (!DAMAGE.has(code) || field !== undefined) continue;
      reportWarning(`${fault} (${code} at offset ${offset + within})`, file.path);
    }
  } catch (error) {
    const isOfMessage = error instanceof TiogaError;
    reportFailure(
      isOfMessage ? new TiogaError(error.code, error.message, { offset }) : error,
      file.path,
    );
  }
}
