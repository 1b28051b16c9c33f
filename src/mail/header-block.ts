import { checkInteger } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { CharStream } from "../lex822/char-stream.js";
import { CR, DELETE, isBlank, isNewline, LF, SPACE } from "../lex822/characters.js";
import { lexFieldName } from "../lex822/field.js";
import { fromByteString, toByteString } from "./byte-strings.js";
import { continueField, nameOddLine, valueOfLine, type FieldLine } from "./field-line.js";
import { RECIPIENT_FIELD } from "./fields/syntax.js";
import { skipBlanks, trimBlanks } from "./folding.js";
import { readFromLine, readStamp, readTenexLeader } from "./mailboxes/leaders.js";
import { detectUtf16, findCharset, type Charset } from "./mime/charset.js";
import { parseParameters, type ParameterizedValue } from "./mime/parameters.js";
import { decodeRawJapanese } from "./mime/shifting-charsets.js";
import { readItsLine, type ImpliedField } from "./period-lines.js";
import type { MailProblem } from "./problem.js";

/** Options for reading a header block. */
export interface HeaderOptions {
  /**
   * The largest header block, in bytes (in UTF-16 units for a string or for UTF-16). A larger one
   * throws `LIMIT_EXCEEDED`. Default 1 MiB; `Infinity` lifts the limit.
   */
  maxHeaderBytes?: number | undefined;
  /**
   * The charset of a field whose raw bytes are not UTF-8: `"xerox"`, or a name that iconv-lite
   * knows. By default it is the charset of the message's Content-Type if that fits the bytes, and
   * else windows-1252. In `"xerox"`, FF and the next byte switch the character set.
   */
  fallbackCharset?: string | undefined;
}

/** One field of a header block. */
export interface HeaderField {
  /** The name as written. */
  name: string;
  /** The value, unfolded and trimmed. Encoded words are not decoded. */
  value: string;
  /** The whole field as written, from its name up to the newline that ends it. */
  raw: string;
}

export interface HeaderSettings {
  limit: number;
  /** Absent unless the caller named a charset. */
  fallback?: Charset;
}

export interface HeaderBlock {
  fields: HeaderField[];
  /** Where each field starts in the input. */
  offsets: number[];
  bodyOffset: number;
  problems: MailProblem[];
  /** The charset that the caller named, if any. */
  fallback?: Charset;
}

/** The input as a string with one unit for each byte, or for each two of UTF-16. */
interface Units {
  length: number;
  bytesPerUnit: number;
  prefix: (length: number) => string;
  /** Whether the units have yet to be decoded. */
  areBytes: boolean;
}

const FAULTS = {
  NO_BLANK_LINE: "The body starts with no header and blank line before it",
  NOT_A_FIELD: "A line is not a field",
  BAD_FOLDING: "A continuation line is not indented",
  BAD_FIELD_NAME: "A field's name has a space in it",
  NOT_UTF8: "A field is not UTF-8, so it was read in another charset",
};

const DEFAULT_LIMIT = 1 << 20;
const FIRST_WINDOW = 1 << 14;
const LONGEST_NEWLINE = "\r\r\n".length;
const EIGHT_BIT = /[\x80-\xff]/;

export function resolveHeaderOptions(options: HeaderOptions): HeaderSettings {
  const { maxHeaderBytes = DEFAULT_LIMIT, fallbackCharset } = options;
  const isNamed = fallbackCharset !== undefined;
  const fallback = isNamed ? findCharset(String(fallbackCharset)) : undefined;
  if (isNamed && !fallback) {
    throw new TiogaError("BAD_ARGUMENT", `There is no charset named ${quote(fallbackCharset)}`);
  }
  if (maxHeaderBytes !== Infinity) checkInteger("maxHeaderBytes", maxHeaderBytes, 0);
  return { limit: maxHeaderBytes, fallback };
}

/** Reads the fields at the start of a message, and little of its body. */
export function readHeaderBlock(input: string | Uint8Array, settings: HeaderSettings): HeaderBlock {
  const units = toUnits(input);
  const { text, lines, next, bodyLine } = findLines(units, settings.limit);
  const start = text.slice(0, bodyLine?.to ?? next);
  const recode = units.areBytes && EIGHT_BIT.test(start) && lineDecoder(start, lines, settings);
  const hasEscapes = start.includes("\x1b");
  const bodyOffset = next * units.bytesPerUnit;
  const { fallback } = settings;
  const block: HeaderBlock = { fields: [], offsets: [], bodyOffset, problems: [], fallback };

  for (const line of bodyLine ? [...lines, bodyLine] : lines) {
    const { name } = line;
    const offset = line.from * units.bytesPerUnit;
    let raw = text.slice(line.from, line.to);
    let isUtf8 = true;
    const isRecoded = recode && EIGHT_BIT.test(raw);
    if (isRecoded) ({ raw, isUtf8 } = recode(raw));
    if (name === "") {
      report(block, line === bodyLine ? "NO_BLANK_LINE" : "NOT_A_FIELD", raw, offset);
      continue;
    }
    const value = (isRecoded ? undefined : line.value) ?? valueOfLine(line, raw);
    block.fields.push({ name, value: hasEscapes ? decodeRawJapanese(value) : value, raw });
    block.offsets.push(offset);
    if (line.folding === "bad") report(block, "BAD_FOLDING", raw, offset, name);
    if (line.naming === "spaced") report(block, "BAD_FIELD_NAME", raw, offset, name);
    if (!isUtf8) report(block, "NOT_UTF8", raw, offset, name);
  }
  return block;
}

/** The first Content-Type among the lines of `text`. */
export function contentTypeIn(text: string, lines: FieldLine[]): ParameterizedValue | undefined {
  const line = lines.find(({ name }) => name.toLowerCase() === "content-type");
  return line && parseParameters(valueOfLine(line, text.slice(line.from, line.to)));
}

/** Decodes a line as UTF-8, or in the charset of the message's body, or in the fallback. */
function lineDecoder(
  text: string,
  lines: FieldLine[],
  { fallback }: HeaderSettings,
): (written: string) => { raw: string; isUtf8: boolean } {
  const charset = fallback ? undefined : contentTypeIn(text, lines)?.params.charset;
  const stated = charset === undefined ? undefined : findCharset(charset);
  return (written) => {
    const bytes = fromByteString(written);
    const utf8 = decodeUtf8(bytes);
    if (utf8 !== undefined) return { raw: utf8, isUtf8: true };
    const own = stated?.decode(bytes);
    // A charset such as UTF-16 would garble even the name.
    const fits = own?.text.startsWith(written.slice(0, written.search(EIGHT_BIT)));
    const raw = own && fits && !own.isLossy ? own.text : fallback?.decode(bytes).text;
    return { raw: raw ?? decodeWindows1252(bytes), isUtf8: false };
  };
}

function report(
  block: HeaderBlock,
  code: keyof typeof FAULTS,
  text: string,
  offset: number,
  field?: string,
): void {
  block.problems.push({ code, message: FAULTS[code], text, ...(field && { field }), offset });
}

/** Looks at ever more of the input until it holds the whole block or passes the limit. */
export function findLines(units: Units, limit: number): FieldLines & { text: string } {
  // Past the limit there is room for the blank line, and to see that it is whole.
  const most = Math.min(units.length, limit + 4 * LONGEST_NEWLINE);
  for (let window = FIRST_WINDOW; ; window *= 8) {
    const text = units.prefix(Math.min(window, most));
    const { lines, end, next, bodyLine, seen } = splitFieldLines(text);
    const isWhole = seen + LONGEST_NEWLINE <= text.length || text.length >= units.length;
    if (end > limit || (!isWhole && window >= most)) {
      throw limitExceeded("maxHeaderBytes", limit, limit * units.bytesPerUnit);
    }
    if (isWhole) return { text, lines, end, next, bodyLine, seen };
  }
}

export function toUnits(input: string | Uint8Array): Units {
  if (typeof input === "string") {
    const prefix = (length: number): string => input.slice(0, length);
    return { length: input.length, bytesPerUnit: 1, prefix, areBytes: false };
  }
  if (!ArrayBuffer.isView(input)) {
    const message = `A message must be a string or a Uint8Array, not ${quote(input)}`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const bytes = plainView(input);
  const utf16 = detectUtf16(bytes);
  if (!utf16) {
    const prefix = (length: number): string => toByteString(bytes.subarray(0, length));
    return { length: bytes.length, bytesPerUnit: 1, prefix, areBytes: true };
  }
  const decoder = new TextDecoder(utf16, { ignoreBOM: true });
  const prefix = (length: number): string => decoder.decode(bytes.subarray(0, length * 2));
  return { length: bytes.length >> 1, bytesPerUnit: 2, prefix, areBytes: false };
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
