// Names of formats and properties are UTF-8. A name in an old file may not be, so each of its
// high bytes is read as U+E000 + byte, and such a name is written back as those bytes.

import { readLatin1 } from "#platform";
import { getProp, type TiogaNode } from "../document/node.js";
import { CR, LF } from "./bytes/byte-arrays.js";
import { decodeUtf8, encodeUtf8 } from "./characters/unicode.js";

const ESCAPE = 0xe000;
const ESCAPED = /[\ue080-\ue0ff]/;
const NEITHER_ASCII_NOR_ESCAPED = /[\x80-\ue07f\ue100-\uffff]/;

/** The property that lists the characters of a classic text that have no Xerox code. */
export const UNICODE = "Unicode";

export function decodeName(bytes: Uint8Array): string {
  const escape = (high: string): string => String.fromCharCode(ESCAPE + high.charCodeAt(0));
  return decodeUtf8(bytes) ?? readLatin1(bytes, 0, bytes.length).replace(/[\x80-\xff]/g, escape);
}

/** The name itself when it is stored as UTF-8, else its bytes. */
export function storedName(name: string): string | Uint8Array {
  if (!ESCAPED.test(name) || NEITHER_ASCII_NOR_ESCAPED.test(name)) return name;
  const bytes = Uint8Array.from(name, (character) => character.charCodeAt(0));
  return decodeUtf8(bytes) === undefined ? bytes : name;
}

/** The byte after each node's text in a classic file. */
export function classicNewline(root: TiogaNode): number {
  const value = getProp(root, "NewlineDelimiter") ?? "";
  if (typeof value !== "string") return value[0] ?? CR;
  return value === "\n" ? LF : (encodeUtf8(value)[0] ?? CR);
}
