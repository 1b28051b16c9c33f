// Lines and folds, in strings and in bytes. A newline is CRLF, LF or a bare CR, or the CR CR LF
// that a second conversion to CRLF leaves.

import { refusal } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { isBlank, newlineLength } from "../lex822/scan.js";

export const NEWLINES = /\r{0,2}\n|\r/g;
const FOLD = /(?:\r{0,2}\n|\r)(?=[ \t])/g;

const MAX_VALUE_LENGTH = 1 << 24;

/** Every parser of a single value starts here, so this is where a missing or huge one is caught. */
export function checkValue(text: string): string {
  if (typeof text === "string") {
    if (text.length <= MAX_VALUE_LENGTH) return text;
    throw limitExceeded("on the characters of a field", MAX_VALUE_LENGTH);
  }
  throw refusal("A field's value must be a string", text);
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

/** After the newline at `at`; `at` when there is none. */
export function afterNewline(bytes: Uint8Array, at: number): number {
  return at + newlineLength(bytes[at], bytes[at + 1], bytes[at + 2]);
}

/** Where the bytes from `from` to `to` end, without their last blanks. */
export function beforeBlanks(bytes: Uint8Array, from: number, to: number): number {
  let at = to;
  while (at > from && isBlank(bytes[at - 1])) at--;
  return at;
}

export function withLineFeeds(text: string): string {
  // Two plain searches are faster than one pattern.
  return text.includes("\r") ? text.replaceAll("\r\n", "\n").replaceAll("\r", "\n") : text;
}

export function endsWithBlankLine(text: string): boolean {
  return /(?:\n\r?\n|\r\r)$/.test(text.slice(-3));
}
