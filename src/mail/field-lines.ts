import { CharStream } from "../lex822/char-stream.js";
import { DELETE, isNewline, SPACE } from "../lex822/characters.js";
import { lexFieldName, lexText } from "../lex822/field.js";
import { readFromLine, readStamp } from "./mailboxes/separators.js";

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
  hasSpacedName: boolean;
}

export interface FieldLines {
  lines: FieldLine[];
  /** Where the blank line starts, or the text ends. */
  end: number;
  /** After the blank line; `end` when there is none. */
  next: number;
}

// White space, and a byte-order mark as a character or as the bytes of UTF-8.
const FILLER = /(?:[ \t\r\n\ufeff]|\xef\xbb\xbf){0,1024}/y;
// RFC 733 allows names such as `Forwarded to`.
const SPACED_NAME = /^([a-z][\w-]{0,40}(?: [\w-]{1,40}){1,2}) ?:(?=\s|$)/i;
const ITS_LINE =
  /(?<From>[\w.%$-]{1,20}@[\w-]{1,20}(?: \([^()\r\n]{1,60}\))?) (?<Date>\d\d\/\d\d\/\d\d \d\d:\d\d:\d\d)(?: +Re:(?<Subject>[^\r\n]*))? *(?![^\r\n])/dy;
const RECIPIENTS = /^(?:to|cc|bcc)$/i;

/** The position after any white space and byte-order marks at `from`. */
export function skipFiller(text: string, from: number): number {
  const first = text.charCodeAt(from);
  if (first > SPACE && first < DELETE) return from;
  for (let position = from; ; position = FILLER.lastIndex) {
    FILLER.lastIndex = position;
    FILLER.test(text);
    if (FILLER.lastIndex === position) return position;
  }
}

/** Cuts the header block at the start of `text` into lines, passing over what may precede it. */
export function splitFieldLines(text: string): FieldLines {
  const stream = new CharStream(text);
  stream.seek(firstFieldPosition(text));
  const lines = takeItsLine(stream, text);
  const isIts = lines.length > 0;
  while (!stream.atEnd && !isNewline(stream.codeAt(stream.tell()))) {
    const from = stream.tell();
    const field = lexFieldName(stream);
    let { name } = field;
    let valueFrom = stream.tell();
    // With an ITS line there may be no blank line: the body follows the recipients.
    if (isIts && !RECIPIENTS.test(name)) return { lines, end: from, next: from };
    const firstLineEnd = stream.lineEnd(valueFrom);
    const rest = lexText(stream);
    const to = valueFrom + rest.length;
    if (name === "") {
      const spaced = SPACED_NAME.exec(rest);
      if (!spaced && continueField(text, lines.at(-1), from, to)) continue;
      name = spaced?.[1] ?? "";
      valueFrom += spaced?.[0].length ?? 0;
    }
    lines.push({
      name,
      from,
      valueFrom,
      to,
      folding: to > firstLineEnd ? "folded" : "none",
      hasSpacedName: !field.ok,
    });
  }
  return { lines, end: stream.tell(), next: stream.afterNewline(stream.tell()) };
}

/** ITS put a local message's author, date and subject on one line, with no field names. */
function takeItsLine(stream: CharStream, text: string): FieldLine[] {
  ITS_LINE.lastIndex = stream.tell();
  const places = ITS_LINE.exec(text)?.indices?.groups;
  if (!places) return [];
  stream.seek(stream.afterNewline(ITS_LINE.lastIndex));
  return Object.entries(places)
    .filter(([, place]) => place !== undefined)
    .map(([name, [from, to]]) => ({
      name,
      from,
      valueFrom: from,
      to,
      folding: "none",
      hasSpacedName: false,
    }));
}

function firstFieldPosition(text: string): number {
  const from = skipFiller(text, 0);
  const rest = text.slice(from);
  const separator = readFromLine(rest) ?? readStamp(rest);
  return separator ? skipFiller(text, from + separator.length) : from;
}

/** Adds an unindented line to the field before it, if that field is plainly unfinished. */
function continueField(
  text: string,
  field: FieldLine | undefined,
  from: number,
  to: number,
): boolean {
  if (!field?.name) return false;
  // The obsolete syntax lets a backslash in a quoted string quote a bare CR or LF.
  const quotesNewline =
    text[field.to - 1] === "\\" && from === field.to + 1 && text.slice(from, to).includes('"');
  if (!quotesNewline) {
    let last = field.to - 1;
    while (text[last] === " ") last--;
    if (text[last] !== "," || !RECIPIENTS.test(field.name)) return false;
  }
  if (field.folding !== "bad") field.folding = quotesNewline ? "folded" : "bad";
  field.to = to;
  return true;
}
