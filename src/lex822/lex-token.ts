import { checkOptions } from "../document/arguments.js";
import type { CharStream } from "./char-stream.js";
import { scanToken, whiteSpaceEnd } from "./scan.js";
import { atomClass } from "./specials.js";
import type { LexedToken } from "./token.js";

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
export function lexToken(stream: CharStream, options?: LexOptions): LexedToken;
/** @hidden So that `streams.map(lexToken)` compiles. */
export function lexToken(stream: CharStream): LexedToken;
export function lexToken(stream: CharStream, options?: LexOptions | number): LexedToken {
  if (options !== undefined && typeof options !== "number") checkOptions(options);
  const atom = atomClass((options as LexOptions | undefined)?.specials);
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
