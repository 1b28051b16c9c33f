// Cutting a header into lines, each a field with its continuation lines. This includes the repairs
// for lines that are no legal fields, and the nameless header lines of the 1970s.

import { CharStream } from "../lex822/char-stream.js";
import { lexFieldName } from "../lex822/lexer.js";
import {
  afterColon,
  CR,
  fieldNameEnd,
  isBlank,
  isNewline,
  newlineLength,
  SPACE,
} from "../lex822/scan.js";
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
  /** Whether some continuation line is not indented. */
  isBadlyFolded: boolean;
  /** The name may have spaces, or be implied by the one-line header of ITS. */
  naming: "standard" | "spaced" | "its";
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

// The first thing that is neither white space nor a byte-order mark, as a character or in UTF-8.
const NOT_FILLER = /(?![ \t\r\n\ufeff]|\xef\xbb\xbf|(?<=\xef)\xbb|(?<=\xef\xbb)\xbf)/;
const isAuthor = ({ name }: FieldLine): boolean => /^from$/i.test(name);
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
      // A bulletin's fields or a relay's may come first.
      if (itsFields && lines.length <= MAX_LINES_BEFORE_ITS && !lines.some(isAuthor)) {
        stream.seek(nextLineStart(stream, line.from, stream.lineEnd(line.from)));
        return finishItsHeader(stream, text, [...lines, ...itsFields]);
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
  let to = stream.lineEnd(valueFrom);
  let next = nextLineStart(stream, from, to);
  // Joining the pieces as they are found spares a search for the folds.
  let value = text.slice(skipBlanks(text, valueFrom, to), to);
  while (mayFold && isBlank(stream.codeAt(next))) {
    to = stream.lineEnd(next);
    value += text.slice(value === "" ? skipBlanks(text, next, to) : next, to);
    next = nextLineStart(stream, next, to);
  }
  if (isBlank(stream.codeAt(to - 1))) value = trimBlanks(value);
  stream.seek(next);
  return { name, from, valueFrom, to, value, isBadlyFolded: false, naming: "standard" };
}

/** CR CR LF is one newline, converted twice, unless the line before ended with a bare CR. */
function nextLineStart(stream: CharStream, lineFrom: number, lineTo: number): number {
  const second = stream.codeAt(lineTo + 1);
  const mayBeDoubled = second === CR && stream.codeAt(lineFrom - 1) !== CR;
  const third = mayBeDoubled ? stream.codeAt(lineTo + 2) : undefined;
  return lineTo + newlineLength(stream.codeAt(lineTo), second, third);
}

/** Only recipients follow the line of ITS. They never fold, and the body comes straight after. */
function finishItsHeader(stream: CharStream, text: string, lines: FieldLine[]): FieldLines {
  for (;;) {
    const line = takeLine(stream, text, false);
    const next = line.to === line.from ? stream.tell() : line.from;
    if (RECIPIENT_FIELD.test(line.name)) lines.push(line);
    else return { text, lines, end: line.from, next, seen: next + "bcc:".length };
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
  const from = text.search(NOT_FILLER);
  const rest = text.slice(from);
  const fromLine = readFromLine(rest);
  const leader = fromLine ?? readStamp(rest) ?? readTenexLeader(rest);
  if (!leader) return from;
  const after = from + leader.length + rest.slice(leader.length).search(NOT_FILLER);
  const isProse = fromLine?.isDated === false && !startsField(text.slice(after));
  return isProse ? from : after;
}

export function startsField(text: string): boolean {
  return lexFieldName(new CharStream(text)).ok;
}

/** Whether `text` starts a header with two of From, Date, Subject and To, and one of `needed`. */
export function startsWholeHeader(text: string, ...needed: string[]): boolean {
  const names = splitFieldLines(text).lines.map(({ name }) => name.toLowerCase());
  const telling = ["from", "date", "subject", "to"].filter((name) => names.includes(name));
  return !!names[0] && telling.length >= 2 && needed.some((name) => names.includes(name));
}

/** The value of a line that reads `raw`. A name is ASCII, so decoding has not moved the value. */
export function valueOfLine({ from, valueFrom, isBadlyFolded }: FieldLine, raw: string): string {
  const value = unfold(raw.slice(valueFrom - from));
  return trimBlanks(isBadlyFolded ? value.replace(NEWLINES, " ") : value);
}

/** Finds the name of a field that the lexer does not know for one. */
function nameOddLine(text: string, line: FieldLine): void {
  if (line.name !== "") return;
  const written = text.slice(line.from, line.to);
  line.value = undefined;
  const note = ARRIVAL_NOTE.exec(written);
  const start = note ?? SPACED_NAME.exec(written);
  if (!start) return;
  line.name = note ? "Mail-from" : start[1];
  line.valueFrom = line.from + start[0].length;
  if (!note) line.naming = "spaced";
}

/** Adds an unindented line to the field before it, if that field is plainly unfinished. */
function continueField(text: string, field: FieldLine | undefined, line: FieldLine): boolean {
  const written = text.slice(line.from, line.to);
  const isParameter = PARAMETER.test(written);
  if (isParameter && line.name.includes('"')) line.name = "";
  if (!field?.name || (line.name !== "" && !isParameter)) return false;
  // The obsolete syntax lets a backslash in a quoted string quote a bare CR or LF.
  const quotesNewline =
    text[line.from - 2] === "\\" && line.from === field.to + 1 && written.includes('"');
  const last = text.slice(field.from, field.to).trimEnd().at(-1);
  const isUnfinished = RECIPIENT_FIELD.test(field.name)
    ? last === ","
    : isParameter && (last === ";" || syntaxOf(field.name) === "parameters");
  if (!quotesNewline && !isUnfinished) return false;
  field.isBadlyFolded ||= !quotesNewline;
  field.to = line.to;
  field.value = undefined;
  return true;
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
export function readItsLine(text: string, from = 0): FieldLine[] | undefined {
  ITS_LINE.lastIndex = from;
  const found = ITS_LINE.exec(text);
  if (!found) return undefined;
  const { 1: author, 2: gap, 3: sender, 4: date, 5: rest } = found;
  const mark = rest.search(SUBJECT_MARK);
  const remark = mark < 0 ? rest : rest.slice(0, mark);
  const hasRemark = remark.trim() !== "";
  const isSure = (part: string): boolean => SURE_SIGN.test(part);
  if (hasRemark && !CAPITALS.test(author) && ![author, date, remark].some(isSure)) return undefined;
  const field = (name: string, from: number, written: string): FieldLine => {
    const [to, value] = [from + written.length, trimBlanks(written)];
    return { name, from, valueFrom: from, to, value, isBadlyFolded: false, naming: "its" };
  };
  const gapFrom = from + author.length;
  const fields = [field("From", from, author)];
  if (sender !== undefined) fields.push(field("Sender", gapFrom + " (Sent by ".length, sender));
  fields.push(field("Date", gapFrom + gap.length, date));
  const restFrom = ITS_LINE.lastIndex - rest.length;
  if (hasRemark) fields.push(field("Comments", restFrom, remark));
  const subjectFrom = mark + " Re:".length;
  if (mark >= 0) fields.push(field("Subject", restFrom + subjectFrom, rest.slice(subjectFrom)));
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
