// The one-to-one mapping between Xerox character codes (a set, then a byte) and Unicode.

import { stringFromUnits } from "./unicode.js";
import { XEROX_STRETCHES } from "./xerox-table.js";

/** Codes with no Unicode equivalent keep their value in the private-use areas. */
const PRIVATE_SET_0 = 0xe000;
const PRIVATE_OTHER_SETS = 0xf0000;

export const REPLACEMENT = "\ufffd";
export const REPLACEMENT_CODE = 0xf0c7;

/** 0 where there is no entry. */
const unicodeOf = new Uint16Array(0x10000);
const codeOf = new Uint16Array(0x10000);
let japaneseLoaded = false;

for (const [first, characters] of XEROX_STRETCHES) {
  for (let i = 0; i < characters.length; i++) pair(first + i, characters.charCodeAt(i));
}

function pair(code: number, unicode: number): void {
  unicodeOf[code] = unicode;
  codeOf[unicode] = code;
}

function isJapaneseSet(set: number): boolean {
  return set === 0x24 || set === 0x25 || (set >= 0x30 && set <= 0x74);
}

/** These sets are rows of JIS X 0208, which every platform's EUC-JP decoder knows. */
function loadJapanese(): void {
  if (japaneseLoaded) return;
  const decoder = new TextDecoder("euc-jp");
  for (let set = 0; set < 0x80; set++) {
    if (!isJapaneseSet(set)) continue;
    for (let byte = 0x21; byte < 0x7f; byte++) {
      const character = decoder.decode(Uint8Array.of(set | 0x80, byte | 0x80));
      if (character[0] !== REPLACEMENT) pair((set << 8) | byte, character.charCodeAt(0));
    }
  }
  japaneseLoaded = true;
}

export function xeroxToUnicode(code: number): number {
  if (code < 0x80) return code;
  if (isJapaneseSet(code >> 8)) loadJapanese();
  return unicodeOf[code] || code + (code < 0x100 ? PRIVATE_SET_0 : PRIVATE_OTHER_SETS);
}

/** Undefined when no code maps to the character. */
export function unicodeToXerox(codePoint: number): number | undefined {
  if (codePoint < 0x80) return codePoint;
  if (codePoint >= 0x3040 && codePoint < 0xa000) loadJapanese();
  if (codePoint < 0x10000 && codeOf[codePoint] !== 0) return codeOf[codePoint];
  const code = codePoint - (codePoint < 0x10000 ? PRIVATE_SET_0 : PRIVATE_OTHER_SETS);
  return code >= 0 && code < 0x10000 && xeroxToUnicode(code) === codePoint ? code : undefined;
}

/** A stretch of characters from one set. */
export interface CharSetRun {
  length: number;
  set: number;
}

const scratchUnits = new Uint16Array(4096);

export function decodeXerox(
  bytes: Uint8Array,
  sets: readonly CharSetRun[] = [{ length: bytes.length, set: 0 }],
): string {
  const most = bytes.length * 2;
  const units = most <= scratchUnits.length ? scratchUnits : new Uint16Array(most);
  let count = 0;
  let at = 0;
  for (const { length, set } of sets) {
    for (const end = at + length; at < end; at++) {
      const codePoint = xeroxToUnicode((set << 8) | bytes[at]);
      if (codePoint < 0x10000) {
        units[count++] = codePoint;
      } else {
        units[count++] = 0xd7c0 + (codePoint >> 10);
        units[count++] = 0xdc00 + (codePoint & 0x3ff);
      }
    }
  }
  return stringFromUnits(units.subarray(0, count));
}
