import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import { fromMarkdown, toMarkdown } from "../../src/toolkit/convert/index.js";
import { readDocument, spans, styledText, writeDocument } from "../../src/index.js";
import { DIALECTS } from "../support/notation.js";
import { documentOf, markdownNodes } from "../support/rendering.js";

const stringOf = (pieces, maxLength) =>
  fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength, size: "max" });

const INLINE = [
  ..."ab1é語 \u3000*_~`$[]()!<>|\\&#:.-=+@\t",
  ...["**", "~~", "$a$", "[a]", "[^a]", "[a](b)", "](b)", "![a](b)", "[](b)", "&#32;", "&nbsp;"],
  ...["<b>", "<br>", "<sub>", "</sub>", "<!--c-->", "www.a.org", "http://a.org", "a@b.org"],
];
const BLOCK = [
  ...["\n", "\n", "\n\n", "\n\n", "\\\n", "\n> ", "\n- ", "\n* ", "\n1. ", "\n  ", "\n    ", "> "],
  ...["- ", "\n# ", "\n### ", "\n---\n", "\n```\n", "\n$$\n", "\n- [x] ", "\n> [!NOTE]\n> "],
  ...["\n\na|b\n-|:-\n", "\n[a]: b\n", "\n[^a]: ", "\n<div>\n"],
];

const prose = documentArbitrary({ content: "prose" });

describe("Markdown that has been through Tioga once", () => {
  it.each([
    ["written from prose", prose.map((document) => toMarkdown(document))],
    ["typed at random", stringOf([...INLINE, ...BLOCK], 25)],
  ])("is unchanged by a second trip, if it was %s", (_, markdown) => {
    fc.assert(
      fc.property(markdown, fc.constantFrom(...DIALECTS), (text, dialect) => {
        const trip = (source) =>
          toMarkdown(readDocument(writeDocument(fromMarkdown(source), { dialect })));
        const once = trip(text);
        expect(trip(once)).toBe(once);
      }),
    );
  });
});

describe("a paragraph written as Markdown", () => {
  const looks = fc.subarray([..."bfiy"]).map((letters) => letters.join(""));
  const nodes = fc
    .array(fc.record({ text: stringOf([...INLINE, "\n"], 3), looks }), { maxLength: 6 })
    .map((parts) => styledText(parts));
  const marked = (parts) =>
    parts.flatMap(({ text, looks }) =>
      Array.from(text.replace(/\s/g, ""), (character) => character + [...looks].sort().join("")),
    );

  const LOOKS = { strong: "b", inlineCode: "f", emphasis: "i", delete: "y" };
  const partsOf = ({ type, value = "", children }, outer = "") => {
    const looks = outer + (LOOKS[type] ?? "");
    return children?.flatMap((child) => partsOf(child, looks)) ?? [{ text: value, looks }];
  };

  it("has the same looks on each character, for us and for another reader", () => {
    fc.assert(
      fc.property(nodes, (node) => {
        const { root } = fromMarkdown("");
        const markdown = toMarkdown({ root: { ...root, ...documentOf(node).root } });
        const [read = { text: "" }] = fromMarkdown(markdown).root.children ?? [];
        expect(marked(spans(read)), markdown).toEqual(marked(spans(node)));
        expect(marked(partsOf(markdownNodes(markdown)[0])), markdown).toEqual(marked(spans(node)));
      }),
    );
  });
});
