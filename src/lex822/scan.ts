// Scanning: where tokens and white space end. Nothing here moves the stream or makes a string.

import { wrongValue } from "../document/error.js";
import type { CharStream } from "./char-stream.js";

// The character codes that mail syntax cares about, and fast sets of characters.

export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
const DELETE = 0x7f;

/** What `CharStream.codeAt` gives past the end. */
export const END = -1;

/** A set of characters. Its last entry stands for all those above 127. */
export type CharClass = Uint8Array;

const NOT_ASCII = 0x80;

export function charClass(has: (code: number, char: string) => boolean): CharClass {
  return Uint8Array.from({ length: NOT_ASCII + 1 }, (_, code) =>
    Number(has(code, String.fromCharCode(code))),
  );
}

export function isIn(chars: CharClass, code: number): boolean {
  return code >= 0 && chars[code < NOT_ASCII ? code : NOT_ASCII] === 1;
}

// The tests below run for each character. V8 reads an exported constant from memory each time, so
// they spell out their codes.

/** A space or a tab. */
export function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09;
}

/** LF or CR. */
export function isNewline(code: number): boolean {
  return code === 0x0a || code === 0x0d;
}

/**
 * The length of the newline that starts with these codes: CRLF, LF or a bare CR. Given a third
 * code, it also takes CR CR LF for one, which is what converting to CRLF twice leaves.
 */
export function newlineLength(first: number, second: number, third = END): number {
  if (first !== CR) return first === LF ? 1 : 0;
  if (second === LF) return 2;
  return second === CR && third === LF ? 3 : 1;
}

/** The kinds of token. `eol` is the newline that ends a field, or the end of the input. */
export type TokenType = "atom" | "special" | "quotedString" | "domainLiteral" | "eol" | "error";

/**
 * What is wrong with an `error` token.
 *
 * - `badCharacter`: a control character outside any quoted string, comment or domain literal.
 * - `badFolding`: one of those three is still open at a newline that no blank follows.
 * - `badNesting`: one is still open at the end of the input, a domain literal holds a `[`, or a
 *   `)` or `]` closes nothing.
 */
export type TokenError = "badCharacter" | "badFolding" | "badNesting";

export const RFC_822_SPECIALS = "<>@,;:\\.";

/** The specials of RFC 2045, for fields such as Content-Type: `/`, `?` and `=` are, `.` is not. */
export const MIME_SPECIALS: string = "<>@,;:\\/?=";

/** These open and close quoted strings, comments and domain literals, whatever the specials are. */
export const DELIMITERS = '"()[]';

const RFC_822_ATOM = /* @__PURE__ */ atomWithout(RFC_822_SPECIALS);

const MAX_KEPT_CLASSES = 64;
const atomClasses = /* @__PURE__ */ new Map<string, CharClass>();

/** The characters of an atom, when these are the specials. */
export function atomClass(specials: string | undefined): CharClass {
  if (specials === undefined) return RFC_822_ATOM;
  let atom = atomClasses.get(specials);
  if (atom) return atom;
  if (typeof specials !== "string" || /[^!-~]/.test(specials)) {
    throw wrongValue("specials", specials, "a string of printable ASCII, with no blank");
  }
  if (atomClasses.size === MAX_KEPT_CLASSES) atomClasses.clear();
  atomClasses.set(specials, (atom = atomWithout(specials)));
  return atom;
}

function atomWithout(specials: string): CharClass {
  const barred = specials + DELIMITERS;
  return charClass((code, char) => code > SPACE && code !== DELETE && !barred.includes(char));
}

/** A token by its place alone, for a caller that cuts its own text. */
interface TokenSpan {
  type: TokenType;
  to: number;
  error: TokenError | undefined;
}

const QUOTE = 0x22;
const OPEN_COMMENT = 0x28;
const CLOSE_COMMENT = 0x29;
const DOT = 0x2e;
const OPEN_LITERAL = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LITERAL = 0x5d;

const COLON = 0x3a;
const NAME = /* @__PURE__ */ charClass((code) => code > SPACE && code < DELETE && code !== COLON);
const PLAIN_WHEN_ENCLOSED = /* @__PURE__ */ charClass((_, char) => !'"()[]\\\r\n'.includes(char));

/**
 * Finds the token that starts at `from`, where there is no white space. With `joinsDots`, an atom
 * is the dot-atom of RFC 5322, so that `example.org` is one token and not three.
 */
export function scanToken(
  stream: CharStream,
  from: number,
  atom = RFC_822_ATOM,
  joinsDots = false,
): TokenSpan {
  const code = stream.codeAt(from);
  let type: TokenType = "special";
  let to = from + 1;
  let error: TokenError | undefined;
  if (isIn(atom, code)) {
    type = "atom";
    to = stream.runEnd(atom, to);
    while (joinsDots && stream.codeAt(to) === DOT && isIn(atom, stream.codeAt(to + 1))) {
      to = stream.runEnd(atom, to + 2);
    }
  } else if (code === END || isNewline(code)) {
    type = "eol";
    to = stream.afterNewline(from);
  } else if (code === QUOTE || code === OPEN_LITERAL || code === OPEN_COMMENT) {
    // A comment gets here only when it is not closed: a whole one is white space.
    type = code === QUOTE ? "quotedString" : "domainLiteral";
    ({ to, error } = scanEnclosed(stream, from));
  } else if (code === CLOSE_COMMENT || code === CLOSE_LITERAL) {
    error = "badNesting";
  } else if (code < SPACE || code === DELETE) {
    error = "badCharacter";
  }
  return { type: error ? "error" : type, to, error };
}

/** The position after the characters that a field's name may have. */
export function fieldNameEnd(stream: CharStream, from: number): number {
  return stream.runEnd(NAME, from);
}

/** The position after the colon that follows a name and any blanks; `from` if there is none. */
export function afterColon(stream: CharStream, from: number, nameTo: number): number {
  let colon = nameTo;
  while (isBlank(stream.codeAt(colon))) colon++;
  return nameTo > from && stream.codeAt(colon) === COLON ? colon + 1 : from;
}

/** The position after any blanks, folds and whole comments at `from`. */
export function whiteSpaceEnd(stream: CharStream, from: number): number {
  let position = from;
  for (;;) {
    const code = stream.codeAt(position);
    if (code > OPEN_COMMENT) {
      break;
    } else if (isBlank(code)) {
      position++;
    } else if (code === OPEN_COMMENT) {
      const comment = scanEnclosed(stream, position);
      if (comment.error) break;
      position = comment.to;
    } else if (isNewline(code) && isBlank(stream.codeAt(stream.afterNewline(position)))) {
      position = stream.afterNewline(position);
    } else {
      break;
    }
  }
  return position;
}

/** Finds the end of the quoted string, comment or domain literal that opens at `from`. */
function scanEnclosed(stream: CharStream, from: number): { to: number; error?: TokenError } {
  const open = stream.codeAt(from);
  const close = open === QUOTE ? QUOTE : open === OPEN_COMMENT ? CLOSE_COMMENT : CLOSE_LITERAL;
  let depth = 1;
  let position = from + 1;
  for (;;) {
    const code = stream.codeAt(position);
    if (code === END) return { to: position, error: "badNesting" };
    if (isNewline(code)) {
      const next = stream.afterNewline(position);
      if (!isBlank(stream.codeAt(next))) return { to: position, error: "badFolding" };
      position = next;
    } else if (code === BACKSLASH) {
      // A backslash quotes any one character, but not half of a CRLF.
      const next = stream.codeAt(position + 1);
      const quotes = next !== END && !(next === CR && stream.codeAt(position + 2) === LF);
      position += quotes ? 2 : 1;
    } else if (code === close) {
      position++;
      if (--depth === 0) return { to: position };
    } else if (code === open) {
      if (open === OPEN_LITERAL) return { to: position, error: "badNesting" };
      depth++;
      position++;
    } else {
      position = stream.runEnd(PLAIN_WHEN_ENCLOSED, position + 1);
    }
  }
}
