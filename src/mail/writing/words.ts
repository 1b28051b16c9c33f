// Writing a field as words of ASCII, between which a line may be folded. A space goes before each
// word, unless it starts with blanks of its own.

import { refusal } from "../../document/error.js";
import { hex } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { isBlank } from "../../lex822/scan.js";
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
// A character is a first byte and its continuation bytes, as they are or in Q.
const CHARACTER = /[^][\x80-\xbf]*/g;
const CHARACTER_IN_Q = /[^=]|=..(?:=[89AB].)*/g;

/** The field, with a CRLF before each word that would overfill a line. */
export function foldField(name: string, words: string[]): string {
  let folded = "";
  let line = `${name}:`;
  let width = LINE_LENGTH;
  for (const [index, bare] of words.entries()) {
    const word = spaced(bare);
    const end = line.length + word.length;
    // A first word that fits on no line may as well stay with the name.
    const stays = index === 0 && word.length > widthFor(word) && end <= MAX_LINE_LENGTH;
    width = Math.min(width, widthFor(word));
    if (end > width && !stays) {
      folded += `${line}\r\n`;
      line = "";
      width = widthFor(word);
    }
    line += word;
  }
  return `${folded}${line}\r\n`;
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
  const runs: { text: string; plain: string[] | undefined }[] = [];
  for (const piece of text.split(LONE_SPACE)) {
    const plain = piece.includes("=?") ? undefined : plainWords(piece);
    const last = runs.at(-1);
    if (last && !last.plain && !plain) last.text += ` ${piece}`;
    else runs.push({ text: piece, plain });
  }
  return runs.flatMap((run, index) => run.plain ?? encodedWords(run.text, index ? 0 : column));
}

/**
 * Encoded words that each hold whole characters. The first fits on a line after `column`, and all
 * leave room for `margin` characters of punctuation.
 */
export function encodedWords(text: string, column = 0, margin = 0): string[] {
  const bytes = toByteString(encodeUtf8(text));
  const inQ = bytes.replace(UNSAFE_IN_Q, (byte) => `=${hex(byte.charCodeAt(0))}`);
  const room = ENCODED_LINE_LENGTH - 1 - WORD_OVERHEAD - margin;
  const firstRoom = room - column >= LONGEST_CHARACTER ? room - column : room;
  const roomIn = (index: number): number => (index === 0 ? firstRoom : room);
  if (inQ.length <= Math.ceil(bytes.length / 3) * 4) {
    const pieces = pack(inQ.replaceAll(" ", "_"), CHARACTER_IN_Q, roomIn);
    return pieces.map((piece) => `=?utf-8?Q?${piece}?=`);
  }
  const pieces = pack(bytes, CHARACTER, (index) => Math.floor(roomIn(index) / 4) * 3);
  return pieces.map((piece) => `=?utf-8?B?${btoa(piece)}?=`);
}

/** Cuts the text into few pieces, only between matches of `units`. `roomIn` bounds each piece. */
export function pack(text: string, units: RegExp, roomIn: (index: number) => number): string[] {
  if (text.length <= roomIn(0)) return [text];
  const pieces = [""];
  for (const unit of text.match(units)!) {
    const last = pieces.length - 1;
    if (pieces[last].length + unit.length > roomIn(last)) pieces.push(unit);
    else pieces[last] += unit;
  }
  return pieces;
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

export function spaced(word: string): string {
  return isBlank(word.charCodeAt(0)) ? word : ` ${word}`;
}

function widthFor(word: string): number {
  return ENCODED_WORD.test(word) ? ENCODED_LINE_LENGTH : LINE_LENGTH;
}

/** A host in punycode. What is ASCII already, or is no host, stays as it is. */
export function asciiHost(host: string): string {
  if (PRINTABLE.test(host) || /[/?#%:@\\\s\p{Cc}]/u.test(host)) return host;
  const url = `http://${host}`;
  return URL.canParse(url) ? new URL(url).hostname : host;
}

/** Every byte of the text's UTF-8, as `%` and two digits. */
export function percentEncoded(text: string): string {
  return Array.from(encodeUtf8(text), (byte) => `%${hex(byte)}`).join("");
}

/** The value, if it is a string that UTF-8 can spell. */
export function checkText(what: string, value: unknown): string {
  if (typeof value === "string" && value.isWellFormed()) return value;
  throw refusal(`${what} must be a string with no lone surrogate`, value);
}
