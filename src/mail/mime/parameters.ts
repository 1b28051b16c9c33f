// Values with parameters, as in Content-Type (RFC 2045 and 2231).

import { MIME_SPECIALS } from "../../lex822/scan.js";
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

/** One numbered piece of an RFC 2231 value. */
interface Section {
  text: string;
  isEncoded: boolean;
}

/** The pieces of one value, by their numbers. */
type Sections = Map<number, Section>;

const SECTIONED_NAME = /^([^*]+)\*(?:(\d{1,9})(\*)?)?$/;
const NAME = /^[\w*-]+$/;
const CHARSET_AND_LANGUAGE = /^([^']*)'[^']*'/;
const ASCII_STRETCH = /[^\u0080-\uffff]+/g;

/**
 * Reads a value with its parameters, joining and decoding those in the form of RFC 2231. Encoded
 * words, which many mailers put in file names, are decoded too. `name*=` wins over `name=`, and of
 * a repeated parameter the first counts. A name such as `__proto__` is a name like any other.
 */
export function parseParameters(text: string, options?: ValueOptions): ParameterizedValue {
  const report = reporter(options);
  const tokens = tokenize(decodeMisplacedWords(text, report), report, { specials: MIME_SPECIALS });
  const pieces = splitParameters(tokens, report);
  const params: Record<string, string> = {};
  let sectioned: Map<string, Sections> | undefined;
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index];
    const equals = piece.findIndex(({ kind }) => kind === "=");
    const name = joinTight(piece, 0, equals).toLowerCase();
    const value = readValue(piece, equals + 1);
    const section = name.includes("*") && SECTIONED_NAME.exec(name);
    let isNew = name !== "" && !Object.hasOwn(params, name);
    if (section) isNew = addSection((sectioned ??= new Map<string, Sections>()), section, value);
    // A boundary must match the body byte for byte, whatever it looks like.
    else if (isNew) {
      setOwn(params, name, name === "boundary" ? value : replaceEncodedWords(value, report));
    }
    if (!isNew && piece.length > 0) {
      report("BAD_PARAMETER", "A parameter is malformed or repeated", asWritten(piece));
    }
  }
  for (const [name, sections] of sectioned ?? []) {
    const plain = Object.hasOwn(params, name) ? params[name] : undefined;
    setOwn(params, name, joinSections(name, sections, plain, report));
  }
  const value = joinSpaced(pieces[0]).toLowerCase();
  return { value: value.includes(" ") ? value.replace(/ ?\/ ?/g, "/") : value, params };
}

/** Assigning to `__proto__` would not make a property. */
function setOwn(params: Record<string, string>, name: string, value: string): void {
  if (name !== "__proto__") params[name] = value;
  else Object.defineProperty(params, name, { value, enumerable: true, writable: true });
}

function splitParameters(tokens: FieldToken[], report: Report): FieldToken[][] {
  let piece: FieldToken[] = [];
  const pieces = [piece];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.kind === ";") {
      pieces.push((piece = []));
      continue;
    }
    const followsValue = piece.length > 0 && piece[piece.length - 1].kind !== "=";
    const startsName = followsValue && token.before && token.after === "" && NAME.test(token.text);
    if (startsName && tokens[index + 1]?.kind === "=") {
      report("BAD_PARAMETER", "No ; comes before a parameter", token.text);
      pieces.push((piece = []));
    }
    piece.push(token);
  }
  return pieces;
}

/** Files a section under its parameter's name, and says whether it was new. */
function addSection(
  sectioned: Map<string, Sections>,
  [, name, number, star]: string[],
  text: string,
): boolean {
  const sections = sectioned.get(name) ?? new Map<number, Section>();
  const place = Number(number ?? 0);
  if (sections.has(place)) return false;
  sectioned.set(name, sections.set(place, { text, isEncoded: !number || !!star }));
  return true;
}

function readValue(piece: FieldToken[], from: number): string {
  if (piece.length === from + 1 && isWord(piece[from])) return textOf(piece[from]);
  const text = asWritten(piece.slice(from));
  const hasUnclosedQuote = piece[from]?.text === '"';
  return hasUnclosedQuote ? text.slice(1) : text;
}

function joinSections(
  name: string,
  sections: Sections,
  plain: string | undefined,
  report: Report,
): string {
  const numbered = [...sections].sort(([a], [b]) => a - b);
  const ordered = numbered.map(([, section]) => section);
  const joined = ordered.map(({ text }) => text).join("");
  if (numbered.some(([number], index) => number !== index)) {
    report("BAD_PARAMETER", "A section of a parameter is missing", name);
  }
  if (ordered.some(({ isEncoded }) => isEncoded)) {
    return decodeSections(ordered, joined, report) ?? plain ?? joined;
  }
  return name === "boundary" ? joined : replaceEncodedWords(joined, report);
}

function decodeSections(sections: Section[], written: string, report: Report): string | undefined {
  const prefix = sections[0].isEncoded ? CHARSET_AND_LANGUAGE.exec(sections[0].text) : null;
  const charset = findCharset(prefix?.[1] ?? "");
  if (!charset) {
    report("UNKNOWN_CHARSET", "A parameter has an unknown charset", written);
    return undefined;
  }
  let value = "";
  // Neighbouring encoded sections are decoded together: a character may span two.
  let encoded = "";
  for (const [index, { text, isEncoded }] of sections.entries()) {
    if (!isEncoded) value += text;
    else encoded += index === 0 && prefix ? text.slice(prefix[0].length) : text;
    if (encoded === "" || sections[index + 1]?.isEncoded) continue;
    // A character that was left unescaped has been decoded already, with its field.
    value += encoded.replace(ASCII_STRETCH, (stretch) =>
      decodeChecked(charset, unescapeHex(stretch, "%"), stretch, report),
    );
    encoded = "";
  }
  return value;
}
