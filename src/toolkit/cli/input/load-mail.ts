import { basename } from "node:path";
import type { TiogaDocument } from "../../../document/node.js";
import type { MailMessage } from "../../../mail/mailboxes/message.js";
import type { InputOptions } from "../options.js";
import type { FoundFile } from "./find-files.js";

/** `name` is what a message says that it came from. */
export type MailFile = FoundFile & { name: string | undefined };

/** The messages of some files as one document, in threads. */
export async function loadMail(
  files: readonly MailFile[],
  options: InputOptions,
  title?: string,
): Promise<TiogaDocument> {
  // Most runs read no mail, and its charsets take long to load.
  const { fromMail } = await import("../../convert/mail/from-mail.js");
  const { readMessages } = await import("../mail/input.js");
  const messages = [];
  for (const file of files) {
    for await (const message of readMessages(file, options, false)) {
      messages.push({ ...message, file: file.name });
    }
  }
  return fromMail(messages as MailMessage[], { title });
}

/** One file, titled by its name. `convert` and `grep` share it, so that their paths agree. */
export function loadMailbox(file: FoundFile, options: InputOptions): Promise<TiogaDocument> {
  const name = file.path === "-" ? undefined : basename(file.path);
  return loadMail([{ ...file, name }], options, name);
}
