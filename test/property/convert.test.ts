import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import {
  fromMarkdown,
  fromText,
  toHtml,
  toMarkdown,
  toText,
} from "../../src/toolkit/convert/index.js";
import { readDocument, styledText, walk, writeDocument } from "../../src/index.js";
import { firstLoss, markdownNodes, textOfHtml, textOfMarkdown } from "../support/rendering.js";

const stringOf = (pieces, maxLength) =>
  fc.string({ unit: fc.constantFrom(...pieces), maxLength, size: "max" });

const MARKS = [..."*_~`[]()!<>#|-:&\\\"' \t\n\n"];
const MARKUP = ["<xmp>", "</p>", "&lt;", "```", "1. ", "- ", "> ", "    ", "\n\n", "|-|", "]: "];
const WORDS = ["kilo", "é", "語", "1"];
const FORMATS = "title authors abstract head head2 body item quote code table note other".split(
  " ",
);

/** Documents in the formats and looks that exporters act on, full of markup. */
const { node: markedNode } = fc.letrec((tie) => ({
  node: fc
    .tuple(
      fc.array(
        fc.record({
          text: stringOf([...MARKS, ...MARKUP, ...WORDS, "\r", "\x1b"], 6),
          looks: stringOf("bifyzud", 3),
        }),
        { maxLength: 4 },
      ),
      fc.record({
        format: fc.constantFrom(...FORMATS),
        comment: fc.boolean(),
        children: fc.oneof(
          { maxDepth: 3 },
          fc.constant([]),
          fc.array(tie("node"), { maxLength: 3 }),
        ),
      }),
    )
    .map(([spans, fields]) => ({ ...styledText(spans), ...fields })),
}));
const markedDocuments = fc
  .array(markedNode, { maxLength: 5 })
  .map((children) => ({ root: { text: "", children } }));
const anyDocuments = fc.oneof(
  markedDocuments,
  documentArbitrary(),
  documentArbitrary({ content: "prose" }),
);
const markdownTexts = stringOf([...MARKS, ...MARKUP, ...WORDS, "[a]", "[^a]", "www.a.b"], 60);

describe("an exported document", () => {
  it("holds no control character but tab and LF", () => {
    fc.assert(
      fc.property(anyDocuments, (document) => {
        for (const render of [toText, toHtml, toMarkdown]) {
          expect(render(document)).not.toMatch(/(?![\t\n])\p{Cc}/u);
        }
      }),
    );
  });

  it("loses no letter", () => {
    fc.assert(
      fc.property(markedDocuments, (document) => {
        const source = Array.from(walk(document.root), ({ node }) => node.text).join("\n");
        expect(firstLoss(source, toText(document))).toBeUndefined();
        expect(firstLoss(source, textOfHtml(toHtml(document, { fragment: true })))).toBeUndefined();
        expect(firstLoss(source, textOfMarkdown(toMarkdown(document)))).toBeUndefined();
      }),
    );
  });

  it("as HTML closes each element that it opens, and opens none for the text", () => {
    fc.assert(
      fc.property(anyDocuments, (document) => {
        const open = [];
        for (const [, slash, name, isEmpty] of toHtml(document, { fragment: true }).matchAll(
          /<(\/?)(\w*)[^>]*?(\/?)>/g,
        )) {
          expect(name).not.toMatch(/^$|xmp/);
          if (slash) expect(open.pop()).toBe(name);
          else if (name !== "hr" && !isEmpty) open.push(name);
        }
        expect(open).toEqual([]);
      }),
    );
  });

  it("as Markdown has no HTML but our own, and no link or picture that was text", () => {
    fc.assert(
      fc.property(markedDocuments, (document) => {
        for (const { type, value } of markdownNodes(toMarkdown(document))) {
          if (type === "html") expect(value).toMatch(/^<(br|\/?(sub|sup|ins))>$/);
          expect(type).not.toMatch(/link|image|definition|footnote/i);
        }
      }),
    );
  });
});

describe("any text", () => {
  it("as Markdown or as an outline gives a document that can be stored", () => {
    fc.assert(
      fc.property(fc.oneof(markdownTexts, fc.string({ unit: "binary" })), (text) => {
        for (const document of [fromMarkdown(text), fromText(text)]) {
          expect(readDocument(writeDocument(document)).root).toEqual(document.root);
        }
      }),
    );
  });
});
