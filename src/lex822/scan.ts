// Where tokens and white space end. Nothing here moves the stream or makes a string.

import type { CharStream } from "./char-stream.js";
import {
  type CharClass,
  charClass,
  CR,
  DELETE,
  END,
  isBlank,
  isIn,
  isNewline,
  LF,
  SPACE,
} from "./characters.js";
import { RFC_822_ATOM } from "./specials.js";
import type { TokenError, TokenType } from "./token.js";

/** A token by its place alone, for a caller that cuts its own text. */
interface TokenSpan {
  type: TokenType;
  to: number;
  error: TokenError | undefined;
}

const QUOTE = 0x22;
const OPEN_COMMENT = 0x28;
const CLOSE_COMMENT = 0x29;
const OPEN_LITERAL = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LITERAL = 0x5d;

const PLAIN_WHEN_ENCLOSED = /* @__PURE__ */ charClass((_, char) => !'"()[]\\\r\n'.includes(char));

/** Finds the token that starts at `from`, where there is no white space. */
export function scanToken(
  stream: CharStream,
  from: number,
  atom: CharClass = RFC_822_ATOM,
): TokenSpan {
  const code = stream.codeAt(from);
  let type: TokenType = "special";
  let to = from + 1;
  let error: TokenError | undefined;
  if (isIn(atom, code)) {
    type = "atom";
    to = stream.runEnd(atom, to);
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
