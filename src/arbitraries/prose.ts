// Nodes that the exporters understand, in the formats and properties that `fromMarkdown` gives.

import fc, { type Arbitrary } from "fast-check";
import { styledText } from "../document/edit/spans.js";
import {
  ALIGN_PROPERTY,
  LANGUAGE_PROPERTY,
  LITERAL_DISPLAY,
  LOOSE_LIST,
  markupProperty,
} from "../document/known-properties.js";
import type { Property, TiogaNode } from "../document/node.js";
import { mostly, upTo } from "./choices.js";

const PARAGRAPH_FORMATS = ["body", "", "quote", "note", "center", "title", "authors", "abstract"];
const HEADING_FORMATS = ["head", "head1", "head2", "head3", "head4"];
const ALIGNMENTS = ["none", "left", "center", "right"];

/** Cedar's conventions are guessed from the text, unless the root says that it is literal. */
export const proseRoot: Arbitrary<TiogaNode> = fc.constantFrom(
  { text: "" },
  { text: "", props: [{ ...LITERAL_DISPLAY }] },
);

/** Childless siblings that belong together: a paragraph, a list's items, a table's rows. */
export function proseBlocks(alphabet: Alphabet): Arbitrary<TiogaNode[]> {
  const { string, line, phrases } = proseText(alphabet);
  const node = (format: string, parts: Phrase[], props: Property[] = []): TiogaNode => ({
    ...styledText(within(alphabet.maxTextLength, parts)),
    ...(format !== "" && { format }),
    ...(props.length > 0 && { props }),
  });
  const some = <T>(item: Arbitrary<T>): Arbitrary<T[]> =>
    fc.array(item, { minLength: 1, maxLength: 3 });

  const inFormats = (formats: string[]): Arbitrary<TiogaNode[]> =>
    fc
      .tuple(fc.constantFrom(...formats), phrases, mostly(fc.constant(false), 5, fc.boolean()))
      .map(([format, parts, comment]) => [{ ...node(format, parts), ...(comment && { comment }) }]);

  const bullets = alphabet.isUnicode ? ["•\t", "•\t☐ ", "•\t☑ "] : ["-\t"];
  const labels = fc.oneof(
    fc.constantFrom(...bullets).map((bullet) => () => bullet),
    fc.nat(10).map((start) => (at: number) => `${start + at}.\t`),
    fc.constant((at: number) => `(${"abc"[at]})\t`),
    line.map((term) => () => `${term}\t`),
  );
  const list = fc
    .tuple(some(phrases), labels, fc.boolean())
    .map(([items, label, isLoose]) =>
      items.map((parts, at) =>
        node("item", [plain(label(at)), ...parts], isLoose && at === 0 ? [LOOSE_LIST] : []),
      ),
    );

  const table = fc
    .tuple(some(some(phrases)), upTo(3, fc.constantFrom(...ALIGNMENTS)))
    .map(([rows, words]) =>
      rows.map((cells, at) => {
        const parts = cells.flatMap((cell) => [plain("\t"), ...cell]).slice(1);
        const isHeader = at === 0 && words.length > 0;
        return node("table", parts, isHeader ? [named(ALIGN_PROPERTY, words.join(" "))] : []);
      }),
    );

  const code = fc
    .tuple(some(string), fc.option(line, { freq: 2 }))
    .map(([lines, language]) =>
      lines.map((text, at) =>
        node(
          "code",
          [plain(text)],
          language && at === 0 ? [named(LANGUAGE_PROPERTY, language)] : [],
        ),
      ),
    );

  const footnote = fc
    .tuple(phrases, fc.integer({ min: 1, max: 9 }), phrases)
    .map(([claim, number, note]) => {
      const label = { text: `[${number}]`, looks: "", props: [markupProperty("footnote")] };
      return [
        node("body", [...claim, { ...label, looks: "u" }]),
        node("item", [label, plain("\t"), ...note]),
      ];
    });

  const picture = fc
    .tuple(line, upTo(1, phrases))
    .map(([label, captions]) => [
      node("", [], pictureProps(label)),
      ...captions.map((parts) => node("caption", parts)),
    ]);
  const gap = fc.constantFrom<TiogaNode[]>(
    [node("", [])],
    [node("", [], [named("Artwork", "Rule")])],
  );

  const others = [inFormats(HEADING_FORMATS), list, table, code, footnote, picture, gap];
  return mostly(inFormats(PARAGRAPH_FORMATS), 4, ...others);
}

function plain(text: string): Phrase {
  return { text, looks: "", props: [] };
}

function named(name: string, value: string): Property {
  return { name, value };
}

/** The phrases, cut to `room` code points in all. */
function within(room: number, phrases: Phrase[]): Phrase[] {
  return phrases.map((phrase) => {
    const text = cut(phrase.text, room);
    room -= [...text].length;
    return { ...phrase, text };
  });
}

/** Characters with one set of looks and properties, as `styledText` takes them. */
interface Phrase {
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

type ProseText = Record<"string" | "line", Arbitrary<string>> & { phrases: Arbitrary<Phrase[]> };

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

/** The text of prose: words and marks, with looks, links and images. A `line` has no tab or break. */
function proseText({ character, isUnicode, maxTextLength }: Alphabet): ProseText {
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
function cut(text: string, length: number): string {
  return text.length <= length ? text : [...text].slice(0, length).join("");
}

// A picture is the smallest useful Interpress master. toolkit/interpress explains the encoding.

const operator = (code: number): number[] => [0xa0 | (code >> 8), code & 0xff];
const integer = (value: number): number[] => [(value + 4000) >> 8, (value + 4000) & 0xff];
const ascii = (text: string): number[] =>
  Array.from(text.replace(/[^ -~]/gu, "?"), (character) => character.charCodeAt(0));
const sequence = (type: number, bytes: number[]): number[] => [0xc0 | type, bytes.length, ...bytes];
const name = (text: string): number[] => sequence(5, ascii(text));

const [SETXY, FSET, SHOW, BEGIN, END, OPEN, CLOSE] = [10, 21, 22, 102, 103, 106, 107].map(operator);
const [FINDFONT, MODIFYFONT, SETFONT, SCALE, CONCATT] = [147, 148, 151, 164, 168].map(operator);
const [MAKEVEC, MASKRECTANGLE] = [283, 410].map(operator);

/** The properties of a node whose picture is `label`, a few words, above a bar. */
function pictureProps(label: string): Property[] {
  const metresPerPoint = sequence(4, [0, 1, 0x0b, 0x13]);
  const font = [name("xerox"), name("pressfonts"), name("helvetica-mrr"), integer(3), MAKEVEC];
  const page = [
    [metresPerPoint, SCALE, CONCATT],
    [...[0, 0, 144, 2].map(integer), MASKRECTANGLE],
    [...font, FINDFONT, integer(10), SCALE, MODIFYFONT, integer(0), FSET, integer(0), SETFONT],
    [integer(4), integer(8), SETXY, sequence(1, ascii(label)), SHOW],
  ].flat();
  const master = [ascii("Interpress/Xerox/3.0 "), BEGIN, OPEN, CLOSE, OPEN, ...page, CLOSE, END];
  return [
    { name: "Artwork", value: "Interpress" },
    { name: "Bounds", value: "0 bp xmin 0 bp ymin 144 bp xmax 24 bp ymax" },
    { name: "Interpress", value: Uint8Array.from(master.flat()) },
  ];
}
