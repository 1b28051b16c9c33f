/**
 * The RFC 822 lexer of Cedar's Lex822 interface, and the character stream that it reads.
 *
 * @module tioga-io/lex822
 */
export { type CharProc, CharStream, type CharVerdict, getSequence } from "./char-stream.js";
export { lexFieldName, lexText, lexToken, peekToken, skipWhiteSpace, unquote } from "./lexer.js";
export type { FieldName, LexedToken, LexOptions, TokenKind, TokenText } from "./lexer.js";
export { MIME_SPECIALS, type TokenError, type TokenType } from "./scan.js";
