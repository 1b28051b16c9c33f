// Writing text that is in its field's syntax already, as a field's `value` is.

import { CharStream } from "../../lex822/char-stream.js";
import { lexToken } from "../../lex822/lex-token.js";
import { READERS } from "../fields/readers.js";
import { type Syntax, syntaxOf } from "../fields/syntax.js";
import { trimBlanks, unfold } from "../folding.js";
import { decodeWords } from "../mime/encoded-words.js";
import { commentsIn } from "../tokens.js";
import { asciiHost, asciiUrl } from "./ascii.js";
import { refusal, unlessRefused } from "./refusal.js";
import { valueWords } from "./value-words.js";
import { encodedWords, isOverlongEncoded, LINE_LENGTH, plainWords, textWords } from "./words.js";

const BRACKETED = /(<[^<>]*>)/;
const HOST = /(?<![^\s<@(])[^\s<>@()[\]",;:.]+(?:\.[^\s<>@()[\]",;:.]+)+(?![^\s>);,])/g;

/**
 * The text stays as it is if it can. Failing that its comments and prose are encoded, and failing
 * that it is written afresh from what it means.
 */
export function writtenWords(name: string, value: string): string[] {
  const syntax = syntaxOf(name);
  const given = trimBlanks(unfold(value));
  const plain = plainWords(given);
  if (plain && !plain.some(isOverlongEncoded)) return syntax === "text" ? plain : joinQuoted(plain);
  if (syntax === "text") return textWords(decodeWords(given), name.length + 1);
  // What follows a newline must not become a recipient or a parameter.
  if (/[\r\n]/.test(given)) throw refusal(`${name} must hold no newline but in a fold`, given);

  const text = withAsciiNames(given, syntax);
  const meaning = READERS[syntax](text);
  for (const respell of syntax === "ids" ? [encodeComments, encodeProse] : [encodeComments]) {
    const spelling = trimBlanks(respell(text));
    const words = fittingWords(spelling);
    if (words && isSame(READERS[syntax](spelling), meaning)) return joinQuoted(words);
  }
  const afresh = (): string[] => {
    if (syntax !== "tokens" && meaning !== null) {
      return valueWords(name, syntax === "id" ? [meaning] : meaning);
    }
    throw refusal(`${name} must be ASCII that fits on a line, but for its comments`, given);
  };
  // An encoded word that is too long is a smaller fault than a field that is lost.
  return plain ? (unlessRefused(afresh) ?? plain) : afresh();
}

function fittingWords(text: string): string[] | undefined {
  const words = plainWords(text);
  return words?.some(isOverlongEncoded) ? undefined : words;
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function withAsciiNames(text: string, syntax: Syntax): string {
  if (syntax === "trace" || syntax === "tokens") return text.replace(HOST, asciiHost);
  if (syntax !== "urls") return text;
  return text.replace(/<([^<>]*)>/g, (_, url: string) => `<${asciiUrl(url.replace(/\s/g, ""))}>`);
}

function encodeComments(text: string): string {
  const encode = (whiteSpace: string): string => {
    if (!whiteSpace.includes("(") || fittingWords(trimBlanks(whiteSpace))) return whiteSpace;
    const comments = commentsIn(whiteSpace).map((comment) =>
      encodedWords(decodeWords(comment), 0, "()".length).join(" "),
    );
    return ` (${comments.join(") (")}) `;
  };
  let result = "";
  for (const stream = new CharStream(text); !stream.atEnd;) {
    const { leading, token, whiteSpace } = lexToken(stream);
    result += encode(leading) + token + encode(whiteSpace);
  }
  return result;
}

/** The obsolete syntax has phrases between the ids: `Zoë's message of Tuesday <a@b>`. */
function encodeProse(text: string): string {
  const pieces = text.split(BRACKETED).map(trimBlanks).filter(Boolean);
  const encode = (piece: string): string =>
    BRACKETED.test(piece) || fittingWords(piece)
      ? piece
      : encodedWords(decodeWords(piece)).join(" ");
  return pieces.map(encode).join(" ");
}

/** Many readers take a fold inside quotes for part of a boundary or a file name. */
function joinQuoted(words: string[]): string[] {
  const joined: string[] = [];
  let isInQuotes = false;
  for (const word of words) {
    const both = `${joined.at(-1)}${/^[ \t]/.test(word) ? "" : " "}${word}`;
    const fits = both.length < LINE_LENGTH && !isOverlongEncoded(both);
    if (isInQuotes && fits) joined[joined.length - 1] = both;
    else joined.push(word);
    if (word.replace(/\\.|[^"]/g, "").length % 2 === 1) isInQuotes = !isInQuotes;
  }
  return joined;
}
