// Changing a message's fields in place, with every other byte left as it is.

import { utf16fromStringLoose } from "@exodus/bytes/utf16.js";
import { refusal, unlessRefused } from "../../document/error.js";
import { fromByteString, toByteString } from "../byte-strings.js";
import { RECIPIENT_FIELD } from "../fields/syntax.js";
import { findLines, messageBytes } from "../header-block.js";
import type { FieldLine, FieldLines } from "../header-lines.js";
import { parseHeaders } from "../headers.js";
import { NEWLINES, trimBlanks } from "../lines.js";
import { decodeIfUtf16, detectUtf16 } from "../mime/charset.js";
import { formatField, reformatField, type FieldValue } from "./format-field.js";

/** New values by field name, in any case. `null` removes a field, and `undefined` leaves it. */
export type HeaderChanges = Readonly<Record<string, FieldValue | null | undefined>>;

/**
 * The message with each named field replaced where it first stands, added at the end of the header,
 * or removed. New lines take the message's own line end, and every other byte stays.
 *
 * A field that is set to the `value` that it has keeps its meaning: its encoded words are not
 * encoded again, and it stays as it is if 7-bit mail cannot hold it and its name occurs once.
 *
 * The one-line header of ITS has no room for a change other than to a recipient line, so it becomes
 * ordinary fields and a blank line. The length in a Laurel stamp or a TENEX leader is not updated:
 * edit a message's `bytes`.
 *
 * @throws `BAD_ARGUMENT` for a name or a value that no field can hold.
 */
export function editHeaders(message: string, changes: HeaderChanges): string;
/** The same for a message in bytes, which are left as they are. */
export function editHeaders(message: Uint8Array | ArrayBuffer, changes: HeaderChanges): Uint8Array;
/** The same for a message that may be either. */
export function editHeaders(
  message: string | Uint8Array | ArrayBuffer,
  changes: HeaderChanges,
): string | Uint8Array;
export function editHeaders(
  message: string | Uint8Array | ArrayBuffer,
  changes: HeaderChanges,
): string | Uint8Array {
  if (typeof message === "string") return editText(message, formatChanges(message, changes));
  const bytes = messageBytes(message);
  const order = detectUtf16(bytes);
  if (!order) return fromByteString(editText(toByteString(bytes), formatChanges(bytes, changes)));
  const text = editHeaders(decodeIfUtf16(bytes)!, changes);
  return utf16fromStringLoose(text, order === "utf-16le" ? "uint8-le" : "uint8-be") as Uint8Array;
}

/** Each new field by its name in lower case, or `""` to remove it. */
type Edits = Map<string, string>;

function formatChanges(message: string | Uint8Array, changes: HeaderChanges): Edits {
  if (typeof changes !== "object" || changes === null || Symbol.iterator in changes) {
    throw refusal("The changes must be an object of values by field name", changes);
  }
  const headers = parseHeaders(message, { maxHeaderBytes: Infinity });
  const edits: Edits = new Map();
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) continue;
    const present = headers.getAll(name);
    const own = present.find((each) => each === value);
    const write = (): string =>
      own === undefined ? formatField(name, value!) : reformatField(name, own);
    const mayStay = own !== undefined && present.length === 1;
    const field = value === null ? "" : mayStay ? unlessRefused(write) : write();
    if (field !== undefined) edits.set(name.toLowerCase(), field);
  }
  return edits;
}

/** The message is characters or a byte string. The new fields are ASCII, and so fit either. */
function editText(message: string, edits: Edits): string {
  const header = findLines(message, { limit: Infinity });
  const lines = header.lines.filter(({ name }) => name !== "");
  const newline = /\r{0,2}\n|\r/.exec(message.slice(header.lines[0]?.from))?.[0] ?? "\r\n";
  const spellsOut = needsSpellingOut(lines, edits);
  const unplaced = new Map(edits);
  let edited = "";
  let kept = 0;
  for (const { name, from, to, naming } of lines) {
    const key = name.toLowerCase();
    if (!edits.has(key) && !(naming === "its" && spellsOut)) continue;
    const spelledOut = `${name}: ${trimBlanks(message.slice(from, to))}\r\n`;
    const field = edits.has(key) ? (unplaced.get(key) ?? "") : spelledOut;
    unplaced.delete(key);
    edited += message.slice(kept, from) + field.replaceAll("\r\n", newline);
    kept = nextLine(message, to);
  }

  const end = endOfFields(header);
  const hasBlank = header.next > header.end || (end < header.end && /[\r\n]/.test(message[end]));
  let added = [...unplaced.values()].join("");
  if (!hasBlank && (spellsOut || (added !== "" && lines.length === 0))) added += "\r\n";
  // The last field may have been given with no newline.
  const isOpen = lines.length > 0 && kept < end && !/[\r\n]/.test(message[end - 1]);
  if (isOpen && added !== "") added = `\r\n${added}`;
  return edited + message.slice(kept, end) + added.replaceAll("\r\n", newline) + message.slice(end);
}

/** After the one line of ITS come only unfolded recipients. For any other change it must go. */
function needsSpellingOut(lines: FieldLine[], edits: Edits): boolean {
  const implied = lines.flatMap(({ name, naming }) => (naming === "its" ? name.toLowerCase() : []));
  const fits = ([key, field]: [string, string]): boolean =>
    field === "" ? !implied.includes(key) : RECIPIENT_FIELD.test(key) && !field.includes("\r\n ");
  return implied.length > 0 && ![...edits].every(fits);
}

/** Where the line after the one at `from` starts. */
function nextLine(text: string, from: number): number {
  NEWLINES.lastIndex = from;
  return NEWLINES.test(text) ? NEWLINES.lastIndex : text.length;
}

function endOfFields({ text, lines, end }: FieldLines): number {
  if (lines.length > 0) return end;
  // With no header, the blank lines and the indent that the parser passed over lead the body.
  const leader = text.slice(0, end).trimEnd();
  if (!/^(?:\xef\xbb\xbf)?$/.test(leader)) return nextLine(text, leader.length);
  return text.startsWith("\ufeff") ? 1 : leader.length;
}
