// A generator of structured fields, each with its tokens.

import fc, { type Arbitrary } from "fast-check";
import { checkOptions } from "../document/arguments.js";
import type { LexedToken, LexOptions } from "../lex822/lexer.js";
import { atomClass, DELIMITERS, isIn, RFC_822_SPECIALS, type TokenType } from "../lex822/scan.js";
import { printable } from "./characters.js";
import { combine, mostly } from "./choices.js";

/** The body of a structured field, and what it lexes to. */
export interface TokensSample {
  /** With no name before it and no newline after it. */
  text: string;
  /** What `lexToken` gives until the stream is at its end: at least one, and no `error` or `eol`. */
  tokens: LexedToken[];
}

type Word = [type: Exclude<TokenType, "error" | "eol">, token: string];

const MAX_COMMENT_DEPTH = 3;

/**
 * Atoms, specials, quoted strings and domain literals, with blanks, folds and nested comments
 * between them. The tokens come from the choices made, not from the lexer. It shrinks to one atom.
 */
export function tokensArbitrary(options: LexOptions = {}): Arbitrary<TokensSample> {
  checkOptions(options);
  const atomCharacters = atomClass(options.specials);
  const specials = [...(options.specials ?? RFC_822_SPECIALS)].filter(
    (it) => !DELIMITERS.includes(it),
  );
  const beyondAscii = fc.constantFrom(..."é日😀");
  const fitsAtom = (char: string): boolean =>
    char > "~" || isIn(atomCharacters, char.charCodeAt(0));
  const atomCharacter = mostly(printable, 15, beyondAscii).filter(fitsAtom);

  const fold = fc.constantFrom("\r\n ", "\r\n\t", "\n ", "\n\t");
  const awkward = fc.constantFrom(...DELIMITERS, "\\", " ", "\t", ...specials);
  const character = mostly(printable, 3, awkward, awkward, beyondAscii);
  const enclosed = (pair: string, ...nested: Arbitrary<string>[]): Arbitrary<string> => {
    const bare = character.map((char) => (`${pair}\\`.includes(char) ? `\\${char}` : char));
    const quoted = character.map((char) => `\\${char}`);
    return joined(mostly(bare, 8, quoted, fold, ...nested), 0).map(
      (text) => pair[0] + text + pair[1],
    );
  };
  const comment = (depth: number): Arbitrary<string> =>
    depth === 1 ? enclosed("()") : enclosed("()", comment(depth - 1));
  const gap = mostly(fc.constantFrom(" ", "\t"), 2, fold, comment(MAX_COMMENT_DEPTH));
  const whiteSpace = mostly(fc.constant(""), 1, joined(gap, 1, 3));

  const wordOf = (type: Word[0], token: Arbitrary<string>): Arbitrary<Word> =>
    token.map((text) => [type, text]);
  const special = specials.length > 0 ? [wordOf("special", fc.constantFrom(...specials))] : [];
  const word = mostly(
    wordOf("atom", joined(atomCharacter, 1)),
    3,
    ...special,
    ...special,
    wordOf("quotedString", enclosed('""')),
    wordOf("domainLiteral", enclosed("[]")),
  );
  return combine([whiteSpace, fc.array(fc.tuple(word, whiteSpace), { minLength: 1 })], spell);
}

function joined(part: Arbitrary<string>, minLength: number, maxLength = 8): Arbitrary<string> {
  return fc.array(part, { minLength, maxLength }).map((parts) => parts.join(""));
}

function spell(leading: string, words: [Word, whiteSpace: string][]): TokensSample {
  let text = leading;
  const tokens = words.map(([[type, token], chosen], index): LexedToken => {
    const touchesAtom = type === "atom" && words[index + 1]?.[0][0] === "atom";
    const whiteSpace = chosen || (touchesAtom ? " " : "");
    const [from, to] = [text.length, text.length + token.length];
    text += token + whiteSpace;
    return { type, token, whiteSpace, leading: index === 0 ? leading : "", from, to };
  });
  return { text, tokens };
}
