import { CharStream } from "../lex822/char-stream.js";
import { CR, DELETE, isBlank, isNewline, LF, SPACE } from "../lex822/characters.js";
import { lexFieldName } from "../lex822/field.js";
import { PARAMETER_FIELD, RECIPIENT_FIELD } from "./fields/names.js";
import { readFromLine, readStamp, readTenexLeader } from "./mailboxes/leaders.js";
import { arrivalNoteValue, type ImpliedField, readItsLine } from "./period-lines.js";

/** A line of a header block with its continuation lines. Places are positions in the text. */
export interface FieldLine {
  /** `""` for a line that is not a field. */
  name: string;
  from: number;
  valueFrom: number;
  /** Before the last newline. */
  to: number;
  /** `bad` when some continuation line is not indented. */
  folding: "none" | "folded" | "bad";
  /** The name may have spaces, or be implied by a period form: TENEX's note, or the line of ITS. */
  naming: "standard" | "spaced" | "note" | "its";
}

export interface FieldLines {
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
// RFC 733 allows names such as `Forwarded to`. The colon of a time or a URL ends no name.
const SPACED_NAME = /^([a-z][\w-]{0,40}(?: [\w-]{1,40}){1,2}) ?:(?!\/\/|(?<=\d:)\d)/i;
// `charset=utf-8` or `boundary="a:b"`, but not a field with an odd name, `a=b: c`.
const PARAMETER = /^[\w*-]+=(?![^\s:]*:(?:\s|$))/;
const AUTHOR = /^from$/i;

/** Cuts the header block at the start of `text` into lines, passing over what may precede it. */
export function splitFieldLines(text: string): FieldLines {
  const stream = new CharStream(text);
  const lines: FieldLine[] = [];
  stream.seek(firstFieldPosition(text));
  while (!stream.atEnd && !isNewline(stream.codeAt(stream.tell()))) {
    const line = takeLine(stream, true);
    // No real name has `=`, but a parameter that lost its indent may have a colon.
    if (line.name === "" || line.name.includes("=")) {
      const itsFields = readItsLine(text, line.from);
      if (itsFields && !lines.some(({ name }) => AUTHOR.test(name))) {
        return finishItsHeader(stream, lines, itsFields);
      }
      nameOddLine(text, line);
      if (continueField(text, lines.at(-1), line)) continue;
    }
    lines.push(line);
  }
  const end = stream.tell();
  return withoutBody(lines, end, afterNewline(stream, end, end));
}

function takeLine(stream: CharStream, mayFold: boolean): FieldLine {
  const from = stream.tell();
  const { name } = lexFieldName(stream);
  const valueFrom = stream.tell();
  let folding: FieldLine["folding"] = "none";
  let to = stream.lineEnd(valueFrom);
  let next = afterNewline(stream, from, to);
  while (mayFold && isBlank(stream.codeAt(next))) {
    folding = "folded";
    to = stream.lineEnd(next);
    next = afterNewline(stream, next, to);
  }
  stream.seek(next);
  return { name, from, valueFrom, to, folding, naming: "standard" };
}

/** CR CR LF is one newline, converted twice, unless the line before ended with a bare CR. */
function afterNewline(stream: CharStream, lineFrom: number, lineTo: number): number {
  const next = stream.afterNewline(lineTo);
  if (stream.codeAt(next) !== CR || stream.codeAt(next - 1) !== CR) return next;
  return stream.codeAt(next + 1) === LF && stream.codeAt(lineFrom - 1) !== CR ? next + 2 : next;
}

/** Only recipients follow the line of ITS. They never fold, and the body comes straight after. */
function finishItsHeader(
  stream: CharStream,
  lines: FieldLine[],
  fields: ImpliedField[],
): FieldLines {
  for (const { name, from, to } of fields) {
    lines.push({ name, from, valueFrom: from, to, folding: "none", naming: "its" });
  }
  stream.seek(afterNewline(stream, fields[0].from, stream.lineEnd(fields[0].from)));
  for (;;) {
    const line = takeLine(stream, false);
    if (RECIPIENT_FIELD.test(line.name)) {
      lines.push(line);
    } else {
      const next = line.to === line.from ? stream.tell() : line.from;
      return { lines, end: line.from, next, seen: next + "bcc:".length };
    }
  }
}

/** Finds the name of a field that the lexer does not know for one. */
function nameOddLine(text: string, line: FieldLine): void {
  if (line.name !== "") return;
  const written = text.slice(line.from, line.to);
  const noteValue = arrivalNoteValue(written);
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
    : isParameter && (text[last] === ";" || PARAMETER_FIELD.test(field.name));
  if (!quotesNewline && !isUnfinished) return false;
  if (field.folding !== "bad") field.folding = quotesNewline ? "folded" : "bad";
  field.to = line.to;
  return true;
}

/** What follows the last field is the body, unless it is one stray line before the blank one. */
function withoutBody(lines: FieldLine[], end: number, next: number): FieldLines {
  let count = lines.length;
  while (count > 0 && lines[count - 1].name === "") count--;
  const strays = lines.length - count;
  if (strays === 0 || (strays === 1 && count > 0 && next > end)) {
    return { lines, end, next, seen: next };
  }
  const bodyLine = lines[count];
  const { from } = bodyLine;
  return { lines: lines.slice(0, count), end: from, next: from, bodyLine, seen: next };
}

function firstFieldPosition(text: string): number {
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

/** The position after any white space and byte-order marks at `from`. */
function skipFiller(text: string, from: number): number {
  const first = text.charCodeAt(from);
  if (first > SPACE && first < DELETE) return from;
  for (let position = from; ; position = FILLER.lastIndex) {
    FILLER.lastIndex = position;
    FILLER.test(text);
    if (FILLER.lastIndex === position) return position;
  }
}
