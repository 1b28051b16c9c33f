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

/** A token from the lexer, which knows where it stood. */
export type LexedToken = TokenKind &
  TokenText & {
    /** Where `token` starts, in the stream's positions. */
    from: number;
    /** Where `token` ends, and `whiteSpace` starts. */
    to: number;
  };

/** A token from the lexer, or one that a program made, which need have no position. */
export type Token =
  | LexedToken
  | (TokenKind &
      TokenText & {
        /** No position. */
        from?: undefined;
        /** No position. */
        to?: undefined;
      });
