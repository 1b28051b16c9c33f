import fc, { type Arbitrary } from "fast-check";
import { hex } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { toByteString } from "../../mail/byte-strings.js";
import { piecesOf } from "./encodings.js";

export interface WrittenName {
  name: string;
  /** The parameters that give it, under the name `filename` or `name`. */
  spell: (parameter: string) => string[];
}

const NAMES = [
  ...["a.bin", "two words.txt", 'say "no"; twice.txt', "100%25.txt", "résumé.pdf", "日本語.doc"],
  ...["../up.txt", "/tmp/top", "C:\\dos\\run.bat", "..", ".profile", "-rf", "CON", "nul.txt"],
  ...["nul\0byte", "back\\", "\u202egpj.exe", "<b>.html", `${"long".repeat(75)}.txt`],
];
const FITS_IN_QUOTES = /^[ -~]{1,60}$/;
const FITS_IN_WORD = /^\P{Cc}{1,15}$/u;

export const writtenName: Arbitrary<WrittenName> = fc
  .tuple(fc.constantFrom(...NAMES), fc.constantFrom("quoted", "extended", "word"))
  .map(([name, style]) => ({
    name,
    spell(parameter) {
      if (style === "quoted" && FITS_IN_QUOTES.test(name)) {
        return [`${parameter}="${name.replace(/["\\]/g, "\\$&")}"`];
      }
      const bytes = toByteString(encodeUtf8(name));
      const isWord = style === "word" && FITS_IN_WORD.test(name);
      return isWord ? [`${parameter}="=?utf-8?B?${btoa(bytes)}?="`] : extended(parameter, bytes);
    },
  }));

/** RFC 2231, in sections so short that a character may span two. */
function extended(parameter: string, bytes: string): string[] {
  const sections = piecesOf(bytes, 10).map((piece) =>
    piece.replace(/[^\w.-]/g, (byte) => `%${hex(byte.charCodeAt(0))}`),
  );
  if (sections.length === 1) return [`${parameter}*=utf-8''${sections[0]}`];
  return sections.map((text, at) => `${parameter}*${at}*=${at === 0 ? "utf-8''" : ""}${text}`);
}
