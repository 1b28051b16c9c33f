import { describe, expect, it } from "vitest";
import { fromText, toHtml, toMarkdown, toText } from "../../../../src/toolkit/convert/index.js";
import { chain, errorOf, n } from "../../../support/notation.js";
import {
  cedarOf,
  comment,
  documentOf,
  f,
  look,
  over,
  textOfHtml,
  textOfMarkdown,
  withProps,
} from "../../../support/rendering.js";

describe.each([
  ["text", toText],
  ["HTML", (document, options) => textOfHtml(toHtml(document, { ...options, fragment: true }))],
  ["Markdown", (document, options) => textOfMarkdown(toMarkdown(document, options))],
])("the display mapping in %s", (_, render) => {
  it("shows the words typed into a rule in source code", () => {
    const rule = withProps({ text: "thickness: 2 bp Typed" }, { Artwork: "Rule" });
    const shown = render(documentOf(rule, { text: "x;" }), { source: true });
    expect(shown.match(/Typed/g)).toHaveLength(1);
  });

  const shown = (spans, options) => render(cedarOf(f("body", ...spans)), options).trim();

  it.each([
    ["glyphs at control codes", ["\x01name\x02 90\x04 \x10 \x13 \x16 ¤5"], "▶name◀ 90° ± — – $5"],
    ["accents before letters", ["caf\x0be \ue0c8uber \ue0cbca"], "café über ça"],
    ["an accent with other looks than its letter", [look("b", "\ue0c1"), "a"], "à"],
    ["Greek", [look("g", "Wpj"), "p"], "Ωπςp"],
    ["math", ["x ", look("m", "B_<"), " y"], "x ∈→≤ y"],
    ["a spaced underscore only", ["x _ size_t^"], "x ← size_t^"],
    ["other controls as pictures", ["a\x1b[2J\x7f\x9b"], "a␛[2J␡\ufffd"],
  ])("shows %s", (_, spans, expected) => {
    expect(shown(spans)).toBe(expected);
  });

  it("takes the option arrows", () => {
    expect(shown(["a_b^ _ c"], { arrows: "all" })).toBe("a←b↑ ← c");
    expect(shown(["a_b^ _ c"], { arrows: "none" })).toBe("a_b^ _ c");
    expect(errorOf(() => shown(["a"], { arrows: "some" })).code).toBe("BAD_ARGUMENT");
  });

  it("labels a picture", () => {
    const bounds = "0 mm xmin 0 mm ymin 2 in xmax 30 mm ymax";
    const picture = withProps(f("artworkFigure", "Plan"), {
      Artwork: "Interpress",
      Bounds: bounds,
    });
    expect(render(documentOf(picture))).toMatch(/Picture: Interpress, 51 × 30 mm.+Plan/s);
  });

  it("reaches the bottom of a very deep document", () => {
    expect(render({ root: chain(200) })).toContain("bottom");
  });

  it.each([undefined, "text", { text: "a node" }, { root: { text: 5 } }, documentOf(null)])(
    "refuses %j",
    (input) => {
      expect(errorOf(() => render(input)).code).toBe("INVALID_DOCUMENT");
    },
  );
});

it.each([toText, toHtml])("%o does not recurse on depth", (render) => {
  expect(render({ root: chain(20_000) })).toContain("bottom");
});

describe("toText", () => {
  it("indents by depth, and spaces paragraphs but not lines", () => {
    const code = over(f("code", "IF x"), f("code", "THEN y"));
    const document = documentOf(over(f("head", "Title"), f("body", "One.\rTwo."), code));
    expect(toText(document)).toBe("Title\n\n  One.\n  Two.\n\n  IF x\n    THEN y\n");
  });

  it("wraps paragraphs but not code", () => {
    const text = "one two three four five six";
    expect(toText(documentOf(f("body", text), f("code", text)), { width: 20 })).toBe(
      `one two three four\nfive six\n\n${text}\n`,
    );
  });

  describe("on source code", () => {
    const source = (...children) => ({
      root: withProps(n("", ...children), { Prefix: "(cedarcode) style" }),
    });

    it.each([
      ["two\rlines", "-- two\n-- lines\n"],
      ["-- marked already", "-- marked already\n"],
      ["x -- y", "-- x\n-- y\n"],
    ])("leaves no part of the comment %j as code", (text, expected) => {
      expect(toText(source(comment(n(text))))).toBe(expected);
    });

    it("knows it by its opening comment, unless told otherwise", () => {
      const document = cedarOf(comment(n("Clock.mesa")), n("x _ 1;"));
      expect(toText(document)).toBe("-- Clock.mesa\nx ← 1;\n");
      expect(toText(document, { source: false })).toBe("Clock.mesa\nx ← 1;\n");
    });
  });
});

describe("fromText", () => {
  const expected = { root: n("", n("a", n("b", "c"), "d"), "", "e") };

  it.each(["\n", "\r\n", "\r"])("nests lines by indentation, with %j as line end", (end) => {
    expect(fromText("\ufeffa\n  b\n\tc\n  d\n\ne\n".replaceAll("\n", end))).toEqual(expected);
  });

  it.each([{ maxDepth: 1 }, { maxNodes: 2 }, { maxBytes: 3 }, { maxValueBytes: 1 }])(
    "keeps to %j",
    (limits) => {
      expect(errorOf(() => fromText("a\n é\n", limits)).code).toBe("LIMIT_EXCEEDED");
    },
  );
});
