import { decodeUtf8, encodeUtf8 } from "../../format/characters/unicode.js";
import { fromByteString, fromByteStrings, toByteString } from "../byte-strings.js";
import type { FieldLine } from "../field-line.js";
import { isMailHeader } from "../fields/syntax.js";
import { NEWLINES } from "../folding.js";
import { splitFieldLines } from "../header-block.js";
import { parseHeaders, type MailHeaders } from "../headers.js";
import { mayBeCut } from "../mailboxes/formats/mbox.js";
import { readFromLine, readTenexLeader } from "../mailboxes/leaders.js";
import type { MailMessage } from "../mailboxes/message.js";
import { detectUtf16 } from "../mime/charset.js";
import { bestDate, envelopeOf } from "./envelope.js";
import { modernHeader, type StoredField } from "./modern-header.js";
import { utf8Labels, withUtf8Parts } from "./utf8-labels.js";

type Message = Omit<MailMessage, "offset">;

const X_STATUS = { answered: "A", flagged: "F", draft: "T", deleted: "D" };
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
  const isFile = isBinaryFile(message);
  const stored = isFile
    ? inBase64(text.slice(bodyFrom))
    : storedBody(text, isNote ? 0 : bodyFrom, message);
  const body = message.transcoded ? withUtf8Parts(headers, stored) : stored;
  const leader = isNote ? "" : leaderIn(text, lines);
  const envelope =
    message.envelope ?? readFromLine(leader)?.envelope ?? readTenexLeader(leader)?.date;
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

/** For a message in UTF-16 inside a file that is not, as after `cat`. */
function inUtf8(message: Message, encoding: string): Message {
  // An odd last byte is the mailbox's own newline, or a character whose NUL passed for padding.
  const evenLength = message.bytes.length - (message.bytes.length % 2);
  const text = new TextDecoder(encoding).decode(message.bytes.subarray(0, evenLength));
  const bytes = encodeUtf8(text + toByteString(message.bytes.subarray(evenLength)));
  const headers = parseHeaders(bytes, { maxHeaderBytes: Infinity });
  return { ...message, headers, bytes, body: bytes.subarray(headers.bodyOffset), transcoded: true };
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
    const isRecoded = /[\x80-\xff]/.test(rest)
      ? !decodeUtf8(fromByteString(rest))
      : rest.includes("\x1b$");
    return { name, value, written, isRecoded };
  });
}

/** A body that is one binary file would not survive a last newline being added. */
function isBinaryFile({ headers, format, transcoded }: Message): boolean {
  const isComposite = /^(?:multipart|message)\//.test(headers.contentType?.value ?? "");
  const isBinary = /^binary$/i.test(headers.get("content-transfer-encoding") ?? "");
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

/** The mailbox's flags, added to any in the fields where mbox readers keep such things. */
function flagFields({ headers, flags, laurel, labels = [] }: Message): Record<string, string> {
  if (!flags) return {};
  const letters = Object.entries(X_STATUS).filter(([flag]) => flags.some((each) => each === flag));
  const forwarded = flags.includes("forwarded") && labels.length === 0 ? "$Forwarded" : "";
  const fields: Record<string, string> = {};
  const add = (name: string, separator: string, items: string[]): void => {
    const old = headers.get(name)?.split(separator && /, */) ?? [];
    const added = items.filter((item) => item !== "" && !old.includes(item));
    if (added.length > 0) fields[name] = [...new Set([...added, ...old])].join(separator);
  };
  add("Status", "", flags.includes("seen") ? ["R", "O"] : []);
  add(
    "X-Status",
    "",
    letters.map(([, letter]) => letter),
  );
  add("X-Keywords", ", ", [...labels, laurel?.mark.trim() ?? "", forwarded]);
  return fields;
}
