// Writing a message of any mailbox as an entry of an mboxrd file.

import { unlessRefused } from "../../document/error.js";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import { flattenAddresses } from "../addresses/address-list.js";
import { EIGHT_BIT, fromByteString, fromByteStrings, toByteString } from "../byte-strings.js";
import { parseDate, type MailDate } from "../dates/date.js";
import { isMailHeader } from "../fields/syntax.js";
import { splitFieldLines } from "../header-lines.js";
import { parseHeaders, type MailHeaders } from "../headers.js";
import { NEWLINES } from "../lines.js";
import { withoutFiller } from "../mailboxes/format.js";
import { readFromLine, readTenexLeader } from "../mailboxes/leaders.js";
import { mayBeCut } from "../mailboxes/mbox.js";
import { envelopeDate, flagFields, type MailMessage } from "../mailboxes/message.js";
import { editHeaders } from "./edit-headers.js";
import type { FieldValue } from "./format-field.js";
import { modernHeader, type StoredField } from "./modern-header.js";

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
    ? btoa(text.slice(bodyFrom)).replace(/.{1,76}/g, "$&\n")
    : storedBody(text, isNote ? 0 : bodyFrom, message);
  const hasParts = headers.contentType?.value.startsWith("multipart/");
  const body = message.transcoded && hasParts ? withUtf8Parts(stored) : stored;
  // A message that was saved alone may start with the line that led it in a mailbox.
  const leader = isNote ? "" : withoutFiller(text.slice(0, lines[0].from)).trim();
  const envelope =
    message.envelope ?? readFromLine(leader)?.envelope ?? readTenexLeader(leader)?.notes.envelope;
  const led = { ...message, envelope };
  const date = bestDate(led);
  const values = headers.fields.values();
  const fields = (isNote ? [] : lines).map(({ name, valueFrom, to }) =>
    storedField(name, (name && values.next().value?.value) ?? "", text.slice(valueFrom, to), body),
  );
  if (leader !== "") fields.unshift(storedField("", "", leader, body));
  const changes = {
    ...(message.transcoded && utf8Labels(headers, body)),
    ...(isFile && { "Content-Transfer-Encoding": "base64" }),
    ...flagFields(message),
    ...(mayBeCut(body) && { "Content-Length": String(body.length) }),
  };
  // A From line that no field follows would be taken for prose.
  const header = (isNote ? "Comments: No header\n" : "") + modernHeader(fields, date, changes);
  return fromByteStrings([`From ${envelopeOf(led, date)}\n`, header, "\n", body, "\n"]);
}

function storedField(name: string, value: string, rest: string, body: string): StoredField {
  const written = rest.replace(NEWLINES, "\n").replace(/(^|\n)(?![ \t\n]|$)/g, "$1 ");
  const isRecoded = EIGHT_BIT.test(rest)
    ? !decodeUtf8(fromByteString(rest))
    : rest.includes("\x1b$");
  // Some readers skip as many bytes as Content-Length says, so one that no longer holds must go.
  const isStale = /^content-length$/i.test(name) && Number(value) !== body.length;
  return { name: isStale ? `X-Original-${name}` : name, value, written, isRecoded };
}

/** A body that is one binary file would not survive a last newline being added. */
function isBinaryFile({ headers, format, transcoded }: Message): boolean {
  const isComposite = /^(?:multipart|message)\//.test(headers.contentType?.value ?? "");
  const isBinary = /^binary$/i.test(headers.get("Content-Transfer-Encoding") ?? "");
  return isBinary && !isComposite && !transcoded && format !== "mbox";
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
  const address = flattenAddresses([...headers.from, ...headers.sender]).at(0)?.address ?? "";
  // `From :` would start a field.
  const author = [sender, address].find((each) => SENDER.test(each) && !each.includes(":"));
  return [author ?? "MAILER-DAEMON", weekday, month, day.replace(/^0/, " "), clock, year].join(" ");
}

/** The header of a part, or of the message inside a part. */
const INNER_HEADER = /^(?<=^--.{1,200}\n|message\/rfc822.*\n(?:.+\n){0,20}\n)(?:.+\n)+/gim;

/**
 * A message that was saved as UTF-16 still states the charset in which it was sent. These fields
 * say that its body, a byte string, is UTF-8 now. Encoded text has not changed.
 */
function utf8Labels(headers: MailHeaders, body: string): Record<string, FieldValue> {
  const { value = "text/plain", params = {} } = headers.contentType ?? {};
  const isEncoded = /^(?:base64|quoted)/i.test(headers.get("Content-Transfer-Encoding") ?? "");
  const isRight = params.charset ? /^utf-?8$/i.test(params.charset) : !EIGHT_BIT.test(body);
  if (!value.startsWith("text/") || isEncoded || isRight) return {};
  return { "Content-Type": { value, params: { ...params, charset: "utf-8" } } };
}

/** The body of a multipart, with such fields in each part that states a charset. */
function withUtf8Parts(body: string): string {
  return body.replace(INNER_HEADER, (header) => {
    const headers = parseHeaders(fromByteString(header), { maxHeaderBytes: Infinity });
    return unlessRefused(() => editHeaders(header, utf8Labels(headers, ""))) ?? header;
  });
}
