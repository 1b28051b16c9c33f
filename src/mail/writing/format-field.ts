// Writing one field, from a value or from text that is in the field's syntax already.

import { kindOf } from "../../document/arguments.js";
import { refusal, unlessRefused } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { CharStream } from "../../lex822/char-stream.js";
import { lexToken } from "../../lex822/lexer.js";
import { parseAddressList, type Address } from "../addresses/address-list.js";
import type { MailDate } from "../dates/date.js";
import { parseListId, type ListId, type MailingList } from "../fields/mailing-list.js";
import { parseReceived, type Hop } from "../fields/received.js";
import { READERS, syntaxOf } from "../fields/syntax.js";
import { trimBlanks, unfold } from "../lines.js";
import { decodeWords, findEncodedWords } from "../mime/encoded-words.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { commentsIn } from "../tokens.js";
import { addressWords, bareIds, idWords, phraseWords, withAsciiHost } from "./addresses.js";
import {
  asciiHost,
  checkText,
  encodedWords,
  foldField,
  isOverlongEncoded,
  LINE_LENGTH,
  MAX_LINE_LENGTH,
  pack,
  percentEncoded,
  PLAIN,
  plainWords,
  quoted,
  spaced,
  textWords,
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
  const syntax = syntaxOf(name);
  if (typeof value !== "string") {
    const values: readonly unknown[] = syntax === "trace" && Array.isArray(value) ? value : [value];
    return values.map((each) => foldField(name, valueWords(name, each))).join("");
  }
  if (syntax === "text") return foldField(name, textWords(value, name.length + 1));
  const holdsIds = syntax === "id" || syntax === "ids";
  const ids = holdsIds && bareIds(trimBlanks(unfold(value)), syntax === "id");
  return foldField(name, ids ? idWords(ids) : writtenWords(name, value));
}

/** Like `formatField`, for a field's `value` as it was read, in which encoded words are such. */
export function reformatField(name: string, value: string): string {
  checkField(name, value);
  return foldField(name, writtenWords(name, value));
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
 * The text stays as it is if it can. Failing that its comments or prose are encoded, and failing
 * that it is written afresh from what it means.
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
  const spellings = [trimBlanks(encodeComments(text))];
  // The obsolete syntax has phrases between the ids: `Zoë's message of Tuesday <a@b>`.
  if (syntax === "ids") spellings.push(textWords(text).join(" "));
  const meansSame = (spelling: string): boolean =>
    JSON.stringify(READERS[syntax](spelling)) === JSON.stringify(meaning);
  const words = spellings.filter(meansSame).map(fittingWords).find(Boolean);
  if (words) return joinQuoted(words);
  const afresh = (): string[] => {
    const isRead = syntax !== "tokens" && meaning !== null;
    if (isRead) return valueWords(name, syntax === "id" ? [meaning] : meaning);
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
    const both = joined.at(-1) + spaced(word);
    const fits = both.length < LINE_LENGTH && !isOverlongEncoded(both);
    if (isInQuotes && fits) joined[joined.length - 1] = both;
    else joined.push(word);
    if (word.replace(/\\.|[^"]/g, "").length % 2 === 1) isInQuotes = !isInQuotes;
  }
  return joined;
}

const MINUTES_IN_DAY = 24 * 60;
const CLAUSES = ["from", "by", "via", "with", "id", "for"] as const;
const URL_PIECE = new RegExp(`.{1,${LINE_LENGTH - 1}}`, "g");

/** The words of any value but text. Addresses, dates and parameters may be in a field of any name. */
function valueWords(name: string, value: unknown): string[] {
  const syntax = syntaxOf(name);
  if (Array.isArray(value)) {
    if (syntax === "urls") return urlWords(name, value);
    const ids = syntax === "id" || syntax === "ids" ? idWords(value) : undefined;
    if (ids && (syntax === "ids" || ids.length <= 1)) return ids;
    if (ids) throw refusal(`${name} must have one id`, ids.length);
    return addressWords(
      syntax === "addresses" ? value.map(asAddress) : (value as Address[]),
      name.length + 1,
    );
  }
  if (kindOf(value) === "Date") return dateWords({ date: value as Date, offsetMinutes: 0 });
  if (typeof value === "object" && value !== null) {
    if (syntax === "trace" && CLAUSES.some((key) => key in value)) return hopWords(value as Hop);
    if (syntax === "list" && "id" in value) return listIdWords(value as ListId, name.length + 1);
    const urls = (value as MailingList)[name.slice("list-".length).toLowerCase() as "help"];
    if (syntax === "urls" && Array.isArray(urls)) return urlWords(name, urls);
    if ("address" in value || "group" in value) return valueWords(name, [value]);
    if ("date" in value) return dateWords(value as MailDate);
    if ("value" in value) return parameterWords(value as ParameterizedValue);
  }
  throw refusal(`${name} must be text, or a value such as parseHeaders gives for it`, value);
}

/** A string in a list is one address, so that text from a user cannot add a recipient. */
function asAddress(entry: Address | string): Address {
  if (typeof entry !== "string") return entry;
  const [address, another] = /[\r\n]/.test(entry) ? [] : parseAddressList(entry);
  if (address && !another && "address" in address) return address;
  throw refusal("Each string in a list of addresses must be one address", entry);
}

function dateWords({ date, offsetMinutes = 0 }: MailDate): string[] {
  const offset = offsetMinutes ?? 0;
  if (!Number.isInteger(offset) || Math.abs(offset) >= MINUTES_IN_DAY) {
    throw refusal("offsetMinutes must be null or a whole number of less than a day", offset);
  }
  const clock = new Date(kindOf(date) === "Date" ? date.getTime() + offset * 60_000 : NaN);
  const year = clock.getUTCFullYear();
  if (!(year >= 1900 && year <= 9999)) {
    throw refusal("A date must be a Date in the years 1900 to 9999", String(date));
  }
  const sign = offset < 0 || offsetMinutes === null ? "-" : "+";
  const digits = Math.trunc(Math.abs(offset) / 60) * 100 + (Math.abs(offset) % 60);
  const zone = sign + String(digits).padStart(4, "0");
  return clock.toUTCString().replace("GMT", zone).split(" ");
}

function listIdWords({ id, name = "" }: ListId, column: number): string[] {
  const phrase = name === "" ? [] : phraseWords(checkText("A list's name", name), column);
  if (id === null) return [...phrase, "<>"];
  const ascii = asciiHost(checkText("A list's id", id));
  const words = plainWords(`<${ascii}>`);
  if (words && parseListId(`<${ascii}>`).id === ascii) return [...phrase, ...words];
  throw refusal("A list's id must be like a host's name", id);
}

function urlWords(name: string, urls: readonly unknown[]): string[] {
  if (urls.length === 0 && name.toLowerCase() === "list-post") return ["NO"];
  return urls.flatMap((url, index) => {
    const ascii = checkText("A URL", url).replace(/[^!-;=?-~]+/g, percentEncoded);
    const word = `<${ascii}>${index < urls.length - 1 ? "," : ""}`;
    // Readers drop the blanks between the brackets.
    return word.length < MAX_LINE_LENGTH ? word : (word.match(URL_PIECE) ?? []);
  });
}

function hopWords(hop: Hop): string[] {
  const clauses = CLAUSES.flatMap((keyword) => {
    const given = hop[keyword] ?? null;
    if (given === null) return [];
    const text = checkText(`A hop's ${keyword}`, given);
    const value = keyword === "from" || keyword === "by" ? asciiHost(text) : withAsciiHost(text);
    const isAddressLike = keyword === "for" || (keyword === "id" && value.includes("@"));
    const spellings = isAddressLike ? [`<${value}>`, value] : [value, `<${value}>`];
    const clause = spellings
      .map((spelling) => `${keyword} ${spelling}`)
      .find((each) => plainWords(each) && parseReceived(each)[keyword] === value);
    if (clause === undefined) throw refusal(`A hop's ${keyword} must be a word of ASCII`, given);
    return clause;
  });
  const date = hop.date ? `; ${dateWords(hop.date).join(" ")}` : "";
  return plainWords(clauses.join(" ") + date) ?? [];
}

/** Mail has values that are no token or media type, and these read back too. */
const VALUE = /^(?:[\w!#$%&'*+,./:<>?@^`{|}~-]|(?<=[^ /]) (?=[^ /])){0,255}$/;
/** A token without the characters to which RFC 2231 gives a meaning. */
const ATTRIBUTE = /^[\w!#$&+.^`{|}~-]{1,127}$/;
/** The charset, or one character with its continuation bytes. */
const SECTION_UNIT = /^utf-8''|[^%]|%..(?:%[89AB].)*/g;
/** What is left of a line, between a blank and a semicolon. */
const ROOM = LINE_LENGTH - 2;

function parameterWords({ value, params = {} }: ParameterizedValue): string[] {
  if (!VALUE.test(checkText("A value with parameters", value))) {
    throw refusal("A value with parameters must be a token or a media type", value);
  }
  const names = new Set<string>();
  const words = Object.entries(params).flatMap(([name, text]) => {
    if (!ATTRIBUTE.test(name) || names.has(name.toLowerCase())) {
      throw refusal("A parameter's name must be a token that occurs once, with no * ' or %", name);
    }
    names.add(name.toLowerCase());
    return spellParameter(name, checkText(`The parameter ${name}`, text));
  });
  if (value === "" && words.length === 0) return [];
  return [value, ...words].map((word, index) => (index < words.length ? `${word};` : word));
}

function spellParameter(name: string, text: string): string[] {
  const plain = `${name}=${ATTRIBUTE.test(text) ? text : quoted(text)}`;
  // Few readers would find a boundary in sections, and none decodes words in one.
  const fits =
    name.toLowerCase() === "boundary"
      ? plain.length <= MAX_LINE_LENGTH - 2
      : plain.length <= ROOM && findEncodedWords(text).length === 0;
  return fits && PLAIN.test(text) ? [plain] : encodedSections(name, text);
}

/** The form of RFC 2231, cut between characters. */
function encodedSections(name: string, text: string): string[] {
  const escaped = `utf-8''${text.replace(/[^\w.!~-]+/g, percentEncoded)}`;
  const sections = pack(escaped, SECTION_UNIT, (index) => ROOM - `${name}*${index}*=`.length);
  if (sections.length === 1) return [`${name}*=${sections[0]}`];
  return sections.map((section, index) => `${name}*${index}*=${section}`);
}
