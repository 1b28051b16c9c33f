// Lines of bytes. A newline is CRLF, LF or a bare CR, or the CR CR LF of a double conversion.

import { CR, isBlank, isNewline, LF } from "../../lex822/characters.js";

/** Where the next newline starts, or the bytes end. */
export function lineEnd(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && !isNewline(bytes[at])) at++;
  return at;
}

/** After the newline at `at`; `at` when there is none. */
export function afterNewline(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== CR) return bytes[at] === LF ? at + 1 : at;
  if (bytes[at + 1] === LF) return at + 2;
  return bytes[at + 1] === CR && bytes[at + 2] === LF ? at + 3 : at + 1;
}

/** Before the newline that ends at `at`; `at` when there is none. */
export function beforeNewline(bytes: Uint8Array, at: number): number {
  if (!isNewline(bytes[at - 1])) return at;
  return bytes[at - 1] === LF && bytes[at - 2] === CR ? at - 2 : at - 1;
}

/** Where the bytes from `from` to `to` end, without their last blanks. */
export function beforeBlanks(bytes: Uint8Array, from: number, to: number): number {
  let at = to;
  while (at > from && isBlank(bytes[at - 1])) at--;
  return at;
}

/** The last line that is not empty, without its newline. */
export function lastLineBefore(bytes: Uint8Array, at: number): { from: number; to: number } {
  let to = at;
  while (isNewline(bytes[to - 1])) to--;
  let from = to;
  while (from > 0 && !isNewline(bytes[from - 1])) from--;
  return { from, to };
}

export function isWhiteSpace(bytes: Uint8Array): boolean {
  return bytes.every((byte) => isBlank(byte) || isNewline(byte));
}

export function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}
