// Writing one field, from a value or from text that is in the field's syntax already.

import { limitExceeded } from "../../document/limits.js";
import { CharStream } from "../../lex822/char-stream.js";
import { lexToken } from "../../lex822/lexer.js";
import type { Address } from "../addresses/address-list.js";
import type { MailDate } from "../dates/date.js";
import type { MailingList } from "../fields/mailing-list.js";
import type { Hop } from "../fields/received.js";
import { READERS, syntaxOf } from "../fields/syntax.js";
import { trimBlanks, unfold } from "../lines.js";
import { decodeWords } from "../mime/encoded-words.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { commentsIn } from "../tokens.js";
import { bareIds, idWords } from "./addresses.js";
import { valueWords } from "./values.js";
import {
  asciiHost,
  checkText,
  encodedWords,
  foldField,
  isOverlongEncoded,
  LINE_LENGTH,
  plainWords,
  refusal,
  textWords,
  unlessRefused,
} from "./words.js";

/**
 * What `formatField` can write: text, a `Date`, or what `parseHeaders` gives for a field. An array
 * of strings holds addresses, message ids or URLs, and a `null` among ids is left out.
 */
export type FieldValue =
  | string
  | Address
  | readonly (Address | string)[]
  | readonly (string | null)[]
  | Date
  | MailDate
  | ParameterizedValue
  | Hop
  | readonly Hop[]
  | Pick<MailingList, "id" | "name">
  | MailingList;

const NAME = /^[!-9;-~]{1,997}$/;
const MAX_VALUE_SIZE = 1 << 22;

/**
 * One field in 7-bit ASCII, quoted, encoded and folded as needed, and ended by CRLF. Reading it
 * gives the value back, and no value can start another field. An array of hops gives a Received
 * field for each.
 *
 * A date is written to the second: a `Date` with `+0000`, and an offset of `null` as `-0000`. A
 * parameter that is long or not ASCII takes the form of RFC 2231. An address in a period form stays
 * so, and one that would not read back has its user quoted.
 *
 * @throws `BAD_ARGUMENT` for what no field can hold: a name with a space or a colon, a lone
 * surrogate, a newline in a structured field, an id or a user that is not ASCII, a group inside a
 * group, or a year outside 1900 to 9999.
 * @throws `LIMIT_EXCEEDED` for a value of more than 4,194,304 characters in all.
 */
export function formatField(name: string, value: FieldValue): string {
  checkField(name, value);
  if (typeof value === "string") return foldField(name, stringWords(name, value));
  const values: readonly unknown[] =
    syntaxOf(name) === "trace" && Array.isArray(value) ? value : [value];
  return values.map((each) => foldField(name, valueWords(name, each))).join("");
}

/** Like `formatField`, for a field's `value` as it was read, in which encoded words are such. */
export function reformatField(name: string, value: string): string {
  checkField(name, value);
  return foldField(name, writtenWords(name, value));
}

function stringWords(name: string, text: string): string[] {
  const syntax = syntaxOf(name);
  if (syntax === "text") return textWords(text, name.length + 1);
  const holdsIds = syntax === "id" || syntax === "ids";
  const ids = holdsIds && bareIds(trimBlanks(unfold(text)), syntax === "id");
  return ids ? idWords(ids) : writtenWords(name, text);
}

function checkField(name: string, value: unknown): void {
  if (typeof name !== "string" || !NAME.test(name)) {
    throw refusal("A field's name must be printable ASCII with no space or colon", name);
  }
  let size = 0;
  for (const pending = [value]; pending.length > 0;) {
    const part = pending.pop();
    const isObject = typeof part === "object" && part !== null;
    const inside: unknown[] = Array.isArray(part) ? part : isObject ? Object.values(part) : [];
    size += typeof part === "string" ? part.length : inside.length;
    if (size > MAX_VALUE_SIZE) throw limitExceeded("on a value to write", MAX_VALUE_SIZE);
    for (const each of inside) pending.push(each);
  }
  if (typeof value === "string") checkText("A field's text", value);
}

const HOST = /(?<![^\s<@(])[^\s<>@()[\]",;:.]+(?:\.[^\s<>@()[\]",;:.]+)+(?![^\s>);,])/g;

/**
 * The text stays as it is if it can. Failing that its comments are encoded, and failing that it is
 * written afresh from what it means.
 */
function writtenWords(name: string, value: string): string[] {
  const syntax = syntaxOf(name);
  const given = trimBlanks(unfold(value));
  const plain = plainWords(given);
  if (plain && !plain.some(isOverlongEncoded)) return syntax === "text" ? plain : joinQuoted(plain);
  if (syntax === "text") return textWords(decodeWords(given), name.length + 1);
  // What follows a newline must not become a recipient or a parameter.
  if (/[\r\n]/.test(given)) throw refusal(`${name} must hold no newline but in a fold`, given);

  const text = syntax === "trace" || syntax === "tokens" ? given.replace(HOST, asciiHost) : given;
  const meaning = READERS[syntax](text);
  const spelling = trimBlanks(encodeComments(text));
  const words = fittingWords(spelling);
  const meansSame = JSON.stringify(READERS[syntax](spelling)) === JSON.stringify(meaning);
  if (words && meansSame) return joinQuoted(words);
  const afresh = (): string[] => {
    // In-Reply-To may be prose alone, of which nothing would be left.
    const isProse = syntax === "ids" && (meaning as string[]).length === 0;
    if (syntax !== "tokens" && meaning !== null && !isProse) {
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
