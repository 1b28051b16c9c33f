import { quote, TiogaError } from "../document/error.js";
import { isBlank } from "../lex822/characters.js";

/** CR CR LF is what a second conversion to CRLF leaves. */
export const NEWLINES = /\r{0,2}\n|\r/g;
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
