// Nodes that the exporters understand, in the formats and properties that `fromMarkdown` gives.

import fc, { type Arbitrary } from "fast-check";
import { sliceNode, styledText, type Span } from "../document/edit/spans.js";
import * as known from "../document/known-properties.js";
import type { Property, TiogaNode } from "../document/node.js";
import { combine, mostly, oneTo, upTo } from "./choices.js";
import type { Alphabet } from "./nodes.js";

const PARAGRAPH_FORMATS = ["body", "", "quote", "note", "center", "title", "authors", "abstract"];
const HEADING_FORMATS = ["head", "head1", "head2", "head3", "head4"];
const ALIGNMENTS = ["none", "left", "center", "right"];

/** Cedar's conventions are guessed from the text, unless the root says that it is literal. */
export const proseRoot: Arbitrary<TiogaNode> = fc.constantFrom(
  { text: "" },
  { text: "", props: [known.LITERAL_DISPLAY] },
);

/** Childless siblings that belong together: a paragraph, a list's items, a table's rows. */
export function proseBlocks(alphabet: Alphabet): Arbitrary<TiogaNode[]> {
  const { string, line, phrases } = proseText(alphabet);
  /** One node for each row. The `props` describe the whole block, and go on its first node. */
  const block = (format: string, rows: Span[][], props: Property[] = []): TiogaNode[] =>
    rows.map((row, at) => {
      const whole = styledText(row);
      const { length } = cut(whole.text, alphabet.maxTextLength);
      return { ...sliceNode(whole, 0, length), format, props: at === 0 ? props : [] };
    });

  const comment = mostly(fc.constant(false), 5, fc.boolean());
  const inFormats = (formats: string[]): Arbitrary<TiogaNode[]> =>
    combine([fc.constantFrom(...formats), phrases, comment], (format, row, comment) =>
      block(format, [row]).map((node) => ({ ...node, comment })),
    );

  const bullets = alphabet.isUnicode ? ["•\t", "•\t☐ ", "•\t☑ "] : ["-\t"];
  const labels = fc.oneof(
    fc.constantFrom(...bullets).map((bullet) => () => bullet),
    fc.nat(10).map((start) => (at: number) => `${start + at}.\t`),
    fc.constant((at: number) => `(${"abc"[at]})\t`),
    line.map((term) => () => `${term}\t`),
  );
  const list = combine([oneTo(3, phrases), labels, fc.boolean()], (items, label, isLoose) => {
    const rows = items.map((item, at) => [label(at), ...item]);
    return block("item", rows, isLoose ? [known.LOOSE_LIST] : []);
  });

  const row = oneTo(3, phrases).map((cells) => cells.flatMap((cell) => ["\t", ...cell]).slice(1));
  const table = combine([oneTo(3, row), upTo(3, fc.constantFrom(...ALIGNMENTS))], (rows, words) =>
    block("table", rows, named(known.ALIGN_PROPERTY, words.join(" "))),
  );

  const language = mostly(fc.constant(""), 1, line);
  const code = combine([oneTo(3, fc.tuple(string)), language], (rows, language) =>
    block("code", rows, named(known.LANGUAGE_PROPERTY, language)),
  );

  const footnote = combine([phrases, fc.nat(8), phrases], (claim, number, note) => {
    const label = { text: `[${number + 1}]`, props: [known.markupProperty("footnote")] };
    const body = block("body", [[...claim, { ...label, looks: "u" }]]);
    return [...body, ...block("item", [[label, "\t", ...note]])];
  });

  const picture = combine([line, upTo(1, phrases)], (label, captions) => [
    { text: "", props: pictureProps(label) },
    ...block("caption", captions),
  ]);
  const gap = fc.constantFrom("", "Rule").map((kind) => block("", [[]], named("Artwork", kind)));

  const others = [inFormats(HEADING_FORMATS), list, table, code, footnote, picture, gap];
  return mostly(inFormats(PARAGRAPH_FORMATS), 4, ...others);
}

/** One property, or none if the value is empty. */
function named(name: string, value: string): Property[] {
  return value === "" ? [] : [{ name, value }];
}

type ProseText = Record<"string" | "line", Arbitrary<string>> & { phrases: Arbitrary<Span[]> };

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
  const joined = (...units: string[]): string => cut(units.join(""), maxTextLength);
  const string = oneTo(6, unit).map((units) => joined(...units));
  const line = string.map((text) => text.replace(/[\t\n\r]/g, " "));

  // Quotes are drawn apart, so that even a short run has an address with each of them.
  const quote = fc.constantFrom("", '"', '"', "'", ")", " ");
  const address = combine([fc.constantFrom(...ADDRESSES), line, quote], joined);
  const [link, image] = ["Link", "Image"].map((name) =>
    combine([address, mostly(fc.constant(""), 2, line)], (value, title) => [
      { name, value },
      ...named(`${name}Title`, title),
    ]),
  );
  const linkedImage = fc.tuple(link, image).map((lists) => lists.flat());
  const props = mostly(
    fc.constant<Property[]>([]),
    3,
    link,
    mostly(link, 1, image, image, linkedImage),
  );
  const someLooks = fc.subarray(LOOKS, { maxLength: 2 }).map((letters) => letters.join(""));
  const phrase = fc.record({ text: string, looks: mostly(fc.constant(""), 1, someLooks), props });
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
