import { quote, TiogaError } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { isBlank, isNewline } from "../lex822/characters.js";

/** CR CR LF is what a second conversion to CRLF leaves. */
export const NEWLINES = /\r{0,2}\n|\r/g;
const NEWLINE_FIRST = /^(?:\r{0,2}\n|\r)/;
const FOLD = /(?:\r{0,2}\n|\r)(?=[ \t])/g;

const MAX_VALUE_LENGTH = 1 << 24;

/** Every parser of a single value starts here, so this is where a missing or huge one is caught. */
export function checkValue(text: string): string {
  if (typeof text === "string") {
    if (text.length <= MAX_VALUE_LENGTH) return text;
    throw limitExceeded("on the characters of a field", MAX_VALUE_LENGTH);
  }
  throw new TiogaError("BAD_ARGUMENT", `A field's value must be a string, not ${quote(text)}`);
}

/** Removes each newline that a blank follows. The blank stays. */
export function unfold(text: string): string {
  return checkValue(text).includes("\n") || text.includes("\r") ? text.replace(FOLD, "") : text;
}

/** Unlike `trim`, this leaves Unicode's other spaces, which are text. */
export function trimBlanks(text: string): string {
  const from = skipBlanks(text, 0, text.length);
  let to = text.length;
  while (from < to && isBlank(text.charCodeAt(to - 1))) to--;
  return text.slice(from, to);
}

export function skipBlanks(text: string, from: number, to: number): number {
  let position = from;
  while (position < to && isBlank(text.charCodeAt(position))) position++;
  return position;
}

/** The position of the first newline at or after `from`, or of the end. */
export function endOfLine(text: string, from: number): number {
  let to = from;
  while (to < text.length && !isNewline(text.charCodeAt(to))) to++;
  return to;
}

/** The newline that starts at `at`, or `""`. */
export function newlineAt(text: string, at: number): string {
  return NEWLINE_FIRST.exec(text.slice(at, at + 3))?.[0] ?? "";
}
