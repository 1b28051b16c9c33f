import fc, { type Arbitrary } from "fast-check";
import { mostly } from "./choices.js";

function between(first: number, last: number): Arbitrary<string> {
  return fc.integer({ min: first, max: last }).map((code) => String.fromCodePoint(code));
}

function among(characters: string): Arbitrary<string> {
  return fc.constantFrom(...characters);
}

/** From space to tilde, in an order that shrinks to "a". */
export const printable = fc
  .nat(94)
  .map((index) => String.fromCharCode(0x20 + ((index + 0x41) % 95)));

export const ascii = mostly(printable, 10, among("\n\r\t\0"), between(0, 0x7f));

/** Any character but a lone surrogate, with weight on those that the formats treat specially. */
export const unicode = mostly(
  ascii,
  8,
  // In the Xerox code: set 0 above ASCII, then other sets, then kana and kanji.
  among("←↑©®°±×÷“”§¶½ßÆø"),
  among("éñüÅαβΩЖя—†∀∞≠"),
  fc.oneof(between(0x3041, 0x3093), between(0x30a1, 0x30f6), among("日本語漢字亜熙")),
  // Where the reader puts Xerox codes that Unicode lacks.
  fc.oneof(between(0xe000, 0xe0ff), between(0xf0000, 0xfffff)),
  // With no Xerox code, or with a meaning to decoders.
  among("😀𝒜\u0301\ufffd\ufeff\uffff\u0080\u0085\u2028"),
  fc.oneof(between(0x80, 0x7ff), between(0x800, 0xd7ff), between(0xe000, 0x10ffff)),
);
