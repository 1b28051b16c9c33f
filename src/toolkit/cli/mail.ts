// The messages in the files and folders that a user names. A large file is never held whole.

import { basename, dirname, join, resolve } from "node:path";
import { finished } from "node:stream/promises";
import { createGunzip, type Gunzip } from "node:zlib";
import { InvalidArgumentError, Option, type Command } from "commander";
import { limitExceeded, resolveLimits } from "../../document/limits.js";
import type { TiogaDocument } from "../../document/node.js";
import { readDocument } from "../../io/read-document.js";
import { parseHeaders } from "../../mail/headers.js";
import { messagesIn } from "../../mail/in-document.js";
import { withoutPadding } from "../../mail/mailboxes/format.js";
import {
  maildirNotes,
  withNotes,
  type MailboxFormat,
  type MailMessage,
} from "../../mail/mailboxes/message.js";
import {
  findMail,
  FORMAT_NAMES,
  looksBinary,
  readMailbox,
  startsMailbox,
  type MailboxOptions,
} from "../../mail/mailboxes/read-mailbox.js";
import { findCharset } from "../../mail/mime/charset.js";
import { holdsDocument, kindOfFile, kindOfStart } from "../../reader/file-kind.js";
import { isArchive } from "../../repair/archives.js";
import { isDamagedTioga } from "../../repair/check.js";
import type { FromMailOptions } from "../convert/mail/from-mail.js";
import { counted } from "../display/wording.js";
import { isFolder, listFiles, statusOf, type FoundFile } from "./find-files.js";
import { MAX_SHOWN_BYTES, openStream, peek, withInput } from "./input.js";
import { wholeNumber, type InputOptions } from "./options.js";

export interface MailOptions extends InputOptions {
  format?: MailboxFormat;
  maxHeaderBytes?: number;
  /** A document of mail includes deleted messages and drafts. */
  deleted?: boolean;
}

/** A message in a Tioga document has no place in the file. */
export type FoundMessage = Omit<MailMessage, "offset"> & { offset?: number };

/** A `"message"` is a file to itself, and a `"delivery"` is one in a maildir. */
export type MailKind = "mailbox" | "message" | "delivery";

/** `withheld` gains the path of each file that has a message which is left out. */
export type MailExtras = Pick<FromMailOptions, "title" | "attachments"> & {
  withheld?: Set<string>;
};

/** A document may be damaged. `text` and `binary` show no sign of mail in their first bytes. */
type Content = "mail" | "document" | "text" | "binary";

/** Only its end shows that a pipe holds a document. Past this size it is taken to hold mail. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;

const MAILDIR_PARTS = ["cur", "new", "tmp"];

/** A mailbox with such a name, a message in such a folder, or anything under Thunderbird's or Apple's. */
const IN_TRASH_OR_DRAFTS =
  /[/\\.](?:trash|(drafts)|deleted[ _-]?(?:items|messages))(?:\.(?:sbd|mbox)[/\\]|(?:\.[^/\\]*)?(?:[/\\](?:cur|new))?(?:[/\\][^/\\]+)?$)/i;

/** The rest of a larger message of several parts is taken for attachments, which need no heap. */
const MAX_TEXT_OF_MULTIPART = 64 * 1024;

/** Adds the inputs, and the options that say how to read them. */
export function addMailInput(command: Command): Command {
  const format = new Option("--format <name>", "the mailboxes' format, if it is not recognized");
  return command
    .argument(
      "<inputs...>",
      "messages, mailboxes or Tioga documents (gzipped or not), folders, or - for standard input",
    )
    .addOption(format.choices(FORMAT_NAMES))
    .option(
      "--encoding <name>",
      "the encoding of header fields that are not UTF-8, such as koi8-r or xerox (default: the body's, or else windows-1252)",
      knownCharset,
    )
    .option("--max-header-bytes <n>", "the largest header (default: 1048576)", wholeNumber(0));
}

/** The files in order of name, less the deliveries that a maildir has not finished. */
export function listMailFiles(inputs: string[], { terminal }: MailOptions): FoundFile[] {
  const files = listFiles(inputs, terminal.fail);
  return files.filter(({ path, named }) => named || maildirPart(path) !== "tmp");
}

/** False for a file that is not mail. One that the user named is taken for a mailbox. */
export async function kindOfMail(
  { path, named }: FoundFile,
  options: MailOptions,
): Promise<MailKind | false> {
  const part = !named && maildirPart(path);
  if (part) return part !== "tmp" && "delivery";
  if (path === "-" || statusOf(path)?.isFile() === false) {
    throw new Error("A site reads its mail twice, so it needs a file or a folder and not a pipe");
  }
  for await (const { format } of messagesOf(path, options, { skipBodies: true }, ["mail"])) {
    const isAlone = format === "message" || format === "emlx" || /\.eml$/i.test(path);
    return isAlone && !named ? "message" : "mailbox";
  }
  if (named) options.terminal.warn("It is neither a mailbox nor a message", path);
  return named && "mailbox";
}

/** The messages in a file. One that was found in a folder is passed over unless it holds mail. */
export async function* readMessages(
  { path, named }: FoundFile,
  flags: MailOptions,
  skipBodies = false,
): AsyncGenerator<FoundMessage, void> {
  // Each file of a maildir is one message, whatever it quotes.
  const isInMaildir = maildirPart(path) !== undefined;
  const { format = isInMaildir ? "message" : undefined, encoding, maxHeaderBytes } = flags;
  // A file that was copied out of a maildir keeps its name.
  const ofName = maildirNotes(basename(path));
  let notes = isInMaildir || ofName.flags ? ofName : {};
  // As a flag, what the folder's name says lasts into an mbox that is made of it.
  const folder = IN_TRASH_OR_DRAFTS.exec(resolve(path));
  if (folder) notes = withNotes(notes, { flags: [folder[1] ? "draft" : "deleted"] });
  const options = { format, fallbackCharset: encoding, maxHeaderBytes, skipBodies };
  let hasFields = false;
  const wanted: Content[] | undefined = named ? undefined : ["mail", "document"];
  for await (const message of messagesOf(path, flags, options, wanted)) {
    hasFields ||= message.headers.fields.length > 0;
    yield withNotes(message, notes);
  }
  if (!hasFields) {
    flags.terminal.warn(`There is no mail header in it${named ? "" : "; passed over"}`, path);
  }
}

/** The messages of some files as one document, in threads. Each says which `name` it came from. */
export async function loadMail(
  files: readonly (FoundFile & { name?: string })[],
  options: MailOptions,
  { withheld, ...shown }: MailExtras,
): Promise<TiogaDocument> {
  const { fromMail } = await import("../convert/mail/from-mail.js");
  const limits = resolveLimits(options);
  const maxText = options.maxBytes ?? MAX_SHOWN_BYTES;
  const messages = [];
  let [leftOut, size, textSize] = [0, 0, 0];
  for (const file of files) {
    for await (const message of readMessages(file, options)) {
      // Their owner does not expect others to read these.
      const isWithheld = message.flags?.some((flag) => flag === "deleted" || flag === "draft");
      if (isWithheld && !options.deleted) {
        withheld?.add(file.path);
        leftOut++;
        continue;
      }
      const { length } = message.bytes;
      const isMultipart = /multipart/i.test(message.headers.get("content-type") ?? "");
      size += length;
      textSize += isMultipart ? Math.min(length, MAX_TEXT_OF_MULTIPART) : length;
      if (textSize > maxText) throw limitExceeded("maxBytes", maxText, message.offset);
      if (size > limits.maxBytes) throw limitExceeded("maxBytes", limits.maxBytes, message.offset);
      messages.push({ ...message, file: file.name });
    }
  }
  if (leftOut > 0) {
    const count = counted(leftOut, "deleted or draft message");
    options.terminal.warn(`Left out ${count}; --deleted includes them`, files[0].path);
  }
  return fromMail(messages as MailMessage[], { ...shown, ...limits });
}

/** One file, titled by its name. `convert` and `grep` share it, so that their paths agree. */
export function loadMailbox(file: FoundFile, options: MailOptions): Promise<TiogaDocument> {
  const name = file.path === "-" ? undefined : basename(file.path);
  return loadMail([{ ...file, name }], options, { title: name });
}

function inDocument(file: Uint8Array, options: MailboxOptions): FoundMessage[] {
  const found = messagesIn(readDocument(file).root);
  if (found.every(({ header }) => header === "")) return [];
  // Text before the first header matters only to whoever keeps bodies.
  const kept = found.filter(({ header }) => header !== "" || !options.skipBodies);
  return kept.map(({ header, body }) => {
    const block = header === "" ? "" : `${header}\n\n`;
    const bytes = Buffer.from(block + body);
    const headers = parseHeaders(block, options);
    const bodyFrom = Buffer.byteLength(block);
    return { format: "message", headers, bytes, body: bytes.subarray(bodyFrom), transcoded: true };
  });
}

/** The name of the file's folder, if that is in a maildir: `cur`, `new` or `tmp`. */
function maildirPart(path: string): string | undefined {
  const name = basename(dirname(path));
  const exists = (part: string): boolean => isFolder(join(path, "../..", part));
  return MAILDIR_PARTS.includes(name) && exists("cur") && exists("new") ? name : undefined;
}

function knownCharset(name: string): string {
  if (findCharset(name)) return name;
  throw new InvalidArgumentError("It must be xerox or a name such as latin1, koi8-r or shift_jis.");
}

/** Unzips the file if need be. It gives nothing if the file's content is not `wanted`. */
async function* messagesOf(
  path: string,
  flags: InputOptions,
  options: MailboxOptions,
  wanted?: Content[],
): AsyncGenerator<FoundMessage, void> {
  const isFile = path !== "-" && statusOf(path)?.isFile();
  const isDocument = isFile && (await withInput(path, flags, ({ kind }) => holdsDocument(kind)));
  const isEnough = (first: Uint8Array, length: number): boolean =>
    !isDocument &&
    (length >= MAX_HELD_BYTES || kindOfStart(first) === "gzip" || startsMailbox(first));
  const stream = openStream(path, flags);
  try {
    let head = await peek(stream, isEnough);
    if (kindOfFile(head.start) === "gzip") head = await peek(unzipped(head.chunks), isEnough);
    const content = await contentOf(head.start, head.isWhole);
    if (wanted?.includes(content) === false) return;
    // Reading a damaged or binary file as a document names what is wrong with it.
    if (content === "document" || content === "binary") yield* inDocument(head.start, options);
    else yield* readMailbox(head.chunks, options);
  } finally {
    stream.destroy();
  }
}

async function contentOf(start: Uint8Array, isWhole: boolean): Promise<Content> {
  if (isWhole && holdsDocument(kindOfFile(start))) return "document";
  if (isArchive(start)) return "binary";
  const found = await findMail(start);
  // The text of a document comes first in its file, so a cut one may start like a message.
  const isDamaged = found !== "mailbox" && isWhole && isDamagedTioga(withoutPadding(start));
  if (isDamaged) return found ? "document" : "binary";
  return found ? "mail" : looksBinary(start) ? "binary" : "text";
}

/** Reads on past the NULs that a tape puts between two gzip files, where zlib would stop silently. */
async function* unzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let gunzip: Gunzip | undefined;
  let ended: Promise<void> | undefined;
  for await (let chunk of chunks) {
    for (;;) {
      if (!gunzip) {
        const start = chunk.findIndex((byte) => byte !== 0);
        if (start < 0) break;
        chunk = chunk.subarray(start);
        gunzip = createGunzip().on("data", (piece: Uint8Array) => pieces.push(piece));
        ended = finished(gunzip, { writable: false }).catch(badGzip);
      }
      const before = gunzip.bytesWritten;
      await Promise.race([new Promise((resolve) => gunzip!.write(chunk, resolve)), ended]);
      chunk = chunk.subarray(gunzip.bytesWritten - before);
      if (chunk.length === 0) break;
      await ended;
      gunzip = undefined;
    }
    yield* pieces.splice(0);
  }
  gunzip?.end();
  await ended;
  yield* pieces;
}

function badGzip(cause: Error): never {
  throw new Error(`The gzip data is cut short or damaged: ${cause.message}`, { cause });
}
