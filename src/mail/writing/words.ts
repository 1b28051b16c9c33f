// Writing a field as words of ASCII, between which a line may be folded. A space goes before each
// word, unless it starts with blanks of its own.

import { quote, TiogaError } from "../../document/error.js";
import { hex } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { isBlank } from "../../lex822/characters.js";
import { toByteString } from "../byte-strings.js";
import { trimBlanks } from "../lines.js";
import { findEncodedWords } from "../mime/encoded-words.js";

/** RFC 5322 asks for 78 characters in a line, and RFC 2047 for 76 in one with an encoded word. */
export const LINE_LENGTH = 78;
const ENCODED_LINE_LENGTH = 76;
export const MAX_LINE_LENGTH = 998;

export const PRINTABLE = /^[ -~]*$/;
export const PLAIN = /^[\t -~]*$/;
const ENCODED_WORD = /=\?[^?\s]+\?[bq]\?/i;
const LONE_SPACE = /(?<=[^ \t]) (?=[^ \t])/;
const BEFORE_BLANKS = /(?<=[^ \t])(?=[ \t])/;
const WORD_OVERHEAD = "=?utf-8?Q??=".length;
/** What four bytes take in either encoding, at most. */
const LONGEST_CHARACTER = 12;
// RFC 2047 allows only these in a display name.
const UNSAFE_IN_Q = /[^A-Za-z0-9!*+/ -]/g;
const SAFE_IN_Q = /[A-Za-z0-9!*+/ -]/;

/** The field, with a CRLF before each word that would overfill a line. */
export function foldField(name: string, words: string[]): string {
  const lines: string[] = [];
  let line = `${name}:`;
  let width = LINE_LENGTH;
  for (const [index, bare] of words.entries()) {
    const word = spaced(bare);
    const end = line.length + word.length;
    // A first word that fits on no line may as well stay with the name.
    const stays = index === 0 && word.length > widthFor(word) && end <= MAX_LINE_LENGTH;
    width = Math.min(width, widthFor(word));
    if (end > width && !stays) {
      lines.push(line);
      line = "";
      width = widthFor(word);
    }
    line += word;
  }
  return `${[...lines, line].join("\r\n")}\r\n`;
}

/** Whether the word is, or holds, an encoded word that no line has room for. */
export function isOverlongEncoded(word: string): boolean {
  return spaced(word).length > ENCODED_LINE_LENGTH && ENCODED_WORD.test(word);
}

/** The text cut at its blanks, if it can be written as it is. */
export function plainWords(text: string): string[] | undefined {
  if (!PLAIN.test(text) || text !== trimBlanks(text)) return undefined;
  if (text === "") return [];
  // Some readers make one space of all the blanks at a fold, so other blanks are a last resort.
  const words = text
    .split(LONE_SPACE)
    .flatMap((word) => (word.length < widthFor(word) ? word : word.split(BEFORE_BLANKS)));
  return words.every((word) => word.length < MAX_LINE_LENGTH - 1) ? words : undefined;
}

/** Free text that starts on a line after `column`. Only the words that need it are encoded. */
export function textWords(text: string, column = 0): string[] {
  const whole = findEncodedWords(text).length === 0 && plainWords(text);
  if (whole) return whole;
  const stretches: string[][] = [];
  let pending: string[] = [];
  const encodePending = (): void => {
    if (pending.length === 0) return;
    stretches.push(encodedWords(pending.join(" "), stretches.length === 0 ? column : 0));
    pending = [];
  };
  for (const piece of text.split(LONE_SPACE)) {
    const plain = !piece.includes("=?") && plainWords(piece);
    if (plain) encodePending();
    if (plain) stretches.push(plain);
    else pending.push(piece);
  }
  encodePending();
  return stretches.flat();
}

/**
 * Encoded words that each hold whole characters. The first fits on a line after `column`, and all
 * leave room for `margin` characters of punctuation.
 */
export function encodedWords(text: string, column = 0, margin = 0): string[] {
  const bytes = toByteString(encodeUtf8(text));
  let lengthInQ = 0;
  for (const byte of bytes) lengthInQ += costInQ(byte);
  const isQ = lengthInQ <= Math.ceil(bytes.length / 3) * 4;
  const fullRoom = ENCODED_LINE_LENGTH - 1 - WORD_OVERHEAD - margin;
  let room = fullRoom - column >= LONGEST_CHARACTER ? fullRoom - column : fullRoom;
  const words: string[] = [];
  let from = 0;
  do {
    let to = isQ ? endInQ(bytes, from, room) : from + Math.floor(room / 4) * 3;
    while (continuesCharacter(bytes.charCodeAt(to))) to--;
    const piece = bytes.slice(from, to);
    words.push(isQ ? `=?utf-8?Q?${escapeQ(piece)}?=` : `=?utf-8?B?${btoa(piece)}?=`);
    from = to;
    room = fullRoom;
  } while (from < bytes.length);
  return words;
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function spaced(word: string): string {
  return isBlank(word.charCodeAt(0)) ? word : ` ${word}`;
}

function widthFor(word: string): number {
  return ENCODED_WORD.test(word) ? ENCODED_LINE_LENGTH : LINE_LENGTH;
}

function continuesCharacter(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

function costInQ(byte: string): number {
  return SAFE_IN_Q.test(byte) ? 1 : "=00".length;
}

function endInQ(bytes: string, from: number, room: number): number {
  let to = from;
  for (let left = room; to < bytes.length && costInQ(bytes[to]) <= left; to++) {
    left -= costInQ(bytes[to]);
  }
  return to;
}

function escapeQ(bytes: string): string {
  return bytes.replace(UNSAFE_IN_Q, (byte) => `=${hex(byte.charCodeAt(0))}`).replaceAll(" ", "_");
}

/** A host in punycode. What is ASCII already, or is no host, stays as it is. */
export function asciiHost(host: string): string {
  if (PRINTABLE.test(host) || /[/?#%:@\\\s]/.test(host)) return host;
  const url = `http://${host}`;
  return URL.canParse(url) ? new URL(url).hostname : host;
}

export function asciiUrl(url: string): string {
  return url.replace(/[^!-;=?-~]+/g, percentEncoded);
}

/** Every byte of the text's UTF-8, as `%` and two digits. */
export function percentEncoded(text: string): string {
  return Array.from(encodeUtf8(text), (byte) => `%${hex(byte)}`).join("");
}

/** The error for a value that no field can hold. `rule` says what is allowed. */
export function refusal(rule: string, found: unknown): TiogaError {
  return new TiogaError("BAD_ARGUMENT", `${rule}, not ${quote(found)}`);
}

/** What `write` gives, or nothing if it refuses. */
export function unlessRefused<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof TiogaError) return undefined;
    throw error;
  }
}

/** The value, if it is a string that UTF-8 can spell. */
export function checkText(what: string, value: unknown): string {
  if (typeof value === "string" && value.isWellFormed()) return value;
  throw refusal(`${what} must be a string with no lone surrogate`, value);
}
