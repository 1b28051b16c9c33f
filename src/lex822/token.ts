import type { CharStream } from "./char-stream.js";
import { CR, DELETE, END, isBlank, isNewline, LF, SPACE } from "./characters.js";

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

/** A token with the white space around it. `leading + token + whiteSpace` is all that was read. */
export interface Token {
  /** The kind of token. */
  type: TokenType;
  /** The token as written, with any quotes, brackets and backslashes. */
  token: string;
  /** The blanks, folds and comments after the token. */
  whiteSpace: string;
  /** The same before the token, which only a field's first token has. */
  leading: string;
  /** Present when `type` is `error`. */
  error?: TokenError;
}

const QUOTE = 0x22;
const OPEN_COMMENT = 0x28;
const CLOSE_COMMENT = 0x29;
const OPEN_LITERAL = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LITERAL = 0x5d;

const IS_SPECIAL = new Uint8Array(DELETE);
for (const special of '()<>@,;:\\".[]') IS_SPECIAL[special.charCodeAt(0)] = 1;

/**
 * Takes the next token of a structured field, with the white space and comments around it. It
 * never throws and, before the end, always advances.
 */
export function lexToken(stream: CharStream): Token {
  const leading = takeWhiteSpace(stream);
  const from = stream.tell();
  const code = stream.codeAt(from);
  if (code === END || isNewline(code)) {
    const token = stream.takeTo(stream.afterNewline(from));
    return { type: "eol", token, whiteSpace: "", leading };
  }

  let type: TokenType = "special";
  let to = from + 1;
  let error: TokenError | undefined;
  if (isAtomCharacter(code)) {
    type = "atom";
    while (isAtomCharacter(stream.codeAt(to))) to++;
  } else if (code === QUOTE || code === OPEN_LITERAL || code === OPEN_COMMENT) {
    // A comment gets here only when it is not closed: a whole one is white space.
    type = code === QUOTE ? "quotedString" : "domainLiteral";
    ({ to, error } = scanEnclosed(stream, from));
  } else if (code === CLOSE_COMMENT || code === CLOSE_LITERAL) {
    error = "badNesting";
  } else if (code < SPACE || code === DELETE) {
    error = "badCharacter";
  }

  const token = stream.takeTo(to);
  const whiteSpace = takeWhiteSpace(stream);
  if (error) return { type: "error", token, whiteSpace, leading, error };
  return { type, token, whiteSpace, leading };
}

function isAtomCharacter(code: number): boolean {
  return code > DELETE || (code > SPACE && code < DELETE && IS_SPECIAL[code] === 0);
}

function takeWhiteSpace(stream: CharStream): string {
  let position = stream.tell();
  for (;;) {
    const code = stream.codeAt(position);
    if (isBlank(code)) {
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
  return stream.takeTo(position);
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
      position++;
    }
  }
}
