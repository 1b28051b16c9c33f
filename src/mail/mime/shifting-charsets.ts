// Charsets in which an escape changes the meaning of the bytes after it. iconv-lite has neither.
/* eslint-disable no-control-regex */

import { xeroxToUnicode } from "../../format/characters/xerox.js";
import { SPACE } from "../../lex822/characters.js";
import { fromByteString, toByteString } from "../byte-strings.js";

const IDLE_ESCAPE = /\x1b(?:\([BJI]|\$[@B])(?=\x1b)/g;
const JAPANESE_STRETCH = /(?:\x1b(?:\$[@B]|\(I)[!-~]*)+(?:\x1b\([BJ])?|\x1b\([BJ]/g;
const XEROX_SHIFT = 0xff;
/** A string that grows by single characters takes dozens of bytes for each. */
const PIECE_LENGTH = 4096;

export function decodeIso2022Jp(bytes: Uint8Array): string {
  // TextDecoder takes two escapes in a row for an error, and joining encoded words makes such.
  const joined = fromByteString(toByteString(bytes).replace(IDLE_ESCAPE, ""));
  return new TextDecoder("iso-2022-jp").decode(joined);
}

/** Decodes the ISO-2022-JP that Japanese mailers put in a field as it is, with no encoded word. */
export function decodeRawJapanese(text: string): string {
  if (!text.includes("\x1b$") && !text.includes("\x1b(I")) return text;
  return text.replace(JAPANESE_STRETCH, (stretch) => decodeIso2022Jp(fromByteString(stretch)));
}

/** FF and a byte choose a character set. After FF FF 00, each character gives its own set first. */
export function decodeXeroxString(bytes: Uint8Array): string {
  let text = "";
  const piece: number[] = [];
  let set = 0;
  let isWide = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const hasNext = at + 1 < bytes.length;
    if (byte === XEROX_SHIFT && hasNext) {
      set = bytes[++at];
      isWide = set === XEROX_SHIFT;
      if (isWide && bytes[at + 1] === 0) at++;
    } else if (isWide) {
      piece.push(hasNext ? xeroxToUnicode((byte << 8) | bytes[++at]) : 0xfffd);
    } else {
      // No set has characters of its own in the places of the blanks and newlines.
      piece.push(byte <= SPACE ? byte : xeroxToUnicode((set << 8) | byte));
    }
    if (piece.length === PIECE_LENGTH) text += String.fromCodePoint(...piece.splice(0));
  }
  return text + String.fromCodePoint(...piece);
}
