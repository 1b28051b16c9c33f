import { CharStream } from "../lex822/char-stream.js";
import { CR, DELETE, isBlank, isNewline, LF, SPACE } from "../lex822/characters.js";
import { lexFieldName } from "../lex822/field.js";
import { continueField, type FieldLine, nameOddLine } from "./field-line.js";
import { RECIPIENT_FIELD } from "./fields/syntax.js";
import { skipBlanks, trimBlanks } from "./folding.js";
import { readFromLine, readStamp, readTenexLeader } from "./mailboxes/leaders.js";
import { type ImpliedField, readItsLine } from "./period-lines.js";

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
    if (line.name === "" || (text[line.valueFrom] !== " " && line.name.includes("="))) {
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
  return withoutBody(lines, end, afterNewline(stream, end, end));
}

function takeLine(stream: CharStream, text: string, mayFold: boolean): FieldLine {
  const from = stream.tell();
  const { name } = lexFieldName(stream);
  const valueFrom = stream.tell();
  let folding: FieldLine["folding"] = "none";
  let to = stream.lineEnd(valueFrom);
  let next = afterNewline(stream, from, to);
  // Joining the pieces as they are found spares a search for the folds.
  let value = text.slice(skipBlanks(text, valueFrom, to), to);
  while (mayFold && isBlank(stream.codeAt(next))) {
    folding = "folded";
    to = stream.lineEnd(next);
    value += text.slice(value === "" ? skipBlanks(text, next, to) : next, to);
    next = afterNewline(stream, next, to);
  }
  if (isBlank(stream.codeAt(to - 1))) value = trimBlanks(value);
  stream.seek(next);
  return { name, from, valueFrom, to, value, folding, naming: "standard" };
}

/** CR CR LF is one newline, converted twice, unless the line before ended with a bare CR. */
function afterNewline(stream: CharStream, lineFrom: number, lineTo: number): number {
  const next = stream.afterNewline(lineTo);
  if (stream.codeAt(next) !== CR || stream.codeAt(next - 1) !== CR) return next;
  return stream.codeAt(next + 1) === LF && stream.codeAt(lineFrom - 1) !== CR ? next + 2 : next;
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
  stream.seek(afterNewline(stream, fields[0].from, stream.lineEnd(fields[0].from)));
  for (;;) {
    const line = takeLine(stream, text, false);
    if (RECIPIENT_FIELD.test(line.name)) {
      lines.push(line);
    } else {
      const next = line.to === line.from ? stream.tell() : line.from;
      return { lines, end: line.from, next, seen: next + "bcc:".length };
    }
  }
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
