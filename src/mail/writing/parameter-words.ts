import { findEncodedWords } from "../mime/encoded-words.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { percentEncoded } from "./ascii.js";
import { checkText, refusal } from "./refusal.js";
import { LINE_LENGTH, MAX_LINE_LENGTH, PLAIN, quoted } from "./words.js";

/** Mail has values that are no token or media type, and these read back too. */
const VALUE = /^(?:[\w!#$%&'*+,./:<>?@^`{|}~-]|(?<=[^ /]) (?=[^ /])){0,255}$/;
/** A token without the characters to which RFC 2231 gives a meaning. */
const ATTRIBUTE = /^[\w!#$&+.^`{|}~-]{1,127}$/;
/** What is left of a line, between a blank and a semicolon. */
const ROOM = LINE_LENGTH - 2;
const MIN_SECTION = 12;

export function parameterWords({ value, params = {} }: ParameterizedValue): string[] {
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
  if (fits && PLAIN.test(text)) return [plain];
  const isPlain = PLAIN.test(text) && text !== "" && !text.includes("=?");
  return isPlain ? plainSections(name, text) : encodedSections(name, text);
}

/** The form of RFC 2231 for ASCII that is too long for a line. */
function plainSections(name: string, text: string): string[] {
  const room = Math.max(MIN_SECTION, ROOM - `${name}*${text.length}=""`.length);
  const sections: string[] = [];
  for (let from = 0, to = room; from < text.length; from = to, to += room) {
    while (quoted(text.slice(from, to)).length > room + '""'.length) to--;
    sections.push(`${name}*${sections.length}=${quoted(text.slice(from, to))}`);
  }
  return sections;
}

/** The form of RFC 2231, cut between characters. */
function encodedSections(name: string, text: string): string[] {
  const sections = ["utf-8''"];
  for (const character of text) {
    const escaped = /[\w.!~-]/.test(character) ? character : percentEncoded(character);
    const last = sections.length - 1;
    if (`${name}*${last}*=${sections[last]}${escaped}`.length > ROOM) sections.push(escaped);
    else sections[last] += escaped;
  }
  if (sections.length === 1) return [`${name}*=${sections[0]}`];
  return sections.map((section, index) => `${name}*${index}*=${section}`);
}
