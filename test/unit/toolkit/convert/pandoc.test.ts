import { describe, expect, it } from "vitest";
import { sampleDocument } from "../../../../examples/sample-document.js";
import { fromMarkdown, toPandoc, toSvg } from "../../../../src/toolkit/convert/index.js";
import { withMaster } from "../../../support/masters.js";
import { chain, errorOf } from "../../../support/notation.js";
import {
  describeWithPandoc,
  elementsOf,
  pandoc,
  pandocVersion,
  textOfPandoc,
} from "../../../support/pandoc.js";
import { documentOf, f, linkTo, look, over, withProps } from "../../../support/rendering.js";
import { pendulumPicture } from "../../../../examples/sample-picture.js";

const treeOf = (document, options) => JSON.parse(toPandoc(document, options));
const kindsIn = (...nodes) => elementsOf(treeOf(documentOf(...nodes)).blocks).map(({ t }) => t);

describe("toPandoc", () => {
  it("moves the title and the authors to the metadata", () => {
    const { meta, blocks } = treeOf(
      documentOf(
        over(
          f("title", "Clocks"),
          f("authors", "Ann Roe"),
          f("authors", "Bo Poe"),
          f("body", "Text"),
        ),
      ),
    );
    expect(textOfPandoc(meta.title)).toBe("Clocks");
    expect(meta.author.c.map(textOfPandoc)).toEqual(["Ann Roe", "Bo Poe"]);
    expect(textOfPandoc(blocks)).toBe("Text");
  });

  it("takes a title for a document that has none", () => {
    const { meta } = treeOf(documentOf(f("body", "Text")), { title: "Notes.tioga" });
    expect(textOfPandoc(meta.title)).toBe("Notes.tioga");
    expect(meta.lang.c).toBe("en-US");
  });

  it("takes a number too large for pandoc to count from for a term", () => {
    expect(kindsIn(f("item", `${"9".repeat(20)}.\tText`))).toContain("DefinitionList");
  });

  it("keeps running heads out of the text", () => {
    const head = withProps({ text: "Draft" }, { Mark: "centerHeader" });
    const { meta, blocks } = treeOf(documentOf(head, f("body", "Text")));
    expect([meta["running-heads"], blocks].map(textOfPandoc)).toEqual(["Draft", "Text"]);
  });

  it("keeps a footnote that nothing refers to, and one that refers to itself", () => {
    const { blocks } = treeOf(fromMarkdown("[^a]: Unused\n\nText[^b]\n\n[^b]: See[^b]"));
    expect(textOfPandoc(blocks)).toBe("TextSee[b][a]Unused");
  });

  it("gives a huge text in few elements, and refuses too many cells", () => {
    const text = "tick tock ".repeat(200_000).trim();
    expect(treeOf(documentOf(f("body", text))).blocks[0].c).toEqual([{ t: "Str", c: text }]);
    const table = documentOf(f("table", "tick\ttock\n".repeat(250_000)));
    expect(errorOf(() => toPandoc(table)).code).toBe("LIMIT_EXCEEDED");
  });

  it("marks the JSON for the pandoc that will read it", () => {
    const versionFor = (pandocVersion) =>
      treeOf(sampleDocument, { pandocVersion })["pandoc-api-version"];
    expect([undefined, 2, 3].map(versionFor)).toEqual([
      [1, 22],
      [1, 22],
      [1, 23],
    ]);
    expect(errorOf(() => versionFor("3")).code).toBe("BAD_ARGUMENT");
  });

  it("keeps only the words of an unsafe link", () => {
    expect(kindsIn(linkTo("javascript:alert(1)"))).toEqual(["Para", "Str"]);
  });

  it("holds a picture in its address, and names one that can't be drawn", () => {
    const { blocks } = treeOf(documentOf(pendulumPicture, withMaster("not a master")));
    const [url] = elementsOf(blocks).find(({ t }) => t === "Image").c[2];
    expect(String(Buffer.from(url.split(",")[1], "base64"))).toBe(toSvg(pendulumPicture));
    expect(textOfPandoc(blocks[1])).toMatch(/^\[Picture: Interpress.*; not drawn: /);
  });

  it("nests no deeper than LaTeX can, and loses no node", () => {
    const { blocks } = treeOf({ root: { text: "", children: [chain(50)] } });
    const count = (kind) => elementsOf(blocks).filter(({ t }) => t === kind).length;
    expect(count("BlockQuote")).toBe(4);
    expect(count("Para")).toBeGreaterThanOrEqual(50);
  });
});

describeWithPandoc("pandoc, given our JSON", () => {
  const convert = (document, ...args) =>
    pandoc(toPandoc(document, { pandocVersion }), "-f", "json", ...args);
  const htmlOf = (document) =>
    String(convert(document, "-t", "html", "--wrap=none")).replaceAll("\n", "");

  it.each([
    [[look("b", "one "), look("bi", "two"), " three"], "<strong>one <em>two</em></strong> three"],
    [[look("z", "a"), look("y", "b"), look("f", "c d")], "<u>a</u><del>b</del><code>c d</code>"],
    [["2", look("u", "32"), " x", look("d", "i")], "2<sup>32</sup> x<sub>i</sub>"],
    [["<script>\nb"], "&lt;script&gt;<br />b"],
  ])("shows the looks of %j", (spans, html) => {
    expect(htmlOf(documentOf(f("body", ...spans)))).toBe(`<p>${html}</p>`);
  });

  it.each([
    [["•\tx", "•\ty"], "<ul><li>x</li><li>y</li></ul>"],
    [["• x", "- y", "z"], "<ul><li>x</li><li>y</li><li>z</li></ul>"],
    [["1. x", "2. y"], "<p>1. x</p><p>2. y</p>"],
    [["3.\tx", "4.\ty"], '<ol start="3" type="1"><li>x</li><li>y</li></ol>'],
    [["(b)\tx", "(c)\ty"], '<ol start="2" type="a"><li>x</li><li>y</li></ol>'],
    [["i.\tx", "ii.\ty"], "<dl><dt>i.</dt><dd>x</dd><dt>ii.</dt><dd>y</dd></dl>"],
  ])("keeps the labels of %j", (items, html) => {
    expect(htmlOf(documentOf(...items.map((text) => f("item", text))))).toBe(html);
  });

  it("knows footnotes and tasks", () => {
    const markdown = "A claim[^1].\n\n-   [x] done\n-   [ ] to do\n\n[^1]: Its *source*.\n";
    const written = String(convert(fromMarkdown(markdown), "-t", "gfm"));
    expect(written.replace(/ +/g, " ")).toBe(markdown.replace(/ +/g, " "));
  });

  it("takes half a character", () => {
    expect(htmlOf(documentOf({ text: "a\ud800", format: "body" }))).toBe("<p>a\ufffd</p>");
  });

  it("links to addresses and to headings", () => {
    const html = htmlOf(fromMarkdown('## Two words\n\n[a **b**](#two-words "c")'));
    expect(html).toContain(' id="two-words"');
    expect(html).toContain('<a href="#two-words" title="c">a <strong>b</strong></a>');
  });

  it("makes a Word file that has every part of the sample", () => {
    const word = convert(sampleDocument, "-t", "docx", "-o", "-");
    const { meta, blocks } = JSON.parse(pandoc(word, "-f", "docx", "-t", "json"));
    expect(textOfPandoc(meta.title)).toBe("Keeping Time with a Pendulum");
    expect(textOfPandoc(meta.author)).toBe("The tioga-io project");
    expect(elementsOf(blocks).map(({ t }) => t)).toEqual(
      expect.arrayContaining(["Header", "Table", "CodeBlock", "OrderedList", "Superscript"]),
    );
    expect(word.toString("latin1")).toMatch(/word\/media\/\w+\.svg/);
  });

  it("makes LaTeX and EPUB", () => {
    expect(String(convert(sampleDocument, "-s", "-t", "latex"))).toContain("\\title{Keeping Time");
    expect(convert(sampleDocument, "-t", "epub", "-o", "-").toString("latin1")).toMatch(
      /media\/\w+\.svg/,
    );
  });
});

describe("an image, which pandoc would copy into its output", () => {
  const kindsIn = (markdown) => toPandoc(fromMarkdown(markdown)).match(/(?<="t":")(?:Image|Link)/g);

  it.each(["cog.png", "./art/Cog.JPG", "big%20cog.svg", "zahnr%C3%A4der.gif", "歯車.webp"])(
    "stays one at %s",
    (url) => expect(kindsIn(`![a cog](${url})`)).toEqual(["Image"]),
  );

  it.each([
    "/home/me/cog.png",
    "../cog.png",
    "art/../../cog.png",
    "%2e%2e/cog.png",
    "%2Fhome/cog.png",
    "notes.txt",
    "notes.txt?.png",
    "notes.txt#.png",
    "https://example.com/cog.png",
  ])("is a link to %s", (url) => expect(kindsIn(`![a cog](${url})`)).toEqual(["Link"]));

  it("gives way to a link around it", () => {
    expect(kindsIn("[![a cog](/cog.png)](https://example.com)")).toEqual(["Link"]);
  });
});
