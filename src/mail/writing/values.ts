// Writing the values that `parseHeaders` gives: dates, hops, lists, URLs and parameters.

import { kindOf } from "../../document/arguments.js";
import { parseAddressList, type Address } from "../addresses/address-list.js";
import type { MailDate } from "../dates/date.js";
import { parseListId, type ListId, type MailingList } from "../fields/mailing-list.js";
import { parseReceived, type Hop } from "../fields/received.js";
import { syntaxOf } from "../fields/syntax.js";
import { findEncodedWords } from "../mime/encoded-words.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { addressWords, idWords, phraseWords, withAsciiHost } from "./addresses.js";
import {
  asciiHost,
  checkText,
  LINE_LENGTH,
  MAX_LINE_LENGTH,
  pack,
  percentEncoded,
  PLAIN,
  plainWords,
  quoted,
  refusal,
} from "./words.js";

const MINUTES_IN_DAY = 24 * 60;
const CLAUSES = ["from", "by", "via", "with", "id", "for"] as const;
const URL_PIECE = new RegExp(`.{1,${LINE_LENGTH - 1}}`, "g");

/** The words of any value but text. Addresses, dates and parameters may be in a field of any name. */
export function valueWords(name: string, value: unknown): string[] {
  const syntax = syntaxOf(name);
  if (Array.isArray(value)) {
    if (syntax === "urls") return urlWords(name, value);
    if (syntax !== "id" && syntax !== "ids") {
      const list = syntax === "addresses" ? value.map(asAddress) : value;
      return addressWords(list as Address[], name.length + 1);
    }
    const words = idWords(value);
    if (syntax === "ids" || words.length <= 1) return words;
    throw refusal(`${name} must have one id`, words.length);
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
function asAddress(entry: unknown): unknown {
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
  return clock
    .toUTCString()
    .replace("GMT", sign + String(digits).padStart(4, "0"))
    .split(" ");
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
  const escaped = [...text].map((char) => (/[\w.!~-]/.test(char) ? char : percentEncoded(char)));
  const sections = pack(["utf-8''", ...escaped], (index) => ROOM - `${name}*${index}*=`.length);
  if (sections.length === 1) return [`${name}*=${sections[0]}`];
  return sections.map((section, index) => `${name}*${index}*=${section}`);
}
