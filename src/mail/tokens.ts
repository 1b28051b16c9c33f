// The tokens of one field's value, in the form that the grammars share, and ways to join them.

import { limitExceeded } from "../document/limits.js";
import { CharStream } from "../lex822/char-stream.js";
import { unquote } from "../lex822/lexer.js";
import { scanToken, whiteSpaceEnd, type CharClass, type TokenType } from "../lex822/scan.js";
import { trimBlanks, unfold } from "./lines.js";
import { findEncodedWords } from "./mime/encoded-words.js";
import type { Report } from "./problem.js";

/**
 * An `atom` may have dots inside it. A special stands for itself. `stray` is a character that has no
 * place in any field.
 */
type Kind = "atom" | "quoted" | "literal" | "stray" | Special;
type Special = "<" | ">" | "@" | "," | ";" | ":" | "." | "=";

/** A token of one field's value, as the grammars want it. */
export interface FieldToken {
  kind: Kind;
  text: string;
  /** The blanks and comments on each side. */
  before: string;
  after: string;
}

interface Grammar {
  /** The characters of an atom. The others are specials. */
  atom?: CharClass;
  /** Gives a text of the same length, in which more is hidden from the lexer. */
  hide?: (text: string) => string;
}

/** A token takes some hundred bytes. No field within the default `maxHeaderBytes` has more. */
const MAX_TOKENS = 1 << 20;
const MAX_LENGTH = 1 << 22;
// Hiding an opener costs a pass over the value, so only this many are hidden one at a time.
const SINGLE_REPAIRS = 8;
// The lexer makes a token of its own of this.
const HIDDEN_OPENER = "\0";
const SEPARATORS = /[()<>@,;:[\]"\\]/g;
// An encoded word that meets a separator or a `?` before its end.
const SUSPECT_WORD = /\?[bq]\?[^?()<>@,;:[\]"\\]*(?:[()<>@,;:[\]"\\]|\?(?!=))/i;

/**
 * Unfolds a value and lexes all of it.
 *
 * The lexer would lose the rest of a field to a quote or bracket that is never closed, and would
 * split an encoded word at a comma. So it reads a copy in which such characters are hidden, and
 * each token's text comes from the same place in the real value.
 */
export function tokenize(
  value: string,
  report: Report,
  { atom, hide }: Grammar = {},
): FieldToken[] {
  const text = unfoldStructured(value);
  let shown = hideSeparatorsInWords(hide?.(text) ?? text);
  let stream = new CharStream(shown);
  const tokens: FieldToken[] = [];
  let last: FieldToken | undefined;
  let lastEnd = 0;
  let repairs = 0;

  for (let from = whiteSpaceEnd(stream, 0); from < text.length;) {
    const { type, to } = scanToken(stream, from, atom, true);
    if (type === "eol") {
      from = whiteSpaceEnd(stream, to);
      continue;
    }
    const first = type === "atom" ? "" : shown[from];
    if (type === "error" && '"(['.includes(first)) {
      const rest = shown.slice(from);
      const hidden =
        ++repairs > SINGLE_REPAIRS
          ? rest.replaceAll(first, HIDDEN_OPENER)
          : HIDDEN_OPENER + rest.slice(1);
      shown = shown.slice(0, from) + hidden;
      stream = new CharStream(shown);
      continue;
    }

    const before = from === lastEnd ? "" : text.slice(lastEnd, from);
    if (last) last.after = before;
    const written = type === "special" ? first : text.slice(from, to);
    last = { kind: kindOf(type, first), text: written, before, after: "" };
    if (tokens.push(last) > MAX_TOKENS) throw limitExceeded("on the tokens of a field", MAX_TOKENS);
    lastEnd = to;
    from = whiteSpaceEnd(stream, to);
    if (last.kind === "stray") {
      report("BAD_TOKEN", "A character is unmatched or not allowed here", written);
    }
  }
  if (last && lastEnd < text.length) last.after = text.slice(lastEnd);
  return tokens;
}

function kindOf(type: TokenType, first: string): Kind {
  if (type === "atom") return "atom";
  if (type === "quotedString") return "quoted";
  if (type === "domainLiteral") return "literal";
  return type === "error" || first === "\\" ? "stray" : (first as Special);
}

function hideSeparatorsInWords(text: string): string {
  if (!text.includes("=?") || !SUSPECT_WORD.test(text)) return text;
  let shown = "";
  for (const { from, to, payload } of findEncodedWords(text)) {
    // With a blank inside, it may be an unclosed word that has swallowed real addresses.
    if (payload.includes(" ")) continue;
    shown += text.slice(shown.length, from) + text.slice(from, to).replace(SEPARATORS, "x");
  }
  return shown + text.slice(shown.length);
}

export function isWord(token: FieldToken | undefined): boolean {
  return token?.kind === "atom" || token?.kind === "quoted" || token?.kind === "literal";
}

/** Whether the tokens are one or more words with a dot between each two. */
export function isDotted(tokens: FieldToken[], from = 0, to = tokens.length): boolean {
  for (let index = from; index < to && isWord(tokens[index]); index += 2) {
    if (index + 1 === to) return true;
    if (tokens[index + 1].kind !== ".") break;
  }
  return false;
}

/** The index of the `>` that closes the `<` at `open`, unless another `<` comes first. */
export function closingBracket(tokens: FieldToken[], open: number): number | undefined {
  for (let index = open + 1; index < tokens.length && tokens[index].kind !== "<"; index++) {
    if (tokens[index].kind === ">") return index;
  }
  return undefined;
}

/** The tokens exactly as written, with the blanks and comments between them. */
export function asWritten(tokens: FieldToken[]): string {
  let text = "";
  for (const token of tokens) text += text === "" ? token.text : token.before + token.text;
  return text;
}

/** The tokens with nothing between them. */
export function joinTight(tokens: FieldToken[], from = 0, to = tokens.length): string {
  let text = "";
  for (let index = from; index < to; index++) text += tokens[index].text;
  return text;
}

/** The tokens with one space wherever there were blanks or comments. */
export function joinSpaced(tokens: FieldToken[]): string {
  let text = "";
  for (const token of tokens) text += text === "" || !token.before ? token.text : ` ${token.text}`;
  return text;
}

/** What a token says: a quoted string loses its quotes and backslashes. */
export function textOf({ kind, text }: FieldToken): string {
  return kind === "quoted" ? unquote(text) : text;
}

/** The text inside each outermost comment of a token's `before` or `after`. */
export function commentsIn(whiteSpace: string): string[] {
  const comments: string[] = [];
  for (let from = whiteSpace.indexOf("("); from >= 0;) {
    const { to } = scanToken(new CharStream(whiteSpace), from);
    comments.push(trimBlanks(unquote(whiteSpace.slice(from, to))));
    from = whiteSpace.indexOf("(", to);
  }
  return comments;
}

/** Unfolds a value that is to be taken apart, which takes many times its size. */
export function unfoldStructured(value: string): string {
  const text = unfold(value);
  if (text.length <= MAX_LENGTH) return text;
  throw limitExceeded("on the characters of a structured field", MAX_LENGTH);
}
