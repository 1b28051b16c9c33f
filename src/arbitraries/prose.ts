// Nodes that the exporters understand, in the formats and properties that `fromMarkdown` gives.

import {
  LANGUAGE_PROPERTY,
  LOOSE_LIST,
  ALIGN_PROPERTY,
  markupProperty,
  LITERAL_DISPLAY,
} from "../document/known-properties.js";
import fc, { type Arbitrary } from "fast-check";
import { styledText } from "../document/edit/styled-text.js";
import type { Property, TiogaNode } from "../document/node.js";
import { mostly, upTo } from "./choices.js";
import { pictureProps } from "./prose-picture.js";
import { cut, proseText, type Alphabet, type Phrase } from "./prose-text.js";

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

  const headings = inFormats(HEADING_FORMATS);
  return mostly(
    inFormats(PARAGRAPH_FORMATS),
    4,
    headings,
    list,
    table,
    code,
    footnote,
    picture,
    gap,
  );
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
