// Spelling text as words of ASCII, between which a line may be folded.

import { encodeUtf8 } from "../../format/characters/utf8.js";
import { hex } from "../../format/bytes/byte-arrays.js";
import { toByteString } from "../byte-strings.js";

/** RFC 5322 asks for 78 characters in a line, and RFC 2047 for 76 in one with an encoded word. */
export const LINE_LENGTH = 78;
const ENCODED_LINE_LENGTH = 76;
export const MAX_LINE_LENGTH = 998;

export const PRINTABLE = /^[ -~]*$/;
const WORD_OVERHEAD = "=?utf-8?Q??=".length;
/** What four bytes take in either encoding, at most. */
const LONGEST_CHARACTER = 12;
// RFC 2047 allows only these in a display name.
const UNSAFE_IN_Q = /[^A-Za-z0-9!*+/ -]/g;

/** The field, with a space between each two words, and a CRLF before that where a line is full. */
export function foldField(name: string, words: string[]): string {
  let field = `${name}:`;
  let column = field.length;
  for (const [index, word] of words.entries()) {
    const width =
      words[0].startsWith("=?") || word.startsWith("=?") ? ENCODED_LINE_LENGTH : LINE_LENGTH;
    const end = column + 1 + word.length;
    // A first word that fits on no line may as well stay with the name.
    const stays = index === 0 && word.length >= width && end <= MAX_LINE_LENGTH;
    if (end > width && !stays) {
      field += "\r\n";
      column = 0;
    }
    field += ` ${word}`;
    column += 1 + word.length;
  }
  return `${field}\r\n`;
}

/** The text cut at its single spaces, if it can be written as it is. */
export function plainWords(text: string): string[] | undefined {
  if (!PRINTABLE.test(text) || text !== text.trim()) return undefined;
  // Some readers make one space of all the blanks at a fold.
  const words = text === "" ? [] : text.split(/(?<! ) (?! )/);
  return words.every((word) => word.length < MAX_LINE_LENGTH - 1) ? words : undefined;
}

/** Encoded words that each hold whole characters. The first fits on a line after `column`. */
export function encodedWords(text: string, column = 0): string[] {
  const characters = Array.from(text, (character) => toByteString(encodeUtf8(character)));
  const whole = characters.join("");
  const [letter, encode] =
    escapeQ(whole).length <= btoa(whole).length ? ["Q", escapeQ] : ["B", btoa];
  const fullRoom = ENCODED_LINE_LENGTH - 1 - WORD_OVERHEAD;
  let room = fullRoom - column >= LONGEST_CHARACTER ? fullRoom - column : fullRoom;
  const pieces = [""];
  for (const character of characters) {
    if (encode(pieces[pieces.length - 1] + character).length > room) {
      pieces.push("");
      room = fullRoom;
    }
    pieces[pieces.length - 1] += character;
  }
  return pieces.map((piece) => `=?utf-8?${letter}?${encode(piece)}?=`);
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function escapeQ(bytes: string): string {
  return bytes.replace(UNSAFE_IN_Q, (byte) => `=${hex(byte.charCodeAt(0))}`).replaceAll(" ", "_");
}
