import { describe, expect, it } from "vitest";
import { fromMarkdown, toHtml, toMarkdown, toText } from "../../../../src/toolkit/convert/index.js";
import { readDocument, writeDocument } from "../../../../src/index.js";
import { chain, DIALECTS, errorOf, n } from "../../../support/notation.js";
import { documentOf, f, linkTo, look, markdownNodes, over } from "../../../support/rendering.js";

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

  it.each([
    "---\ntitle: A _ b\ntags: [x, y]\n\n# note\n---\n\n# One\n",
    '+++\ntitle = "A"\n+++\n\n```\ncode\n```\n',
    "---\n---\n\nText.\n",
    "<!-- a comment -->\n\nText <!-- an *inner*\none --> and more.\n",
    "<script>alert(1)</script>\n\nA <b onclick=x>word</b>, **<kbd>a</kbd> key**.\n",
    "<details>\n<summary>More</summary><!-- c -->\n\n- in\n\n</details>\n",
    "> <div>\n> quoted\n> </div>\n\n- a\n\n<!-- -->\n\n- b\n",
    '[<img src="a.png">](b.html)\n',
    "| a |\n| - |\n| <kbd>b</kbd> |\n",
    "[a](irc://host/room) [b](//host/x) ![c](data:image/png;base64,AAAA) [d](file:///e)\n",
    "[a](javascript:history.back\\(\\))\n",
    '[//]: # "a comment"\n\nText.\n',
    "A claim[^one][^2].\n\n[^one]: Its *source*.\n\n    More.\n\n[^2]: Another.\n",
    "Let $\\{x\\}$ be *$a_1 * b_1$*, $`c_d`$ and $$e_f$$, but not \\$g\\$.\n",
    "$$\n\\sum_{i}\n- x \\\\\n= *y*\n$$\n\n- a\n\n  $$x\n  y$$\n",
    "> [!NOTE]\n> Mind *this*.\n\n> [!WARNING]\n>\n> - and this\n\n> \\[!TIP]\n",
    "\u3000段落\u3000\n\n\u00a0\n\n- \u3000項目\n",
    '# [](#setup)Setup\n\n[](#a "b")\n\n[![]()](c)\n',
    "![d](y)![d](y) and **e**[**f**g](x)\n",
    "&#x20;<!-- a -->\\<b>\n",
    "A[^Note].\n\n[^note]: In any case.\n",
    "### a\n\n> ### b\n",
    "- a\n\n* b\n\n1. c\n\n1) d\n",
  ])("writes back what is not text: %j", (markdown) => {
    expect(carried(markdown)).toBe(markdown);
  });

  it("takes a rule at the top for no front matter", () => {
    expect(carried("---\n\nText.\n\n---\n")).toBe("***\n\nText.\n\n***\n");
  });
});

describe("Markdown that is not text", () => {
  const document = fromMarkdown(
    "---\na: 1\n---\n# Top <!-- secret -->\n\n<!-- secret -->\n\n<div><!-- secret --></div>\n\n" +
      "[//]: # (secret)\n\nA <b>[word](data:text/html,x)</b>.\n\n<!-- secret",
  );

  it.each([toHtml, toText])("has its comments hidden by %o", (render) => {
    expect(render(document)).not.toContain("secret");
  });

  it("is no markup in HTML", () => {
    const html = toHtml(document, { fragment: true });
    expect(html).toContain("<p>A &lt;b&gt;word&lt;/b&gt;.</p>");
    expect(html).toContain("<p>&lt;div&gt;&lt;/div&gt;</p>");
    expect(html).not.toMatch(/<hr|<h2|data:/);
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
    ["emphasis", "*a ".repeat(1000) + "b* ".repeat(1000)],
    ["footnotes", "[^a]: ".repeat(1000) + "b"],
  ])("refuses absurdly nested %s", (_, text) => {
    expect(errorOf(() => fromMarkdown(text)).code).toBe("LIMIT_EXCEEDED");
  });

  it.each(["[0, 1) ", "a[i ", "![ ", "[[", "[*a* ", "[`x` "])(
    "reads %j many times over",
    (text) => {
      const [paragraph] = fromMarkdown(`${text.repeat(500)}[end](url)`).root.children;
      expect(paragraph.text).toBe(`${text.replace(/[*`]/g, "").repeat(500)}end`);
      expect(paragraph.charProps.at(-1)).toEqual({
        length: 3,
        props: [{ name: "Link", value: "url" }],
      });
    },
  );

  it.each([
    ["bytes", "a".repeat(2 ** 24 + 1)],
    ["lines", "\n".repeat(3_000_000)],
    ["bare addresses", "www.a.bc ".repeat(400_000)],
  ])("refuses more %s than a small heap could hold", (_, text) => {
    expect(errorOf(() => fromMarkdown(text)).code).toBe("LIMIT_EXCEEDED");
  });

  it("reads more when maxBytes allows it", () => {
    const text = `${"\n".repeat(2_200_000)}end`;
    expect(toText(fromMarkdown(text, { maxBytes: 2 ** 25 }))).toBe("end\n");
  });

  it("starts no code inside a run of backticks", () => {
    expect(fromMarkdown("a ``b` c").root.children).toEqual([f("body", "a ``b` c")]);
  });

  it("takes a paragraph of 20,000 lines", () => {
    const [paragraph] = fromMarkdown("some words\n".repeat(20_000)).root.children;
    expect(paragraph.text).toBe("some words ".repeat(20_000).trim());
  });

  it("takes a quote of 100,000 lines", () => {
    const [quote] = fromMarkdown("> a\n".repeat(100_000)).root.children;
    expect(quote.text).toHaveLength(199_999);
  });

  it("reads the deepest nesting that it allows, and says where a deeper one is", () => {
    expect(toText(fromMarkdown(`${">".repeat(119)} bottom`))).toContain("bottom");
    expect(errorOf(() => fromMarkdown(`a\n\n${">".repeat(120)} b`)).offset).toBe(124);
  });

  it("refuses quotes that would each look at all the rest", () => {
    expect(errorOf(() => fromMarkdown("> # a\nb\n".repeat(1000))).code).toBe("LIMIT_EXCEEDED");
  });

  it("keeps the cells that a row has, more or fewer than its header", () => {
    const rows = fromMarkdown("> a | b\n> -|-\n> 1 | 2 | 3\n> 4").root.children[0].children;
    expect(rows.map(({ text }) => text)).toEqual(["a\tb", "1\t2\t3", "4"]);
  });

  it.each([
    ["see www.example.com/a_b, now", "http://www.example.com/a_b"],
    ["(https://example.com/_a_/b)", "https://example.com/_a_/b"],
    ["git+https://example.com/a.git", "https://example.com/a.git"],
    ["ask a_b@example.com.", "mailto:a_b@example.com"],
    ["[$](a) and [$](b)", "a"],
    ["[a](<b é>)", "b é"],
    ["notes.md, clock@1.2.3 and www\\.example.com", undefined],
  ])("finds the link in %s", (text, address) => {
    const [{ charProps = [] }] = fromMarkdown(text).root.children;
    expect(charProps.flatMap(({ props }) => props)[0]?.value).toBe(address);
  });

  it("strikes out between single tildes, and takes no prices for a formula", () => {
    expect(fromMarkdown("~a~ ~5 or $5, *b*, $6").root.children).toEqual([
      f("body", look("y", "a"), " ~5 or $5, ", look("i", "b"), ", $6"),
    ]);
  });
});

describe("toMarkdown", () => {
  it.each([
    "$a$",
    "$$",
    "www.a.com",
    "a@b.com",
    "http://a.com",
    "# a",
    "1. b",
    "*c* _d_",
    "[e](f)",
    "<g>",
    "&amp;",
    "`h`",
    "| i |",
    "---",
    "~~j~~",
  ])("keeps %j as text", (text) => {
    const markdown = toMarkdown(documentOf(f("body", text)));
    const nodes = markdownNodes(markdown);
    expect(nodes.map(({ type }) => type)).toEqual(["root", "paragraph", "text"]);
    expect(nodes[2].value).toBe(text);
    expect(fromMarkdown(markdown).root.children).toEqual([f("body", text)]);
  });

  it("keeps only the words of an unsafe link", () => {
    expect(toMarkdown(documentOf(linkTo("javascript:alert(1)")))).toBe("here\n");
  });

  it("nests looks that overlap, and keeps spaces outside their marks", () => {
    const node = f("body", look("b", "one "), look("bi", "two "), look("i", "three"));
    expect(toMarkdown(documentOf(node))).toBe("**one _two_** *three*\n");
  });

  it("gives an item one bullet, though its author typed one", () => {
    expect(toMarkdown(documentOf(f("item", "• a"), f("item", "- b")))).toBe("- a\n- b\n");
  });

  it("nests no deeper than fromMarkdown reads", () => {
    expect(JSON.stringify(fromMarkdown(toMarkdown({ root: chain(100) })))).toContain("bottom");
  });

  it("shows an outline with no formats as a list", () => {
    expect(toMarkdown(documentOf(n("Top", n("a", "b"))))).toBe("Top\n\n- a\n  - b\n");
  });
});

it("front matter takes no code that is beside or under it", () => {
  const document = fromMarkdown("---\na: b\n---\n\n```\n<img src=x>\n```");
  const [front, , code] = document.root.children;
  for (const children of [[front, code], [{ ...front, children: [code] }]]) {
    const markdown = toMarkdown({ root: { ...document.root, children } });
    expect(markdown).toBe("---\na: b\n---\n\n```\n<img src=x>\n```\n");
  }
});

it("a comment stays hidden in code", () => {
  const document = fromMarkdown("a <!-- secret --> b");
  document.root.children[0].format = "code";
  expect(toMarkdown(document)).toBe("```\na  b\n```\n");
});

it.each([
  ["a <script>\n\nNAME\n", "a <script></script>\n\nNAME\n"],
  ["# a <STYLE media=x> b\n\nNAME\n", "# a <STYLE media=x> b</style>\n\nNAME\n"],
  ["<div>\n<script>\n\nNAME\n", "<div>\n<script></script>\n\nNAME\n"],
  ["a <script>b</script> `<script>` <script-box>\n", undefined],
  ["<div><!-- <script> --></div>\n", undefined],
])("a script ends with its node in %j, so that later text is never run", (markdown, closed) => {
  expect(toMarkdown(fromMarkdown(markdown))).toBe(closed ?? markdown);
});
