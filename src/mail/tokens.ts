import { CharStream } from "../lex822/char-stream.js";
import { lexToken } from "../lex822/token.js";
import { findEncodedWords } from "./encoded-words.js";
import { trimBlanks, unfold } from "./folding.js";
import type { Report } from "./problem.js";

/** A special stands for itself. `stray` is a character that has no place in any field. */
export type Kind =
  "atom" | "quoted" | "literal" | "stray" | "<" | ">" | "@" | "," | ";" | ":" | ".";

/** A token of one field's value, as the grammars want it. */
export interface FieldToken {
  kind: Kind;
  text: string;
  /** The blanks and comments on each side. */
  before: string;
  after: string;
}

// Hiding an opener costs a pass over the value, so only this many are hidden one at a time.
const SINGLE_REPAIRS = 8;
// The lexer makes a token of its own of this.
const HIDDEN_OPENER = "\0";
const SEPARATORS = /[()<>@,;:[\]]/g;
const QUOTED_PAIR = /\\([^])/g;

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
  hideMore?: (text: string) => string,
): FieldToken[] {
  const text = unfold(value);
  let shown = hideSeparatorsInWords(hideMore?.(text) ?? text);
  let isHiding = shown !== text;
  let stream = new CharStream(shown);
  const tokens: FieldToken[] = [];
  let last: FieldToken | undefined;
  let lastEnd = 0;
  let repairs = 0;

  while (!stream.atEnd) {
    const start = stream.tell();
    const { type, token, leading } = lexToken(stream);
    if (type === "eol") continue;
    const from = start + leading.length;
    const isUnclosed = type === "error" && '"(['.includes(token[0]);
    if (isUnclosed) {
      const rest = shown.slice(from);
      const hidden =
        ++repairs > SINGLE_REPAIRS
          ? rest.replaceAll(token[0], HIDDEN_OPENER)
          : HIDDEN_OPENER + rest.slice(1);
      shown = shown.slice(0, from) + hidden;
      isHiding = true;
      stream = new CharStream(shown);
      stream.seek(from);
      continue;
    }

    const before = text.slice(lastEnd, from);
    if (last) last.after = before;
    lastEnd = from + token.length;
    const written = isHiding ? text.slice(from, lastEnd) : token;
    last = { kind: kindOf(type, token), text: written, before, after: "" };
    tokens.push(last);
    if (last.kind === "stray") {
      report("BAD_TOKEN", "A character is unmatched or not allowed here", written);
    }
  }
  if (last) last.after = text.slice(lastEnd);
  return tokens;
}

function kindOf(type: string, token: string): Kind {
  if (type === "atom") return "atom";
  if (type === "quotedString") return "quoted";
  if (type === "domainLiteral") return "literal";
  return type === "error" || token === "\\" ? "stray" : (token as Kind);
}

function hideSeparatorsInWords(text: string): string {
  if (!text.includes("=?")) return text;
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
export function isDotted(tokens: FieldToken[]): boolean {
  if (tokens.length % 2 === 0) return false;
  return tokens.every((token, index) => (index % 2 === 0 ? isWord(token) : token.kind === "."));
}

/** The tokens exactly as written, with the blanks and comments between them. */
export function asWritten(tokens: FieldToken[]): string {
  let text = "";
  for (const token of tokens) text += text === "" ? token.text : token.before + token.text;
  return text;
}

/** The tokens with nothing between them. */
export function joinTight(tokens: FieldToken[]): string {
  let text = "";
  for (const token of tokens) text += token.text;
  return text;
}

/** The tokens with one space wherever there were blanks or comments. */
export function joinSpaced(
  tokens: FieldToken[],
  spell = (token: FieldToken): string => token.text,
): string {
  let text = "";
  for (const token of tokens)
    text += text === "" || !token.before ? spell(token) : ` ${spell(token)}`;
  return text;
}

/** What a token says: a quoted string loses its quotes and backslashes. */
export function unquote({ kind, text }: FieldToken): string {
  return kind === "quoted" ? unescapePairs(text.slice(1, -1)) : text;
}

/** The text inside each outermost comment of a token's `before` or `after`. */
export function commentsIn(whiteSpace: string): string[] {
  const comments: string[] = [];
  for (let i = 0, depth = 0, from = 0; i < whiteSpace.length; i++) {
    const char = whiteSpace[i];
    if (char === "\\") i++;
    else if (char === "(" && depth++ === 0) from = i + 1;
    else if (char === ")" && --depth === 0) {
      comments.push(trimBlanks(unescapePairs(whiteSpace.slice(from, i))));
    }
  }
  return comments;
}

function unescapePairs(text: string): string {
  return text.includes("\\") ? text.replace(QUOTED_PAIR, "$1") : text;
}
