// The text of prose: words and marks, with looks, links and images.

import fc, { type Arbitrary } from "fast-check";
import type { Property } from "../document/node.js";
import { mostly, upTo } from "./choices.js";

/** Characters with one set of looks and properties, as `styledText` takes them. */
export interface Phrase {
  text: string;
  looks: string;
  props: Property[];
}

export interface Alphabet {
  character: Arbitrary<string>;
  /** Whether line breaks, and characters beyond ASCII, may be added to those. */
  isUnicode: boolean;
  maxTextLength: number;
}

export interface ProseText {
  string: Arbitrary<string>;
  /** The same on one line, with no tab. */
  line: Arbitrary<string>;
  phrases: Arbitrary<Phrase[]>;
}

const WORDS = ["a", "rope", "Cedar", "node", "x2", "42"];
const QUOTES_AND_BARS = [..."\"'<>&`|\\"];
const MARKS = [
  ..."*_~[]()!#$-+=:.{}^%@",
  ...["**", "```", "$$", "--", "---", "1. ", "- ", "> ", "    ", "[^1]", "[!NOTE]", "]("],
  ...["<b>", "</p>", "<!--", "-->", "]]>", "&amp;", "&#60;", "www.example.com", "a@example.com"],
];
const UNICODE_MARKS = [..."\n\n\t\u00a0\u3000←¤“é語😀"];

const ADDRESSES = ["https://example.com/", "", "#", "../", "mailto:", "javascript:"];
const LOOKS = [..."bdfiuyz"];

export function proseText({ character, isUnicode, maxTextLength }: Alphabet): ProseText {
  const unit = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constantFrom(...WORDS), weight: 5 },
    { arbitrary: fc.constant(" "), weight: 3 },
    { arbitrary: fc.constantFrom(...QUOTES_AND_BARS), weight: 3 },
    { arbitrary: fc.constantFrom(...MARKS, ...(isUnicode ? UNICODE_MARKS : [])), weight: 3 },
    character,
  );
  const joined = (units: string[]): string => cut(units.join(""), maxTextLength);
  const string = fc.array(unit, { minLength: 1, maxLength: 6 }).map(joined);
  const line = string.map((text) => text.replace(/[\t\n\r]/g, " "));

  // Quotes are drawn apart, so that even a short run has an address with each of them.
  const address = fc
    .tuple(fc.constantFrom(...ADDRESSES), line, fc.constantFrom("", '"', '"', "'", ")", " "))
    .map(joined);
  const target = (name: string): Arbitrary<Property[]> =>
    fc
      .tuple(address, mostly(fc.constant(""), 2, line))
      .map(([value, title]) => [
        { name, value },
        ...(title === "" ? [] : [{ name: `${name}Title`, value: title }]),
      ]);
  const linkedImage = fc.tuple(target("Link"), target("Image")).map((lists) => lists.flat());
  const props = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constant<Property[]>([]), weight: 12 },
    { arbitrary: target("Link"), weight: 5 },
    { arbitrary: target("Image"), weight: 2 },
    linkedImage,
  );
  const looks = mostly(
    fc.constant(""),
    1,
    fc.subarray(LOOKS, { maxLength: 2 }).map((letters) => letters.join("")),
  );
  const phrase = fc.record({ text: string, looks, props });
  return { string, line, phrases: fc.tuple(phrase, upTo(2, phrase)).map((parts) => parts.flat()) };
}

/** The first `length` code points. */
export function cut(text: string, length: number): string {
  return text.length <= length ? text : [...text].slice(0, length).join("");
}
