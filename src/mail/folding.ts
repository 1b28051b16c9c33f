import { quote, TiogaError } from "../document/error.js";
import { isBlank, isNewline } from "../lex822/characters.js";

/** CR CR LF is what a second conversion to CRLF leaves. */
export const NEWLINES = /\r{0,2}\n|\r/g;
const NEWLINE_FIRST = /^(?:\r{0,2}\n|\r)/;
const FOLD = /(?:\r{0,2}\n|\r)(?=[ \t])/g;

/** Removes each newline that a blank follows. The blank stays. */
export function unfold(text: string): string {
  // Every parser of a single value starts here, so this is where a missing one is caught.
  if (typeof text !== "string") {
    throw new TiogaError("BAD_ARGUMENT", `A field's value must be a string, not ${quote(text)}`);
  }
  return text.includes("\n") || text.includes("\r") ? text.replace(FOLD, "") : text;
}

/** The text from `start` on. Unlike `trim`, this leaves Unicode's other spaces, which are text. */
export function trimBlanks(text: string, start = 0): string {
  let from = start;
  let to = text.length;
  while (from < to && isBlank(text.charCodeAt(from))) from++;
  while (from < to && isBlank(text.charCodeAt(to - 1))) to--;
  return text.slice(from, to);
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
