import { describe, expect, it } from "vitest";
import { toHtml } from "../../../../src/toolkit/convert/index.js";
import { n } from "../../../support/notation.js";
import {
  comment,
  documentOf,
  f,
  linkTo,
  look,
  over,
  withProps,
} from "../../../support/rendering.js";

const fragment = (...children) =>
  toHtml(documentOf(...children), { fragment: true }).replaceAll("\n", "");

describe("toHtml", () => {
  it("makes a page that loads nothing, or only the article", () => {
    const page = toHtml(documentOf(f("title", "Clocks"), f("authors", "A. Maker")));
    expect(page).toMatch(/^<!doctype html>.*<title>Clocks<\/title>/s);
    expect(page).toContain('<meta name="author" content="A. Maker">');
    expect(page).not.toMatch(/<script|<link|src=|url\(/);
    expect(fragment(n("a"))).toMatch(/^<article.*<\/article>$/);
  });

  it("ranks headings by depth or digit, below the title, and lists each under its own anchor", () => {
    const html = fragment(
      f("title", "T"),
      over(f("head", "Use"), over(f("HEAD", "Use"), f("body", "x"))),
      f("head3", "Last word"),
    );
    const found = (pattern) => Array.from(html.matchAll(pattern), (match) => match[1]);
    expect(found(/<(h\d)/g)).toEqual(["h1", "h2", "h3", "h4"]);
    expect(found(/ id="(.*?)"/g)).toEqual(["use", "use-1", "last-word"]);
    expect(found(/<a href="#(.*?)"/g)).toEqual(found(/ id="(.*?)"/g));
  });

  it.each([
    ["ban", "<strong>x</strong>"],
    ["ic", "<i>x</i>"],
    ["e", "<em>x</em>"],
    ["f", "<code>x</code>"],
    ["o", '<span class="sans">x</span>'],
    ["ks", "<small>x</small>"],
    ["lx", '<span class="larger">x</span>'],
    ["d", "<sub>x</sub>"],
    ["u", "<sup>x</sup>"],
    ["z", "<u>x</u>"],
    ["y", "<s>x</s>"],
  ])("shows each of the looks %s as %s", (letters, expected) => {
    for (const letter of letters) {
      expect(fragment(f("body", "a", look(letter, "x")))).toContain(`<p>a${expected}</p>`);
    }
  });

  it("gathers neighbours into lists", () => {
    expect(fragment(f("item", "•\ta"), f("item", "•\tb"))).toContain(
      "<ul><li><p>a</p></li><li><p>b</p></li></ul>",
    );
    expect(fragment(f("item", "3.\ta"), f("item", "4.\tb"))).toMatch(/<ol[^>]* start="3">/);
    expect(fragment(f("item", "Term\tmeaning"))).toContain("<dt>Term</dt><dd><p>meaning</p></dd>");
  });

  it("makes a table of tabbed rows, however many tabs reach a column", () => {
    const html = fragment(f("table", look("b", "A\tB")), f("table2", "1\t\t2"));
    expect(html).toContain("<thead><tr><th><strong>A</strong></th> <th><strong>B<");
    expect(html).toContain("<tr><td>1</td> <td>2</td></tr>");
  });

  it("keeps a tabbed-in line in the cell above it", () => {
    const html = toHtml(documentOf(f("body", "a\tfirst"), f("body", "b\tsecond,\r\t\tat length")));
    expect(html).toContain("<td>b</td> <td>second,\nat length</td>");
  });

  it("indents nested code with real spaces", () => {
    expect(fragment(over(f("code", "IF x"), f("code", "y")))).toMatch(/<pre.*>IF x<.*> {2}y</);
  });

  it("sets comments apart, and page furniture, but not what is under it", () => {
    const footer = over(withProps(n("Page 1"), { Mark: "insideFooter" }), f("body", "kept"));
    const html = fragment(f("body", "a"), comment(f("body", "b")), footer);
    expect(html).toContain(
      '<p class="comment">b</p><p class="furniture comment">Page 1</p><p>kept</p>',
    );
  });

  it("keeps text, names and values as text", () => {
    const attack = `"><img src=x onerror=alert(1)></title></style>`;
    const formats = ["title", "authors", "abstract", "head", "item", "table", "code", attack];
    const props = { Artwork: attack, Bounds: attack, Postfix: attack };
    const document = documentOf(
      ...formats.map((format) =>
        withProps(f(format, `${attack}\t${attack}`), { Language: attack }),
      ),
      withProps(n(attack), props),
      linkTo(`https://example.com/${attack}`),
    );
    expect(toHtml(document)).not.toContain("<img");
    expect(toHtml(documentOf(), { title: attack })).not.toContain("<img");
  });

  it.each(["https://example.com/", "mailto:a@example.com", "other.html#top"])(
    "links to %s",
    (url) => expect(fragment(linkTo(url))).toContain(`<a href="${url}">here</a>`),
  );

  it.each([
    "javascript:alert(1)",
    " JaVaScRiPt:alert(1)",
    "java\tscript:alert(1)",
    "javascript&colon;alert(1)",
    "data:text/html,x",
    "file:///etc/passwd",
    "//server/share",
    "\\\\server\\share",
  ])("keeps only the words of a link to %j", (url) => {
    expect(fragment(linkTo(url))).toContain(">here</p>");
  });
});

it("finds a link among many other properties", () => {
  const others = Array.from({ length: 20 }, (_, at) => ({ name: `P${at}`, value: "v" }));
  const props = [...others, { name: "Link", value: "cog.html" }];
  const root = { text: "cog", charProps: [{ length: 3, props }] };
  expect(toHtml({ root })).toContain('<a href="cog.html">cog</a>');
});
