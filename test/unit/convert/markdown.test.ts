import { describe, expect, it } from "vitest";
import { fromMarkdown, toMarkdown } from "../../../src/convert/index.js";
import { readDocument, writeDocument } from "../../../src/index.js";
import { chain, DIALECTS, errorOf, n } from "../../support/notation.js";
import {
  documentOf,
  f,
  linkTo,
  look,
  markdownNodes,
  over,
  textOfMarkdown,
} from "../../support/rendering.js";

describe.each(DIALECTS)("Markdown by way of a %s file", (dialect) => {
  const carried = (markdown) =>
    toMarkdown(readDocument(writeDocument(fromMarkdown(markdown), { dialect })));

  it.each([
    "# One\n\nText.\n\n## Two\n\n#### Four\n\n# Five\n",
    "### Only a third\n\n###### Sixth\n",
    "Some *emphasis*, **strength**, ~~regret~~, ***both*** and `a _ b`.\n",
    'A [link](https://example.com/a_b "Its title"), [**a bold one**](#one) and <https://example.com>.\n',
    "![A picture](plan.png)\n",
    "- one\n- two\n  - nested\n    1. deeper\n    2. still\n- three\n",
    "3. three\n4. four\n",
    "- loose\n\n- list\n\n  with a second paragraph\n",
    "- [x] done\n- [ ] to do\n",
    "> Quoted.\n>\n> > Twice.\n>\n> - in a list\n",
    "```js\nif (x) {\n\ty _ 1; // ¤\n\n}\n```\n\n```\nanother\n```\n",
    "| a | b | c |\n| :- | :-: | -: |\n| `1` | *2* | x \\| y |\n",
    "Above\n\n***\n\nA hard\\\nbreak, H<sub>2</sub>O, 日本語 and 🕰.\n",
  ])("keeps %j", (markdown) => {
    expect(carried(markdown)).toBe(markdown);
  });

  it("resolves references, wherever they are defined", () => {
    const filler = "Filler.\n\n".repeat(200);
    expect(carried(`[a][B]\n\n${filler}[b]: https://example.com/\n`)).toContain(
      "[a](https://example.com/)",
    );
  });

  it("keeps raw HTML as text", () => {
    const markdown = carried("<script>alert(1)</script>\n\nA <b onclick=x>word</b>.\n");
    expect(markdownNodes(markdown).filter(({ type }) => type === "html")).toEqual([]);
    expect(textOfMarkdown(markdown)).toBe("<script>alert(1)</script>A <b onclick=x>word</b>.");
  });
});

describe("fromMarkdown", () => {
  const markdown = "# Top\n\nA **word**.\n\n- item\n";

  it("nests each section under its heading, in Cedar's formats", () => {
    expect(fromMarkdown(markdown).root.children).toEqual([
      over(f("head", "Top"), f("body", "A ", look("b", "word"), "."), f("item", "•\titem")),
    ]);
  });

  it.each(["\r\n", "\r"])("reads a byte-order mark and %j like the clean text", (end) => {
    expect(fromMarkdown(`\ufeff${markdown.replaceAll("\n", end)}`)).toEqual(fromMarkdown(markdown));
  });

  it.each([
    ["quotes", "> ".repeat(100_000)],
    ["lists", "- ".repeat(100_000) + "x"],
    ["brackets", "[".repeat(100_000)],
    ["emphasis", "*a **b ".repeat(50_000)],
  ])("refuses absurdly nested %s", (_, text) => {
    expect(errorOf(() => fromMarkdown(text)).code).toBe("LIMIT_EXCEEDED");
  });

  it("starts no code inside a run of backticks", () => {
    expect(fromMarkdown("a ``b` c").root.children).toEqual([f("body", "a ``b` c")]);
  });

  it("takes a long list and a long table", () => {
    expect(fromMarkdown("- item\n".repeat(5000)).root.children).toHaveLength(5000);
    const table = `| a | b |\n|-|-|\n${"| 1 | 2 |\n".repeat(2000)}`;
    expect(fromMarkdown(table).root.children).toHaveLength(2001);
  });
});

describe("toMarkdown", () => {
  it.each(["# a", "1. b", "*c* _d_", "[e](f)", "<g>", "&amp;", "`h`", "| i |", "---", "~~j~~"])(
    "keeps %j as text",
    (text) => {
      const nodes = markdownNodes(toMarkdown(documentOf(f("body", text))));
      expect(nodes.map(({ type }) => type)).toEqual(["root", "paragraph", "text"]);
      expect(nodes[2].value).toBe(text);
    },
  );

  it("keeps only the words of an unsafe link", () => {
    expect(toMarkdown(documentOf(linkTo("javascript:alert(1)")))).toBe("here\n");
  });

  it("nests looks that overlap, and keeps spaces outside their marks", () => {
    const node = f("body", look("b", "one "), look("bi", "two "), look("i", "three"));
    expect(toMarkdown(documentOf(node))).toBe("**one _two_** *three*\n");
  });

  it("nests no deeper than fromMarkdown reads", () => {
    expect(JSON.stringify(fromMarkdown(toMarkdown({ root: chain(100) })))).toContain("bottom");
  });

  it("shows an outline with no formats as a list", () => {
    expect(toMarkdown(documentOf(n("Top", n("a", "b"))))).toBe("Top\n\n- a\n  - b\n");
  });
});
