import { MIME_SPECIALS } from "../../lex822/specials.js";
import { findCharset } from "./charset.js";
import { decodeChecked, decodeMisplacedWords, replaceEncodedWords } from "./encoded-words.js";
import { unescapeHex } from "./payloads.js";
import { readPlainParameters } from "./plain-parameters.js";
import { checkValue } from "../folding.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { asWritten, type FieldToken, joinSpaced, joinTight, textOf, tokenize } from "../tokens.js";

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

/** Everything written for one name: `name=`, and the sections `name*=` or `name*0*=`. */
interface Spellings {
  plain?: string;
  sections: Map<number, Section>;
}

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
  const plain = readPlainParameters(checkValue(text));
  if (plain) return plain;
  const report = reporter(options);
  const tokens = tokenize(decodeMisplacedWords(text, report), report, { specials: MIME_SPECIALS });
  const [head, ...pieces] = splitParameters(tokens, report);
  const written = new Map<string, Spellings>();
  for (const piece of pieces) {
    if (piece.length > 0 && !addParameter(written, piece)) {
      report("BAD_PARAMETER", "A parameter is malformed or repeated", asWritten(piece));
    }
  }
  // fromEntries makes own properties, so a name such as __proto__ is just a name.
  const params = Object.fromEntries(
    Array.from(written, ([name, spellings]) => [name, decodeValue(name, spellings, report)]),
  );
  return {
    value: joinSpaced(head)
      .replace(/ ?\/ ?/g, "/")
      .toLowerCase(),
    params,
  };
}

function splitParameters(tokens: FieldToken[], report: Report): FieldToken[][] {
  let piece: FieldToken[] = [];
  const pieces = [piece];
  for (const [index, token] of tokens.entries()) {
    if (token.kind === ";") {
      pieces.push((piece = []));
      continue;
    }
    const followsValue = piece.length > 0 && piece[piece.length - 1].kind !== "=";
    const isName = token.after === "" && tokens[index + 1]?.kind === "=" && NAME.test(token.text);
    if (followsValue && token.before && isName) {
      report("BAD_PARAMETER", "No ; comes before a parameter", token.text);
      pieces.push((piece = []));
    }
    piece.push(token);
  }
  return pieces;
}

/** Files `name=value` under its name, and says whether it could. */
function addParameter(written: Map<string, Spellings>, tokens: FieldToken[]): boolean {
  const equals = tokens.findIndex(({ kind }) => kind === "=");
  if (equals < 1) return false;
  const fullName = joinTight(tokens.slice(0, equals)).toLowerCase();
  const text = readValue(tokens.slice(equals + 1));

  const [, name = fullName, number, star] = SECTIONED_NAME.exec(fullName) ?? [];
  const spellings = written.get(name) ?? { sections: new Map<number, Section>() };
  written.set(name, spellings);
  if (name === fullName) {
    if (spellings.plain !== undefined) return false;
    spellings.plain = text;
  } else {
    const place = Number(number ?? 0);
    if (spellings.sections.has(place)) return false;
    spellings.sections.set(place, { text, isEncoded: number === undefined || star !== undefined });
  }
  return true;
}

function readValue(tokens: FieldToken[]): string {
  if (tokens.length === 1 && tokens[0].kind === "quoted") return textOf(tokens[0]);
  const text = asWritten(tokens);
  const hasUnclosedQuote = tokens[0]?.text === '"';
  return hasUnclosedQuote ? text.slice(1) : text;
}

function decodeValue(name: string, { plain, sections }: Spellings, report: Report): string {
  const numbered = [...sections].sort(([a], [b]) => a - b);
  const ordered = numbered.map(([, section]) => section);
  const joined = ordered.map(({ text }) => text).join("");
  if (numbered.some(([number], index) => number !== index)) {
    report("BAD_PARAMETER", "A section of a parameter is missing", name);
  }
  if (ordered.some(({ isEncoded }) => isEncoded)) {
    return decodeSections(ordered, joined, report) ?? plain ?? joined;
  }
  const text = ordered.length > 0 ? joined : (plain ?? "");
  // A boundary must match the body byte for byte, whatever it looks like.
  return name === "boundary" ? text : replaceEncodedWords(text, report);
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
