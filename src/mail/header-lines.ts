// Cutting a header into lines, each a field with its continuation lines. This includes the repairs
// for lines that are no legal fields, and the nameless header lines of the 1970s.

import { CharStream } from "../lex822/char-stream.js";
import { CR, isBlank, isNewline, newlineLength, SPACE } from "../lex822/characters.js";
import { lexFieldName } from "../lex822/lexer.js";
import { afterColon, fieldNameEnd } from "../lex822/scan.js";
import { RECIPIENT_FIELD, syntaxOf } from "./fields/syntax.js";
import { NEWLINES, skipBlanks, trimBlanks, unfold } from "./lines.js";
import { readFromLine, readStamp, readTenexLeader } from "./mailboxes/leaders.js";
import { parseParameters, type ParameterizedValue } from "./mime/parameters.js";

/** A line of a header block with its continuation lines. Places are positions in the text. */
export interface FieldLine {
  /** `""` for a line that is not a field. */
  name: string;
  from: number;
  valueFrom: number;
  /** Before the last newline. */
  to: number;
  /** Unfolded and trimmed. Absent where the line is out of the ordinary: see `valueOfLine`. */
  value: string | undefined;
  /** `bad` when some continuation line is not indented. */
  folding: "none" | "folded" | "bad";
  /** The name may have spaces, or be implied by a period form: TENEX's note, or the line of ITS. */
  naming: "standard" | "spaced" | "note" | "its";
}

// RFC 733 allows names such as `Forwarded to`. The colon of a time or a URL ends no name.
const SPACED_NAME = /^([a-z][\w-]{0,40}(?: [\w-]{1,40}){1,2}) ?:(?!\/\/|(?<=\d:)\d)/i;
// `charset=utf-8` or `boundary="a:b"`, but not a field with an odd name, `a=b: c`.
const PARAMETER = /^[\w*-]+=(?![^\s:]*:(?:\s|$))/;

export interface FieldLines {
  text: string;
  lines: FieldLine[];
  /** Where the blank line or the body starts, or the text ends. */
  end: number;
  /** After the blank line; `end` when there is none. */
  next: number;
  /** The line that starts the body, when that is no field and no blank line comes before it. */
  bodyLine?: FieldLine;
  /** How far the text had to be read. */
  seen: number;
}

// White space, and a byte-order mark as a character or as the bytes of UTF-8.
const FILLER = /(?:[ \t\r\n\ufeff]|\xef\xbb\xbf){0,1024}/y;
const AUTHOR = /^from$/i;
const MAX_LINES_BEFORE_ITS = 50;
/** More lines than this in a row that are no fields can only be the body. */
const MAX_STRAY_LINES = 50;

/** Cuts the header block at the start of `text` into lines, passing over what may precede it. */
export function splitFieldLines(text: string): FieldLines {
  const stream = new CharStream(text);
  const lines: FieldLine[] = [];
  stream.seek(firstFieldPosition(text));
  let strays = 0;
  while (strays <= MAX_STRAY_LINES && !stream.atEnd && !isNewline(stream.codeAt(stream.tell()))) {
    const line = takeLine(stream, text, true);
    // No real name has `=`, but a parameter that lost its indent may have a colon.
    if (line.name === "" || (stream.codeAt(line.valueFrom) !== SPACE && line.name.includes("="))) {
      const itsFields = readItsLine(text, line.from);
      if (itsFields && mayPrecedeItsLine(lines)) {
        return finishItsHeader(stream, text, lines, itsFields);
      }
      nameOddLine(text, line);
      if (continueField(text, lines.at(-1), line)) continue;
    }
    lines.push(line);
    strays = line.name === "" ? strays + 1 : 0;
  }
  const end = stream.tell();
  return withoutBody(text, lines, end, nextLineStart(stream, end, end));
}

function takeLine(stream: CharStream, text: string, mayFold: boolean): FieldLine {
  const from = stream.tell();
  const nameTo = fieldNameEnd(stream, from);
  const valueFrom = afterColon(stream, from, nameTo);
  const name = valueFrom === from ? "" : text.slice(from, nameTo);
  let folding: FieldLine["folding"] = "none";
  let to = stream.lineEnd(valueFrom);
  let next = nextLineStart(stream, from, to);
  // Joining the pieces as they are found spares a search for the folds.
  let value = text.slice(skipBlanks(text, valueFrom, to), to);
  while (mayFold && isBlank(stream.codeAt(next))) {
    folding = "folded";
    to = stream.lineEnd(next);
    value += text.slice(value === "" ? skipBlanks(text, next, to) : next, to);
    next = nextLineStart(stream, next, to);
  }
  if (isBlank(stream.codeAt(to - 1))) value = trimBlanks(value);
  stream.seek(next);
  return { name, from, valueFrom, to, value, folding, naming: "standard" };
}

/** CR CR LF is one newline, converted twice, unless the line before ended with a bare CR. */
function nextLineStart(stream: CharStream, lineFrom: number, lineTo: number): number {
  const second = stream.codeAt(lineTo + 1);
  const mayBeDoubled = second === CR && stream.codeAt(lineFrom - 1) !== CR;
  const third = mayBeDoubled ? stream.codeAt(lineTo + 2) : undefined;
  return lineTo + newlineLength(stream.codeAt(lineTo), second, third);
}

/** Such as a bulletin's fields, or a relay's. */
function mayPrecedeItsLine(lines: FieldLine[]): boolean {
  return lines.length <= MAX_LINES_BEFORE_ITS && !lines.some(({ name }) => AUTHOR.test(name));
}

/** Only recipients follow the line of ITS. They never fold, and the body comes straight after. */
function finishItsHeader(
  stream: CharStream,
  text: string,
  lines: FieldLine[],
  fields: ImpliedField[],
): FieldLines {
  for (const { name, from, to } of fields) {
    const value = trimBlanks(text.slice(from, to));
    lines.push({ name, from, valueFrom: from, to, value, folding: "none", naming: "its" });
  }
  stream.seek(nextLineStart(stream, fields[0].from, stream.lineEnd(fields[0].from)));
  for (;;) {
    const line = takeLine(stream, text, false);
    if (RECIPIENT_FIELD.test(line.name)) {
      lines.push(line);
    } else {
      const next = line.to === line.from ? stream.tell() : line.from;
      return { text, lines, end: line.from, next, seen: next + "bcc:".length };
    }
  }
}

/** What follows the last field is the body, unless it is one stray line before the blank one. */
function withoutBody(text: string, lines: FieldLine[], end: number, next: number): FieldLines {
  let count = lines.length;
  while (count > 0 && lines[count - 1].name === "") count--;
  const strays = lines.length - count;
  if (strays === 0 || (strays === 1 && count > 0 && next > end)) {
    return { text, lines, end, next, seen: next };
  }
  const bodyLine = lines[count];
  const { from } = bodyLine;
  return { text, lines: lines.slice(0, count), end: from, next: from, bodyLine, seen: next };
}

function firstFieldPosition(text: string): number {
  // Of all that may precede a header, only the `From ` line starts with a letter.
  if (/^(?!From )[A-Za-z]/.test(text)) return 0;
  const from = skipFiller(text, 0);
  const rest = text.slice(from);
  const fromLine = readFromLine(rest);
  const leader = fromLine ?? readStamp(rest) ?? readTenexLeader(rest);
  if (!leader) return from;
  const after = skipFiller(text, from + leader.length);
  const isProse = fromLine?.isDated === false && !startsField(text.slice(after));
  return isProse ? from : after;
}

export function startsField(text: string): boolean {
  return lexFieldName(new CharStream(text)).ok;
}

/** Whether a header starts the text that has From or Date, and two of those, Subject and To. */
export function startsWholeHeader(text: string): boolean {
  const names = splitFieldLines(text).lines.map(({ name }) => name.toLowerCase());
  const telling = ["from", "date", "subject", "to"].filter((name) => names.includes(name));
  return !!names[0] && telling.length >= 2 && (names.includes("from") || names.includes("date"));
}

/** The position after any white space and byte-order marks at `from`. */
function skipFiller(text: string, from: number): number {
  for (let position = from; ; position = FILLER.lastIndex) {
    FILLER.lastIndex = position;
    FILLER.test(text);
    if (FILLER.lastIndex === position) return position;
  }
}

/** The value of a line that reads `raw`. A name is ASCII, so decoding has not moved the value. */
export function valueOfLine({ from, valueFrom, folding }: FieldLine, raw: string): string {
  const value = unfold(raw.slice(valueFrom - from));
  return trimBlanks(folding === "bad" ? value.replace(NEWLINES, " ") : value);
}

/** Finds the name of a field that the lexer does not know for one. */
function nameOddLine(text: string, line: FieldLine): void {
  if (line.name !== "") return;
  const written = text.slice(line.from, line.to);
  line.value = undefined;
  const noteValue = ARRIVAL_NOTE.exec(written)?.[0].length;
  const spaced = SPACED_NAME.exec(written);
  if (noteValue !== undefined) {
    Object.assign(line, { name: "Mail-from", valueFrom: line.from + noteValue, naming: "note" });
  } else if (spaced) {
    const valueFrom = line.from + spaced[0].length;
    Object.assign(line, { name: spaced[1], valueFrom, naming: "spaced" });
  }
}

/** Adds an unindented line to the field before it, if that field is plainly unfinished. */
function continueField(text: string, field: FieldLine | undefined, line: FieldLine): boolean {
  const written = text.slice(line.from, line.to);
  const isParameter = PARAMETER.test(written);
  if (isParameter && line.name.includes('"')) line.name = "";
  if (!field?.name || (line.name !== "" && !isParameter)) return false;
  // The obsolete syntax lets a backslash in a quoted string quote a bare CR or LF.
  const quotesNewline =
    text[field.to - 1] === "\\" && line.from === field.to + 1 && written.includes('"');
  let last = field.to - 1;
  while (text[last] === " ") last--;
  const isUnfinished = RECIPIENT_FIELD.test(field.name)
    ? text[last] === ","
    : isParameter && (text[last] === ";" || syntaxOf(field.name) === "parameters");
  if (!quotesNewline && !isUnfinished) return false;
  if (field.folding !== "bad") field.folding = quotesNewline ? "folded" : "bad";
  field.to = line.to;
  field.value = undefined;
  return true;
}

/** A part of the one-line header of ITS, which stands for a field, and its place in the text. */
interface ImpliedField {
  name: string;
  from: number;
  to: number;
}

const ITS_USER = String.raw`[^\s@:]{1,40}(?:(?:@| at )[\w.-]{1,60})?`;
const ITS_COMMENT = String.raw`[^()\r\n]{1,80}`;
const ITS_DATE = String.raw`\d\d?/\d\d?/\d\d {1,2}\d\d?:\d\d(?::\d\d)?(?: ?[ap]m\b)?(?:[- ][a-z]{2}t\b|-[a-z]{1,4})?`;
// The gap before the date is captured too: lengths give places far faster than the flag `d` does.
const ITS_LINE = new RegExp(
  String.raw`(${ITS_USER}(?: \((?!Sent by )${ITS_COMMENT}\))?)` +
    String.raw`((?: \(Sent by (${ITS_COMMENT})\))?,? {1,3})(${ITS_DATE})` +
    String.raw`(?![\w:])([^\r\n]*)`,
  "iy",
);
const SUBJECT_MARK = /[ \t]Re:/i;
// Prose may start `Lunch 04/05/78 11:41 in`, but hardly with a host, seconds or capitals.
const SURE_SIGN = /@| at |:\d\d:|^[ \t]*~/;
const CAPITALS = /^[A-Z][^a-z\s]+(?: |$)/;
// TENEX's `Mail from HOST rcvd at DATE`, which later became the field Mail-from.
const ARRIVAL_NOTE = /^Mail from (?=\S.{0,80} rcvd at )/i;

/**
 * The fields of the one-line header of ITS, `ABR@MIT-AI 04/05/78 11:41:35 Re: lunch`, at `from`.
 * Any other words after the time are a Comments field.
 */
export function readItsLine(text: string, from = 0): ImpliedField[] | undefined {
  ITS_LINE.lastIndex = from;
  const found = ITS_LINE.exec(text);
  if (!found) return undefined;
  const { 1: author, 2: gap, 3: sender, 4: date, 5: rest } = found;
  const mark = rest.search(SUBJECT_MARK);
  const remark = mark < 0 ? rest : rest.slice(0, mark);
  const hasRemark = remark.trim() !== "";
  const isSure = (part: string): boolean => SURE_SIGN.test(part);
  if (hasRemark && !CAPITALS.test(author) && ![author, date, remark].some(isSure)) return undefined;
  const field = (name: string, at: number, value: string): ImpliedField => {
    return { name, from: at, to: at + value.length };
  };
  const gapFrom = from + author.length;
  const fields = [field("From", from, author)];
  if (sender !== undefined) fields.push(field("Sender", gapFrom + " (Sent by ".length, sender));
  fields.push(field("Date", gapFrom + gap.length, date));
  const restFrom = ITS_LINE.lastIndex - rest.length;
  if (hasRemark) fields.push(field("Comments", restFrom, remark));
  if (mark >= 0) {
    const start = mark + " Re:".length;
    fields.push(field("Subject", restFrom + start, rest.slice(start)));
  }
  return fields;
}

/** The first Content-Type among the lines of `text`. */
export function contentTypeIn(
  text: string,
  lines = splitFieldLines(text).lines,
): ParameterizedValue | undefined {
  const line = lines.find(({ name }) => name.toLowerCase() === "content-type");
  return line && parseParameters(valueOfLine(line, text.slice(line.from, line.to)));
}
