// What Cedar's fonts drew in place of the characters that a file holds.

import { pairs } from "../../format/characters/symbol-fonts.js";

/** In any font. */
export const SYMBOLS = pairs("\x01▶ \x02◀ \x03ç \x04° \x07‘ \x10± \x13— \x16– \x18— ¤$");

const GRAVE = { combining: "\u0300", alone: "`" };
const ACUTE = { combining: "\u0301", alone: "´" };

/** Accents, which precede their letter. The reader gives Xerox codes C1 to CB as U+E0C1 and up. */
export const ACCENTS = new Map([
  ["\x05", GRAVE],
  ["\ue0c1", GRAVE],
  ["\x0b", ACUTE],
  ["\ue0c2", ACUTE],
  ["\ue0c3", { combining: "\u0302", alone: "ˆ" }],
  ["\ue0c4", { combining: "\u0303", alone: "˜" }],
  ["\ue0c8", { combining: "\u0308", alone: "¨" }],
  ["\ue0cb", { combining: "\u0327", alone: "¸" }],
]);
