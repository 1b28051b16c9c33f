import { decodeUtf8, encodeUtf8 } from "../../format/characters/utf8.js";
import { fromByteString, fromByteStrings, toByteString } from "../byte-strings.js";
import { type MailDate, parseDate } from "../dates/date.js";
import type { FieldLine } from "../field-line.js";
import { splitFieldLines } from "../split-header.js";
import { isMailHeader } from "../fields/names.js";
import { NEWLINES } from "../folding.js";
import { type MailHeaders, parseHeaders } from "../headers.js";
import type { MailMessage } from "../mailboxes/message.js";
import { detectUtf16 } from "../mime/unicode-charsets.js";
import { formatField } from "./format-field.js";
import { modernHeader, type StoredField } from "./modern-header.js";

type Message = Omit<MailMessage, "offset">;

const CTIME_ENVELOPE = /^\S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d (?:\S+ )?\d{4}$/;
const BINARY_PART = /^content-transfer-encoding:[ \t]*binary/im;
/** The first byte of either byte-order mark. */
const UTF16_MARKS = [0xfe, 0xff];

/** A message as it stands in an mboxrd file: a `From ` line, a modern header, the body with LFs. */
export function mboxEntry(message: Message): Uint8Array {
  const { headers, bytes } = message;
  const utf16 = detectUtf16(bytes);
  // With no mark its byte order is unknown, since a first NUL may have gone as padding.
  if (utf16 && UTF16_MARKS.includes(bytes[0])) return mboxEntry(inUtf8(message, utf16));
  const text = toByteString(bytes);
  const bodyFrom = bytes.length - message.body.length;
  const { lines } = splitFieldLines(text);
  const isNote = utf16 !== undefined || (!lines[0]?.name && !isMailHeader(headers.fields));
  const body = storedBody(text, isNote ? 0 : bodyFrom, message);
  const date = headers.date ?? arrivalDate(message);
  const fields = isNote
    ? []
    : storedFields(text, lines, headers).map((field) => withLength(field, body));
  // A From line that no field follows would be taken for prose.
  const header = modernHeader(fields, date) + flagFields(message) || "Comments: No header\n";
  return fromByteStrings([`From ${envelopeOf(message, date)}\n`, header, "\n", body, "\n"]);
}

/** For a message in UTF-16 inside a file that is not, as after `cat`. */
function inUtf8(message: Message, encoding: string): Message {
  // An odd last byte is the mailbox's own newline, or a character whose NUL passed for padding.
  const evenLength = message.bytes.length - (message.bytes.length % 2);
  const text = new TextDecoder(encoding).decode(message.bytes.subarray(0, evenLength));
  const bytes = encodeUtf8(text + toByteString(message.bytes.subarray(evenLength)));
  const headers = parseHeaders(bytes, { maxHeaderBytes: Infinity });
  return { ...message, headers, bytes, body: bytes.subarray(headers.bodyOffset) };
}

function storedFields(text: string, lines: FieldLine[], { fields }: MailHeaders): StoredField[] {
  let index = 0;
  const leader = text
    .slice(0, lines[0].from)
    .replace(/^\xef\xbb\xbf/, "")
    .trim();
  const parts = lines.map(({ name, valueFrom, to }) => [name, text.slice(valueFrom, to)]);
  return (leader === "" ? parts : [["", leader], ...parts]).map(([name, rest]) => {
    const written = rest.replace(NEWLINES, "\n").replace(/(^|\n)(?![ \t\n]|$)/g, "$1 ");
    const value = name === "" ? "" : (fields.at(index++)?.value ?? "");
    const isRecoded = /[\x80-\xff]/.test(rest)
      ? !decodeUtf8(fromByteString(rest))
      : rest.includes("\x1b$");
    return { name, value, written, isRecoded };
  });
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

/** The date of the leader, or else of the earliest hop or note of arrival that has one. */
function arrivalDate({ headers, envelope = "" }: Message): MailDate | null {
  const notes = headers.getAll("mail-from").map((note) => note.split(" rcvd at ")[1] ?? "");
  const led = parseDate(envelope) ?? parseDate(envelope.replace(/^\S+/, ""));
  // A From line must have a date, so the start of 1970 stands for none.
  if (led && led.date.getTime() !== 0) return led;
  return (
    headers.received.findLast(({ date }) => date)?.date ??
    [...notes, ...headers.getAll("rcvd-date")].map((note) => parseDate(note)).find(Boolean) ??
    null
  );
}

function envelopeOf({ headers, envelope = "" }: Message, date: MailDate | null): string {
  if (CTIME_ENVELOPE.test(envelope)) return toByteString(encodeUtf8(envelope));
  const author = headers.from.at(0) ?? headers.sender.at(0);
  const address = author && "address" in author ? author.address : "";
  const sender = /^[!-9;-~]{1,200}$/.test(address) ? address : "MAILER-DAEMON";
  const [weekday, day, month, year, time] = (date?.date ?? new Date(0)).toUTCString().split(/,? /);
  return `${sender} ${weekday} ${month} ${day.replace(/^0/, " ")} ${time} ${year}`;
}

/** What Laurel or Babyl recorded, in the fields where mbox readers keep such things. */
function flagFields({ headers, laurel, labels = [] }: Message): string {
  const flags = {
    Status: laurel?.seen ? "RO" : "",
    "X-Status": laurel?.deleted ? "D" : "",
    "X-Keywords": [...labels, laurel?.mark.trim() ?? ""].filter(Boolean).join(", "),
  };
  return Object.entries(flags)
    .filter(([name, value]) => value !== "" && headers.get(name) === undefined)
    .map(([name, value]) => formatField(name, value).replaceAll("\r\n", "\n"))
    .join("");
}
