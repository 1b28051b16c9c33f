// The lexer's calls, which cut a header field into its name, its text or its tokens.

import { checkOptions } from "../document/arguments.js";
import { refusal } from "../document/error.js";
import type { CharStream } from "./char-stream.js";
import {
  afterColon,
  atomClass,
  fieldNameEnd,
  isBlank,
  scanToken,
  whiteSpaceEnd,
  type TokenError,
  type TokenType,
} from "./scan.js";

/** A token and the white space around it. `leading + token + whiteSpace` is all that was read. */
export interface TokenText {
  /** The token as written, with any quotes, brackets and backslashes. */
  token: string;
  /** The blanks, folds and comments after the token. */
  whiteSpace: string;
  /** The same before the token, which only a field's first token has. */
  leading: string;
}

/** A token's `type`. Test it for `"error"`, and the compiler knows that `error` is there. */
export type TokenKind =
  | {
      /** The kind of token. */
      type: Exclude<TokenType, "error">;
      /** The lexer never sets this here. */
      error?: TokenError;
    }
  | {
      /** The kind of token. */
      type: "error";
      /** What is wrong. */
      error: TokenError;
    };

/** A token, with the white space around it and its position. */
export type LexedToken = TokenKind &
  TokenText & {
    /** Where `token` starts, in the stream's positions. */
    from: number;
    /** Where `token` ends, and `whiteSpace` starts. */
    to: number;
  };

/** How to cut tokens. It may differ from one call to the next. */
export interface LexOptions {
  /**
   * The characters that are tokens by themselves, in place of `<>@,;:\.`: printable ASCII, such as
   * {@link MIME_SPECIALS}. Quotes, parentheses and square brackets always keep their meaning.
   */
  specials?: string | undefined;
}

/**
 * Takes the next token of a structured field, with the white space and comments around it. No
 * input makes it throw and, before the end, it always advances. In a quoted string, a comment or a
 * domain literal, a backslash quotes the next character, but not half of a CRLF.
 */
export function lexToken(stream: CharStream, options?: LexOptions): LexedToken {
  if (options !== undefined) checkOptions(options);
  const atom = atomClass(options?.specials);
  const leading = skipWhiteSpace(stream);
  const from = stream.tell();
  const { type, to, error } = scanToken(stream, from, atom);
  const token = stream.takeTo(to);
  const whiteSpace = type === "eol" ? "" : skipWhiteSpace(stream);
  return type === "error"
    ? { type, token, whiteSpace, leading, error: error!, from, to }
    : { type, token, whiteSpace, leading, from, to };
}

/** What {@link lexToken} would give, with the stream left where it is. */
export function peekToken(stream: CharStream, options?: LexOptions): LexedToken {
  const position = stream.tell();
  const token = lexToken(stream, options);
  stream.seek(position);
  return token;
}

/**
 * Takes any blanks, folds and comments, and returns them as written. It stops at a comment that is
 * not closed, which is an `error` token, and at the newline that ends the field.
 */
export function skipWhiteSpace(stream: CharStream): string {
  return stream.takeTo(whiteSpaceEnd(stream, stream.tell()));
}

/** The result of `lexFieldName`. */
export interface FieldName {
  /** The name as written; `""` when there is none. */
  name: string;
  /** Whether a name and its colon were there. */
  ok: boolean;
}

/**
 * Takes a field's name, any blanks after it and the colon. When there is no such thing, `ok` is
 * false and the stream has not moved.
 */
export function lexFieldName(stream: CharStream): FieldName {
  const from = stream.tell();
  const to = fieldNameEnd(stream, from);
  const valueFrom = afterColon(stream, from, to);
  if (valueFrom === from) return { name: "", ok: false };
  const name = stream.takeTo(to);
  stream.seek(valueFrom);
  return { name, ok: true };
}

/**
 * Returns the text up to a newline that no blank follows, as written, folds included. Takes that
 * newline too. At the end of the stream the text is `""`.
 */
export function lexText(stream: CharStream): string {
  let to;
  let next = stream.tell();
  do {
    to = stream.lineEnd(next);
    next = stream.afterNewline(to);
  } while (isBlank(stream.codeAt(next)));
  const text = stream.takeTo(to);
  stream.seek(next);
  return text;
}

const FOLD = /(?:\r\n?|\n)(?=[ \t])/g;
const OPENERS = '"[(';
const CLOSERS = '"])';

/**
 * What a quoted string, a domain literal or a comment says: its text without the quotes or
 * brackets, the backslashes that quote, and the newlines of its folds. One that is not closed
 * loses its opener alone. Any other token comes back as it is.
 */
export function unquote(token: string): string {
  if (typeof token !== "string") {
    throw refusal("unquote takes a token's text, such as lexToken(stream).token", token);
  }
  const closer = CLOSERS[OPENERS.indexOf(token[0])] as string | undefined;
  if (closer === undefined) return token;
  if (!/[\\\r\n]/.test(token)) return token.slice(1, token.endsWith(closer) ? -1 : undefined);
  // With its folds gone, a backslash before one quotes the blank.
  const inside = token.slice(1).replace(FOLD, "");
  return inside.replace(
    /\\([^]?)|[\])"]$/g,
    (found, quoted?: string) => quoted ?? (found === closer ? "" : found),
  );
}
