/**
 * The RFC 822 lexer of Cedar's Lex822 interface, and the character stream that it reads.
 *
 * @module tioga-io/lex822
 */
export { CharStream } from "./char-stream.js";
export { type FieldName, lexFieldName, lexText } from "./field.js";
export { type CharProc, type CharVerdict, getSequence } from "./get-sequence.js";
export { type LexOptions, lexToken, peekToken, skipWhiteSpace } from "./lex-token.js";
export { MIME_SPECIALS } from "./specials.js";
export type { LexedToken, Token, TokenError, TokenKind, TokenText, TokenType } from "./token.js";
export { unquote } from "./unquote.js";
