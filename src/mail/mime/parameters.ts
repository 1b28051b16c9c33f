// Values with parameters, as in Content-Type (RFC 2045 and 2231).

import { atomClass } from "../../lex822/scan.js";
import { reporter, type Report, type ValueOptions } from "../problem.js";
import {
  asWritten,
  isWord,
  joinSpaced,
  joinTight,
  textOf,
  tokenize,
  type FieldToken,
} from "../tokens.js";
import { findCharset } from "./charset.js";
import {
  decodeChecked,
  decodeMisplacedWords,
  replaceEncodedWords,
  unescapeHex,
} from "./encoded-words.js";

/** The value of a field such as Content-Type or Content-Disposition. */
export interface ParameterizedValue {
  /** What precedes the parameters, such as `"text/plain"`, in lower case. */
  value: string;
  /** The parameters, decoded, by their names in lower case. */
  params: Record<string, string>;
}

/** The pieces of one RFC 2231 value, by their numbers. */
type Sections = Map<number, { text: string; isEncoded: boolean }>;

/** With no other specials, a media type or a value that lacks its quotes is one atom. */
const GRAMMAR = { atom: /* @__PURE__ */ atomClass(";=") };
const SECTIONED_NAME = /^([^*]+)\*(?:(\d{1,9})(\*)?)?$/;
const NAME = /^[\w*-]+$/;
/** V8 makes a key of a constant several times faster than of a string that was just cut out. */
const COMMON_NAMES = ["charset", "boundary", "name", "filename", "format", "type"];
const CHARSET_AND_LANGUAGE = /^([^']*)'[^']*'/;
const ASCII_STRETCH = /[^\u0080-\uffff]+/g;

/**
 * Reads a value with its parameters, joining and decoding those in the form of RFC 2231. Encoded
 * words, which many mailers put in file names, are decoded too. `name*=` wins over `name=`, and of
 * a repeated parameter the first counts. A name such as `__proto__` is a name like any other.
 */
export function parseParameters(text: string, options?: ValueOptions): ParameterizedValue {
  const report = reporter(options);
  const tokens = tokenize(decodeMisplacedWords(text, report), report, GRAMMAR);
  let to = pieceEnd(tokens, 0, report);
  const type = to === 1 ? tokens[0].text : joinSpaced(tokens.slice(0, to)).replace(/ ?\/ ?/g, "/");
  const params: Record<string, string> = {};
  let sectioned: Map<string, Sections> | undefined;
  while (to < tokens.length) {
    const from = tokens[to].kind === ";" ? to + 1 : to;
    to = pieceEnd(tokens, from, report);
    let equals = from;
    while (equals < to && tokens[equals].kind !== "=") equals++;
    const written = equals < to ? joinTight(tokens, from, equals) : "";
    const common = COMMON_NAMES.find((each) => each === written);
    const name = common ?? written.toLowerCase();
    const text = readValue(tokens, equals + 1, to);
    const section = !common && SECTIONED_NAME.exec(name);
    let isNew = name !== "" && !Object.hasOwn(params, name);
    if (section) isNew = addSection((sectioned ??= new Map<string, Sections>()), section, text);
    else if (isNew) setOwn(params, name, withWordsDecoded(name, text, report));
    if (!isNew && to > from) {
      report(
        "BAD_PARAMETER",
        "A parameter is malformed or repeated",
        asWritten(tokens.slice(from, to)),
      );
    }
  }
  sectioned?.forEach((sections, name) => {
    const plain = Object.hasOwn(params, name) ? params[name] : undefined;
    setOwn(params, name, joinSections(name, sections, plain, report));
  });
  return { value: type.toLowerCase(), params };
}

/** A boundary must match the body byte for byte, whatever it looks like. */
function withWordsDecoded(name: string, text: string, report: Report): string {
  return name === "boundary" ? text : replaceEncodedWords(text, report);
}

/** Assigning to `__proto__` would not make a property. */
function setOwn(params: Record<string, string>, name: string, value: string): void {
  if (name !== "__proto__") params[name] = value;
  else Object.defineProperty(params, name, { value, enumerable: true, writable: true });
}

/** Where the value or the parameter at `from` ends: at a semicolon, or where one was left out. */
function pieceEnd(tokens: FieldToken[], from: number, report: Report): number {
  let to = from;
  for (; to < tokens.length && tokens[to].kind !== ";"; to++) {
    const { text, before, after } = tokens[to];
    const followsValue = to > from && before !== "" && tokens[to - 1].kind !== "=";
    if (followsValue && after === "" && tokens[to + 1]?.kind === "=" && NAME.test(text)) {
      report("BAD_PARAMETER", "No ; comes before a parameter", text);
      break;
    }
  }
  return to;
}

/** Files a section under its parameter's name, and says whether it was new. */
function addSection(
  sectioned: Map<string, Sections>,
  [, name, number, star]: string[],
  text: string,
): boolean {
  const sections = sectioned.get(name) ?? (new Map() as Sections);
  const place = Number(number ?? 0);
  if (sections.has(place)) return false;
  sectioned.set(name, sections.set(place, { text, isEncoded: !number || !!star }));
  return true;
}

function readValue(tokens: FieldToken[], from: number, to: number): string {
  if (to === from + 1 && isWord(tokens[from])) return textOf(tokens[from]);
  const text = asWritten(tokens.slice(from, to));
  const hasUnclosedQuote = tokens[from]?.text === '"';
  return hasUnclosedQuote ? text.slice(1) : text;
}

function joinSections(
  name: string,
  sections: Sections,
  plain: string | undefined,
  report: Report,
): string {
  const numbers = [...sections.keys()].sort((a, b) => a - b);
  const ordered = numbers.map((number) => sections.get(number)!);
  const joined = ordered.map(({ text }) => text).join("");
  if (numbers.at(-1) !== numbers.length - 1) {
    report("BAD_PARAMETER", "A section of a parameter is missing", name);
  }
  if (!ordered.some(({ isEncoded }) => isEncoded)) return withWordsDecoded(name, joined, report);
  const prefix = ordered[0].isEncoded ? CHARSET_AND_LANGUAGE.exec(ordered[0].text) : null;
  const charset = findCharset(prefix?.[1] ?? "");
  if (!charset) {
    report("UNKNOWN_CHARSET", "A parameter has an unknown charset", joined);
    return plain ?? joined;
  }
  // The sections are decoded together, since a character may span two.
  const escaped = ordered.map(({ text, isEncoded }) =>
    isEncoded ? text : text.replaceAll("%", "%25"),
  );
  // A character that was left unescaped has been decoded already, with its field.
  const decode = (ascii: string): string =>
    decodeChecked(charset, unescapeHex(ascii, "%"), ascii, report);
  return escaped.join("").slice(prefix?.[0].length).replace(ASCII_STRETCH, decode);
}
