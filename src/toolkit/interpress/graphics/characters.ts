// A master's strings as the characters that their font drew.

import { GREEK, MATH } from "../../../format/characters/symbol-fonts.js";
import { REPLACEMENT, xeroxToUnicode } from "../../../format/characters/xerox.js";
import { PictureFault } from "../fault.js";
import type { Font } from "./font.js";

const ESCAPE = 0xff;

function glyphs(codes: string, shown: string): Map<string, string> {
  return new Map([...codes].map((code, at) => [code, shown[at]]));
}

const SYMBOL_FAMILIES = new Map([
  ["hippo", GREEK],
  ["math", MATH],
  ["arrows", glyphs("xn,v", "←→↑↓")],
]);
const IN_OLDER_FONTS = glyphs("_^\x18", "←↑—");
const IN_ALL_FONTS = glyphs(
  "\xa4\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xca\xcb\xcd\xce\xcf",
  "$`´ˆ˜¯˘˙¨˚¸˝˛ˇ",
);

/** Controls, and the private codes that stand for what Unicode lacks. */
const NO_CHARACTER = /[\p{Cc}\p{Co}\p{Cn}]/u;

/** The result has no control character, so XML can hold it. */
export function decodeString(bytes: Uint8Array, font: Font): string {
  return Array.from(codesIn(bytes), (code) => characterOf(code, font)).join("");
}

/** A code is a set and a byte. FF chooses a set, and after FF FF 00 each code names its own. */
function* codesIn(bytes: Uint8Array): Generator<number> {
  let at = 0;
  const next = (): number => {
    if (at === bytes.length) throw new PictureFault("a string ends inside a character");
    return bytes[at++];
  };
  for (let set = 0; at < bytes.length;) {
    const byte = next();
    if (byte !== ESCAPE) yield set === ESCAPE ? byte * 256 + next() : set * 256 + byte;
    else if ((set = next()) === ESCAPE) next();
  }
}

function characterOf(code: number, { family, isStandard }: Font): string {
  const key = String.fromCharCode(code);
  const character =
    SYMBOL_FAMILIES.get(family)?.get(key) ??
    (isStandard ? undefined : IN_OLDER_FONTS.get(key)) ??
    IN_ALL_FONTS.get(key) ??
    String.fromCodePoint(xeroxToUnicode(code));
  return NO_CHARACTER.test(character) ? REPLACEMENT : character;
}
