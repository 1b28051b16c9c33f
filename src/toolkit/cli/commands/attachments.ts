// `tioga attachments`: saves the attachments of messages as new files in one folder.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { TiogaError } from "../../../document/error.js";
import type { Attachment } from "../../../mail/messages/message.js";
import { parseMessage } from "../../../mail/messages/parse-message.js";
import { hasCode } from "../../../node/paths.js";
import { claimAttachment } from "../../site/attachment-names.js";
import { Names } from "../../site/page-names.js";
import {
  addMailInput,
  listMailFiles,
  readMessages,
  type FoundMessage,
  type MailOptions,
} from "../mail.js";
import { modeFor } from "../output.js";
import { printableLine } from "../terminal.js";

interface Flags extends MailOptions {
  output: string;
}

/** The problems that may mean that a saved file is not whole, or that one was not found. */
const DAMAGE = new Set(["BAD_BOUNDARY", "BAD_ENCODING", "UNKNOWN_ENCODING", "MORE_MESSAGES"]);

const MORE_HELP = `
Prints the path of each file that it saves. A name loses its folders and unsafe
characters, and gets a number if it is taken: nothing is ever replaced.
An attached message is saved whole, with its own attachments inside it.`;

export function define(command: Command): void {
  command.requiredOption("-o, --output <folder>", "where to save them; it is made if need be");
  addMailInput(command).addHelpText("after", MORE_HELP).action(run);
}

async function run(inputs: string[], flags: Flags, command: Command): Promise<void> {
  const { output, terminal } = flags;
  if (output === "-") command.error("error: the output must be a folder");
  // All are listed first, so that a saved message is never read as input.
  const files = listMailFiles(inputs, flags);
  mkdirSync(output, { recursive: true });
  const names = new Names();
  const saved: string[] = [];
  for (const file of files) {
    await terminal.attempt(file.path, async () => {
      const mode = 0o666 & modeFor([file.path], output);
      for await (const message of readMessages(file, flags)) {
        for (const attachment of attachmentsOf(message, file.path, flags)) {
          saved.push(saveAsNewFile(attachment, output, names, mode));
        }
      }
    });
  }
  // Only now, since the command ends when a reader such as `head` has seen enough.
  await terminal.print(saved.map((path) => `${printableLine(path)}\n`).join(""));
  if (saved.length === 0 && !terminal.status) terminal.report("The input has no attachments");
}

/** A message that fails is reported, and the rest of its mailbox is still read. */
function attachmentsOf(message: FoundMessage, path: string, flags: Flags): readonly Attachment[] {
  const { maxHeaderBytes, terminal } = flags;
  const { offset = 0 } = message;
  try {
    const { attachments, problems } = parseMessage({ ...message, offset }, { maxHeaderBytes });
    for (const { code, message: fault, field, offset: within = 0 } of problems) {
      if (!DAMAGE.has(code) || field !== undefined) continue;
      terminal.warn(`${fault} (${code} at offset ${offset + within})`, path);
    }
    return attachments;
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    terminal.fail(new TiogaError(error.code, error.message, { offset }), path);
    return [];
  }
}

/** Gives the file's path. It never opens anything that is there already, not even a link. */
function saveAsNewFile(file: Attachment, folder: string, names: Names, mode: number): string {
  for (;;) {
    const path = join(folder, claimAttachment(file, names));
    try {
      writeFileSync(path, file.content, { flag: "wx", mode });
      return path;
    } catch (error) {
      if (hasCode(error, "EEXIST")) continue;
      rmSync(path, { force: true });
      throw Object.assign(error as Error, { path });
    }
  }
}
