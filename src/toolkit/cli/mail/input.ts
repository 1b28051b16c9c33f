// The messages in the files and folders that a user names.

import { basename, dirname, join } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { readDocument } from "../../../io/read-document.js";
import { parseHeaders } from "../../../mail/headers.js";
import { messagesIn } from "../../../mail/in-document.js";
import {
  maildirNotes,
  type MailboxFormat,
  type MailMessage,
} from "../../../mail/mailboxes/message.js";
import {
  FORMAT_NAMES,
  readMailbox,
  type MailboxOptions,
} from "../../../mail/mailboxes/read-mailbox.js";
import { findCharset } from "../../../mail/mime/charset.js";
import { isFolder, listFiles, type FoundFile } from "../input/find-files.js";
import { wholeNumber } from "../options.js";
import { reportWarning } from "../report.js";
import { openMail } from "./open-mail.js";

export interface MailFlags {
  format?: MailboxFormat;
  encoding?: string;
  maxHeaderBytes?: number;
}

/** A message in a Tioga document has no place in the file. */
export type FoundMessage = Omit<MailMessage, "offset"> & { offset?: number };

const MAILDIR_PARTS = ["cur", "new", "tmp"];

/** Adds the inputs, and the options that say how to read them. */
export function addMailInput(command: Command): Command {
  const format = new Option("--format <name>", "of the mailboxes (default: told from the content)");
  return command
    .argument(
      "<inputs...>",
      "messages, mailboxes, Tioga documents, any of them gzipped; folders; - for standard input",
    )
    .addOption(format.choices(FORMAT_NAMES))
    .option(
      "--encoding <name>",
      "of fields that are not UTF-8: xerox or an iconv-lite name (default: the body's, else windows-1252)",
      knownCharset,
    )
    .option("--max-header-bytes <n>", "the largest header (default: 1048576)", wholeNumber(0));
}

/** The files in order of name, less the deliveries that a maildir has not finished. */
export async function* listMailFiles(inputs: string[]): AsyncGenerator<FoundFile> {
  for await (const file of listFiles(inputs)) {
    if (file.named || (await maildirPart(file.path)) !== "tmp") yield file;
  }
}

/** The messages in a file. One that was found in a folder is passed over unless it holds mail. */
export async function* readMessages(
  { path, named }: FoundFile,
  { format, encoding, maxHeaderBytes }: MailFlags,
  skipBodies: boolean,
): AsyncGenerator<FoundMessage, void> {
  // Each file of a maildir is one message, whatever it quotes.
  const isInMaildir = (await maildirPart(path)) !== undefined;
  if (isInMaildir) format ??= "message";
  // A file that was copied out of a maildir keeps its name.
  const notes = maildirNotes(basename(path));
  const hasNotes = isInMaildir || notes.flags !== undefined;
  const options = { format, fallbackCharset: encoding, maxHeaderBytes, skipBodies };
  let hasFields = false;
  for await (const content of openMail(path)) {
    if (!named && (content.kind === "text" || content.kind === "binary")) continue;
    // What is no sound document gets its diagnosis from the attempt to read it as one.
    const messages =
      "chunks" in content
        ? readMailbox(content.chunks, options)
        : inDocument(content.bytes, options);
    for await (const message of messages) {
      hasFields ||= message.headers.fields.length > 0;
      yield hasNotes ? { ...notes, ...message } : message;
    }
  }
  if (!hasFields) {
    reportWarning(`There is no mail header in it${named ? "" : "; passed over"}`, path);
  }
}

function inDocument(file: Uint8Array, options: MailboxOptions): FoundMessage[] {
  const found = messagesIn(readDocument(file).root);
  if (found.every(({ header }) => header === "")) return [];
  // Text before the first header matters only to whoever keeps bodies.
  const kept = found.filter(({ header }) => header !== "" || !options.skipBodies);
  return kept.map(({ header, body }) => {
    const block = header === "" ? "" : `${header}\n\n`;
    const bytes = encodeUtf8(block + body);
    const headers = parseHeaders(block, options);
    const bodyFrom = encodeUtf8(block).length;
    return { format: "message", headers, bytes, body: bytes.subarray(bodyFrom), transcoded: true };
  });
}

/** The name of the file's folder, if that is in a maildir: `cur`, `new` or `tmp`. */
export async function maildirPart(path: string): Promise<string | undefined> {
  const folder = dirname(path);
  const name = basename(folder);
  if (!MAILDIR_PARTS.includes(name)) return undefined;
  const found = await Promise.all(["cur", "new"].map((part) => isFolder(join(folder, "..", part))));
  return found.every(Boolean) ? name : undefined;
}

function knownCharset(name: string): string {
  if (findCharset(name)) return name;
  throw new InvalidArgumentError("It must be xerox or a name such as latin1, koi8-r or shift_jis.");
}
