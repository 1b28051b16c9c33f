// Writing a message of any mailbox as an entry of an mboxrd file.

import { decodeUtf8 } from "../../format/characters/unicode.js";
import { EIGHT_BIT, fromByteString, fromByteStrings, toByteString } from "../byte-strings.js";
import { parseDate, type MailDate } from "../dates/date.js";
import { isMailHeader } from "../fields/syntax.js";
import { splitFieldLines, type FieldLine } from "../header-lines.js";
import { parseHeaders, type MailHeaders } from "../headers.js";
import { NEWLINES } from "../lines.js";
import { readFromLine, readTenexLeader } from "../mailboxes/leaders.js";
import { mayBeCut } from "../mailboxes/mbox.js";
import {
  envelopeDate,
  FORWARDED_KEYWORD,
  notesInFields,
  STATUS_LETTERS,
  withNotes,
  type Flags,
  type MailMessage,
} from "../mailboxes/message.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { editHeaders } from "./edit-headers.js";
import type { FieldValue } from "./format-field.js";
import { modernHeader, modernList, type StoredField } from "./modern-header.js";
import { unlessRefused } from "./words.js";

type Message = Omit<MailMessage, "offset">;

const BINARY_PART = /^content-transfer-encoding:[ \t]*binary/im;

/** A message as it stands in an mboxrd file: a `From ` line, a modern header, the body with LFs. */
export function mboxEntry(message: Message): Uint8Array {
  const { headers, bytes } = message;
  const text = toByteString(bytes);
  const bodyFrom = bytes.length - message.body.length;
  const { lines } = splitFieldLines(text);
  const isNote = !lines[0]?.name && !isMailHeader(headers.fields);
  const isFile = isBinaryFile(message);
  const stored = isFile
    ? inBase64(text.slice(bodyFrom))
    : storedBody(text, isNote ? 0 : bodyFrom, message);
  const body = message.transcoded ? withUtf8Parts(headers, stored) : stored;
  const leader = isNote ? "" : leaderIn(text, lines);
  const envelope =
    message.envelope ?? readFromLine(leader)?.envelope ?? readTenexLeader(leader)?.notes.envelope;
  const led = { ...message, envelope };
  const date = bestDate(led);
  const fields = isNote ? [] : storedFields(text, leader, lines, headers);
  const changes = {
    ...(message.transcoded && utf8Labels(headers, body)),
    ...(isFile && { "Content-Transfer-Encoding": "base64" }),
    ...flagFields(message),
    ...(mayBeCut(body) && { "Content-Length": String(body.length) }),
  };
  const kept = fields.map((field) => withLength(field, body));
  // A From line that no field follows would be taken for prose.
  const header = (isNote ? "Comments: No header\n" : "") + modernHeader(kept, date, changes);
  return fromByteStrings([`From ${envelopeOf(led, date)}\n`, header, "\n", body, "\n"]);
}

/** A message that was saved alone may start with the line that led it in a mailbox. */
function leaderIn(text: string, lines: FieldLine[]): string {
  return text
    .slice(0, lines[0].from)
    .replace(/^\xef\xbb\xbf/, "")
    .trim();
}

function storedFields(
  text: string,
  leader: string,
  lines: FieldLine[],
  { fields }: MailHeaders,
): StoredField[] {
  let index = 0;
  const parts = lines.map(({ name, valueFrom, to }) => [name, text.slice(valueFrom, to)]);
  return (leader === "" ? parts : [["", leader], ...parts]).map(([name, rest]) => {
    const written = rest.replace(NEWLINES, "\n").replace(/(^|\n)(?![ \t\n]|$)/g, "$1 ");
    const value = name === "" ? "" : (fields.at(index++)?.value ?? "");
    const isRecoded = EIGHT_BIT.test(rest)
      ? !decodeUtf8(fromByteString(rest))
      : rest.includes("\x1b$");
    return { name, value, written, isRecoded };
  });
}

/** A body that is one binary file would not survive a last newline being added. */
function isBinaryFile({ headers, format, transcoded }: Message): boolean {
  const isComposite = /^(?:multipart|message)\//.test(headers.contentType?.value ?? "");
  const isBinary = /^binary$/i.test(headers.get("Content-Transfer-Encoding") ?? "");
  return isBinary && !isComposite && !transcoded && format !== "mbox";
}

function inBase64(bytes: string): string {
  return btoa(bytes).replace(/.{1,76}/g, "$&\n");
}

function storedBody(text: string, from: number, { format }: Message): string {
  let body = text.slice(from);
  const newlines = text.slice(0, from).endsWith("\r\r\n") ? NEWLINES : /\r\n?/g;
  // In a binary part a CR is data.
  if (!BINARY_PART.test(text)) body = body.replace(newlines, "\n");
  // In an mbox, the lines that start with `>From ` have been escaped already.
  body = body.replace(format === "mbox" ? /^From /gm : /^>*From /gm, ">$&");
  return body === "" || body.endsWith("\n") ? body : `${body}\n`;
}

/** Some readers skip as many bytes as Content-Length says, so one that no longer holds must go. */
function withLength(field: StoredField, body: string): StoredField {
  const isStale = /^content-length$/i.test(field.name) && Number(field.value) !== body.length;
  return isStale ? { ...field, name: `X-Original-${field.name}` } : field;
}

/** The flags and labels that the fields do not have yet, added to those that they have. */
function flagFields(message: Message): Record<string, string> {
  const inFields = notesInFields(message.headers);
  const { flags = [], labels = [], laurel } = withNotes(message, inFields);
  const isNew = (flag: Flags[number]): boolean =>
    flags.includes(flag) && !inFields.flags?.includes(flag);
  const fields: Record<string, string> = {};
  if (isNew("seen")) fields.Status = "RO";
  const lettered = (["answered", "flagged", "draft", "deleted"] as const).filter((flag) =>
    flags.includes(flag),
  );
  if (lettered.some(isNew)) {
    fields["X-Status"] = lettered.map((flag) => STATUS_LETTERS[flag]).join("");
  }
  const forwarded =
    flags.includes("forwarded") && !labels.includes("forwarded") ? FORWARDED_KEYWORD : "";
  const keywords = [...labels, laurel?.mark.trim() ?? "", forwarded].filter(Boolean);
  const isKnown = (keyword: string): unknown =>
    keyword === forwarded ? !isNew("forwarded") : inFields.labels?.includes(keyword);
  if (!keywords.every(isKnown)) {
    // With no comma, a label of two words would be read as two.
    const list = [...new Set(keywords)].join(", ");
    fields["X-Keywords"] = /^[^,]* [^,]*$/.test(list) ? `${list},` : list;
  }
  return fields;
}

/** Printable ASCII with no quote or backslash, which readers would take for the start of more. */
const SENDER = /^[!#-[\]-~]{1,200}$/;
const CTIME_ENVELOPE =
  /^(\S+) +[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d (?:[\w+-]{1,6} )?\d{4}$/;
const OTHER_DATES = ["rcvd-date", "delivery-date", "resent-date", "posted-date", "x-original-date"];

/** The best date that the message or its mailbox states. A day with no time comes last. */
function bestDate({ headers, envelope = "", arrival }: Message): MailDate | null {
  const firstDate = (texts: string[]): MailDate | undefined =>
    texts.map((text) => parseDate(text)).find((date) => date !== null);
  const written = headers.getAll("date");
  const notes = headers.getAll("mail-from").map((note) => note.split(" rcvd at ")[1] ?? "");
  return (
    firstDate(written) ??
    envelopeDate(envelope) ??
    headers.received.findLast(({ date }) => date)?.date ??
    firstDate([...notes, ...OTHER_DATES.flatMap((name) => headers.getAll(name))]) ??
    (arrival && { date: arrival, offsetMinutes: 0 }) ??
    firstDate(written.map((day) => `${day} 00:00`)) ??
    null
  );
}

/** What follows the word `From`. An envelope that is valid already stays. */
function envelopeOf({ headers, envelope = "", arrival }: Message, date: MailDate | null): string {
  const stated = envelopeDate(envelope);
  const [, sender = ""] = CTIME_ENVELOPE.exec(envelope) ?? [];
  if (SENDER.test(sender) && (stated || !date)) return envelope;
  const time = arrival ?? (sender ? stated?.date : undefined) ?? date?.date ?? new Date(0);
  const [weekday, day, month, year, clock] = time.toUTCString().split(/,? /);
  const author = SENDER.test(sender) ? sender : authorOf(headers);
  return `${author} ${weekday} ${month} ${day.replace(/^0/, " ")} ${clock} ${year}`;
}

function authorOf(headers: MailHeaders): string {
  const first = headers.from.at(0) ?? headers.sender.at(0);
  const author =
    first && "address" in first && first.address === "" ? modernList([first])[0] : first;
  const address = author && "address" in author ? author.address : "";
  // `From :` would start a field.
  return SENDER.test(address) && !address.includes(":") ? address : "MAILER-DAEMON";
}

const ENCODED = /^(?:base64|quoted-printable)\b/i;
const PLAIN_TEXT: ParameterizedValue = { value: "text/plain", params: {} };
const AFTER_BOUNDARY = /(?<=^--[^\n]{1,200}\n)/m;
const MAX_ENCLOSURES = 100;

/**
 * A message that was saved as UTF-16 still states the charset in which it was sent. These fields
 * say that its body, a byte string, is UTF-8 now. Encoded text has not changed.
 */
function utf8Labels(headers: MailHeaders, body: string): Record<string, FieldValue> {
  const { value, params } = headers.contentType ?? PLAIN_TEXT;
  if (!value.startsWith("text/") || isEncoded(headers)) return {};
  const isRight = params.charset ? /^utf-?8$/i.test(params.charset) : !EIGHT_BIT.test(body);
  return isRight ? {} : { "Content-Type": { value, params: { ...params, charset: "utf-8" } } };
}

/** The body, with such fields in each part and each message inside it. */
function withUtf8Parts(headers: MailHeaders, body: string, depth = 0): string {
  const type = headers.contentType?.value ?? "";
  if (isEncoded(headers) || depth > MAX_ENCLOSURES) return body;
  if (type === "message/rfc822") return relabel(body, depth);
  if (!type.startsWith("multipart/")) return body;
  // The boundaries of inner multiparts cut it too, which spares a walk down the tree.
  const pieces = body.split(AFTER_BOUNDARY);
  return pieces.map((piece, index) => (index > 0 ? relabel(piece, depth) : piece)).join("");
}

function relabel(part: string, depth: number): string {
  if (part.startsWith("\n")) return part;
  const headers = parseHeaders(fromByteString(part), { maxHeaderBytes: Infinity });
  if (!headers.contentType) return part;
  const [header, body] = [part.slice(0, headers.bodyOffset), part.slice(headers.bodyOffset)];
  const labels = utf8Labels(headers, body);
  const edited = unlessRefused(() => editHeaders(header, labels)) ?? header;
  return edited + withUtf8Parts(headers, body, depth + 1);
}

function isEncoded(headers: MailHeaders): boolean {
  return ENCODED.test(headers.get("Content-Transfer-Encoding") ?? "");
}
