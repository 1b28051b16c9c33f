// Charsets in which an escape changes the meaning of the bytes after it. iconv-lite has neither.
/* eslint-disable no-control-regex */

import { xeroxToUnicode } from "../../format/characters/xerox.js";
import { SPACE } from "../../lex822/characters.js";
import { fromByteString, toByteString } from "../byte-strings.js";

const IDLE_ESCAPE = /\x1b(?:\([BJI]|\$[@B])(?=\x1b)/g;
const JAPANESE_STRETCH = /(?:\x1b(?:\$[@B]|\(I)[!-~]*)+(?:\x1b\([BJ])?|\x1b\([BJ]/g;
const XEROX_SHIFT = 0xff;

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
      text += hasNext ? String.fromCodePoint(xeroxToUnicode((byte << 8) | bytes[++at])) : "\ufffd";
    } else {
      // No set has characters of its own in the places of the blanks and newlines.
      text += String.fromCodePoint(byte <= SPACE ? byte : xeroxToUnicode((set << 8) | byte));
    }
  }
  return text;
}
