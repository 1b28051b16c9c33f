import { concatBytes, plainView } from "../../format/bytes/byte-arrays.js";
import { isBlank } from "../../lex822/characters.js";
import { fromByteString } from "../byte-strings.js";
import type { FieldLine } from "../field-line.js";
import { RECIPIENT_FIELD } from "../fields/syntax.js";
import { endOfLine, newlineAt } from "../folding.js";
import { findLines, toUnits, type FieldLines } from "../header-block.js";
import { parseHeaders } from "../headers.js";
import { detectUtf16 } from "../mime/charset.js";
import { formatField, reformatField, type FieldValue } from "./format-field.js";
import { refusal, unlessRefused } from "./refusal.js";

/** New values by field name, in any case. `null` removes a field, and `undefined` leaves it. */
export type HeaderChanges = Readonly<Record<string, FieldValue | null | undefined>>;

/** Puts ASCII text in the place of some units of the message. */
interface Splice {
  from: number;
  to: number;
  text: string;
}

type Header = FieldLines & { text: string };

interface Edits {
  /** Each new field by its name in lower case; `""` where there is none. */
  fields: Map<string, string>;
  /** The lines that stay although their name is there. */
  kept: Set<FieldLine>;
}

/**
 * The message with each named field replaced where it first stands, added at the end of the header,
 * or removed. New lines take the message's own line end, and every other byte stays.
 *
 * A field that is set to the `value` that it has keeps its meaning: its encoded words are not encoded
 * again, and it stays as it is if 7-bit mail cannot hold it.
 *
 * The one-line header of ITS has no room for a change other than to a recipient line, so it becomes
 * ordinary fields and a blank line. The length in a Laurel stamp or a TENEX leader is not updated:
 * edit a message's `bytes`.
 *
 * @throws `BAD_ARGUMENT` for a name or a value that no field can hold.
 */
export function editHeaders(message: string, changes: HeaderChanges): string;
/** The same for a message in bytes, which are left as they are. */
export function editHeaders(message: Uint8Array, changes: HeaderChanges): Uint8Array;
/** The same for a message that may be either. */
export function editHeaders(
  message: string | Uint8Array,
  changes: HeaderChanges,
): string | Uint8Array;
export function editHeaders(
  message: string | Uint8Array,
  changes: HeaderChanges,
): string | Uint8Array {
  const header = findLines(toUnits(message), Infinity);
  const splices = planSplices(header, formatChanges(message, header, changes));
  if (typeof message === "string") {
    return applySplices(splices, (from, to) => message.slice(from, to), String).join("");
  }
  const bytes = plainView(message);
  const utf16 = detectUtf16(bytes);
  const size = utf16 ? 2 : 1;
  const unit = { "utf-16le": "$&\0", "utf-16be": "\0$&", bytes: "$&" }[utf16 ?? "bytes"];
  const keep = (from: number, to: number): Uint8Array => bytes.subarray(from * size, to * size);
  return concatBytes(
    applySplices(splices, keep, (text) => fromByteString(text.replace(/[^]/g, unit))),
  );
}

function formatChanges(
  message: string | Uint8Array,
  header: Header,
  changes: HeaderChanges,
): Edits {
  if (typeof changes !== "object" || changes === null || Symbol.iterator in changes) {
    throw refusal("The changes must be an object of values by field name", changes);
  }
  const present = parseHeaders(message, { maxHeaderBytes: Infinity }).fields;
  const lines = header.lines.filter(({ name }) => name !== "");
  const edits: Edits = { fields: new Map(), kept: new Set() };
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) continue;
    const key = name.toLowerCase();
    const own = present.findIndex(
      (each) => each.value === value && each.name.toLowerCase() === key,
    );
    let field: string | undefined = "";
    if (own >= 0) field = unlessRefused(() => reformatField(name, present[own].value));
    else if (value !== null) field = formatField(name, value);
    if (field === undefined) edits.kept.add(lines[own]);
    edits.fields.set(key, field ?? "");
  }
  return edits;
}

function planSplices(header: Header, { fields, kept }: Edits): Splice[] {
  const { text, lines } = header;
  const newline = newlineAt(text, endOfLine(text, lines[0]?.from ?? 0)) || "\r\n";
  const splices: Splice[] = [];
  const unplaced = new Map(fields);
  const spellsOut = needsSpellingOut(lines, fields);
  for (const [index, line] of lines.entries()) {
    const key = line.name.toLowerCase();
    const replacement = fields.has(key) && !kept.has(line) ? (unplaced.get(key) ?? "") : undefined;
    unplaced.delete(key);
    if (line.naming === "its" && spellsOut) {
      for (const splice of spellOut(header, index, replacement)) splices.push(splice);
    } else if (replacement !== undefined) {
      splices.push({ from: line.from, to: nextLine(text, line.to), text: replacement });
    }
  }

  const end = endOfFields(header);
  const added = [...unplaced.values()].join("");
  // Fields that were given with no last newline, or a text that had no header.
  const isOpen = lines.length > 0 && splices.at(-1)?.to !== end && !/[\r\n]/.test(text[end - 1]);
  const needsBlank =
    header.next === header.end && (spellsOut || (added !== "" && lines.length === 0));
  const tail = added + (needsBlank ? "\r\n" : "");
  if (tail !== "") splices.push({ from: end, to: end, text: isOpen ? `\r\n${tail}` : tail });
  return splices.map((splice) => ({ ...splice, text: splice.text.replaceAll("\r\n", newline) }));
}

/** After the one line of ITS come only unfolded recipients. For any other change it must go. */
function needsSpellingOut(lines: FieldLine[], fields: Map<string, string>): boolean {
  if (!lines.some(({ naming }) => naming === "its")) return false;
  return [...fields].some(([key, field]) =>
    field === ""
      ? lines.some(({ name, naming }) => naming === "its" && name.toLowerCase() === key)
      : !RECIPIENT_FIELD.test(key) || field.includes("\r\n "),
  );
}

/** Makes one part of the line of ITS a field of its own, or puts `replacement` in its place. */
function spellOut({ text, lines }: Header, index: number, replacement?: string): Splice[] {
  const { name, from, to } = lines[index];
  const following = lines.at(index + 1);
  const end = following?.naming === "its" ? following.from : nextLine(text, endOfLine(text, to));
  if (replacement !== undefined) return [{ from, to: end, text: replacement }];
  return [
    { from, to: from, text: isBlank(text.charCodeAt(from)) ? `${name}:` : `${name}: ` },
    { from: to, to: end, text: "\r\n" },
  ];
}

function nextLine(text: string, lineEnd: number): number {
  return lineEnd + newlineAt(text, lineEnd).length;
}

function endOfFields({ text, lines, end }: Header): number {
  let position = end;
  // A text with no header keeps the indent of its first line.
  while (lines.length === 0 && isBlank(text.charCodeAt(position - 1))) position--;
  return position;
}

function applySplices<Piece>(
  splices: Splice[],
  keep: (from: number, to: number) => Piece,
  write: (text: string) => Piece,
): Piece[] {
  const pieces = splices.flatMap(({ from, text }, index) => [
    keep(splices[index - 1]?.to ?? 0, from),
    write(text),
  ]);
  return [...pieces, keep(splices.at(-1)?.to ?? 0, Infinity)];
}
