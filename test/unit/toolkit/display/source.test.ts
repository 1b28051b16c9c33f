import { describe, expect, it } from "vitest";
import { toHtml, toMarkdown, toText } from "../../../../src/toolkit/convert/index.js";
import { readDocument } from "../../../../src/index.js";
import { n, utf8 } from "../../../support/notation.js";
import {
  comment,
  documentOf,
  f,
  look,
  markdownNodes,
  over,
  sourceOf,
  styled,
} from "../../../support/rendering.js";

const fenced = (document) =>
  markdownNodes(toMarkdown(document))
    .filter(({ type }) => type === "code")
    .map(({ value }) => `${value}\n`)
    .join("");

describe.each([
  ["text", toText],
  ["a Markdown fence", fenced],
])("source in %s", (_, render) => {
  it.each([
    [["2", look("u", "32"), " ticks"], "2^32 ticks"],
    [
      ["x", look("d", "i"), " + 2", look("u", "n"), look("iu", "-1 "), "more"],
      "x_i + 2^(n-1) more",
    ],
    [["H", look("d", "2"), "O"], "H_(2)O"],
    [[look("u", "All of the line")], "All of the line"],
    [[look("y", "-- no longer so")], "~~no longer so~~"],
    [[look("y", "old wor"), "ds"], "~~old~~ words"],
  ])("marks the looks of the comment %j", (spans, expected) => {
    expect(render(sourceOf(comment(f("code", ...spans))))).toBe(`-- ${expected}\n`);
  });

  it("strikes out nothing that the compiler reads", () => {
    expect(render(sourceOf(f("code", look("y", "x _ 1;"))))).toBe("x ← 1;\n");
  });

  it("lines up the tabs of siblings, across what is nested between them", () => {
    const document = sourceOf(
      over(n("Key:\t\t\tTYPE = INT;\t-- small"), comment(n("A note."))),
      n("Mainspring:\tTYPE = REAL;\t\t-- large"),
      n("\t\t\t\t-- and heavy"),
      n("Stop[];"),
      n("a:\tINT;"),
    );
    expect(render(document)).toBe(
      [
        "Key:        TYPE = INT;  -- small",
        "  -- A note.",
        "Mainspring: TYPE = REAL; -- large",
        "                         -- and heavy",
        "Stop[];",
        "a: INT;\n",
      ].join("\n"),
    );
  });

  it.each([
    ["1 in tabStops", "a             b              c\n"],
    ["50 tabStop 60 tabStop", "a         b c\n"],
  ])("pads to %j", (postfix, expected) => {
    expect(render(sourceOf(styled(n("a\tb\tc"), postfix)))).toBe(expected);
  });

  it("adds at most 200 spaces to a line", () => {
    const [, short] = render(sourceOf(n(`${"a".repeat(999)}\tb`), n("c\td"))).split("\n");
    expect(short).toHaveLength(202);
  });

  it("leaves the tabs of a text file alone", () => {
    expect(render(readDocument(utf8("all:\tone\n\tcc\t-c\n"), { plainText: true }))).toBe(
      "all:\tone\n\tcc\t-c\n",
    );
  });
});

describe("a module", () => {
  const module = documentOf(
    comment(f("title", "Clockwork")),
    n("DIRECTORY", "Gears: TYPE USING [Train];"),
    over(f("head", "Clock: CEDAR DEFINITIONS"), n("IMPORTS Gears")),
    n("= BEGIN", "Hour, Minute: TYPE = INT; Brace: CHAR = '{; -- Not: this"),
    over(
      comment(f("head", "Winding")),
      n("Wind: PROC [", "turns: INT] = {", "slack: INT;", "};"),
      over(comment(f("head", "wind")), n("Clock: TYPE = REF;")),
      over(comment(f("head5", "A remark")), comment(n("Old: PROC;"))),
    ),
    n("END."),
  );

  const anchorsIn = (document) =>
    [...toHtml(document).matchAll(/<a id="([\w.]+)"/g)].map(([, id]) => id);

  it("anchors the names of its top level as they are, and others by what holds them", () => {
    expect(anchorsIn(module)).toEqual(["Hour", "Minute", "Brace", "Wind", "Wind.slack", "Clock"]);
    expect(toHtml(module)).toMatch(/id="Clock"[^>]*>Clock<\/\w+>: TYPE/);
  });

  it.each([
    [[n("Run: PROC = {", "Step: PROC = {i, j: INT};", "};")], "Run Step Run.i Run.j"],
    [[n("Run: PROC = {\n\tStep: PROC;\n};"), n("Step: TYPE;")], "Run Run.Step Step"],
    [[n("Run: PROC = {", "{i: INT};", "BEGIN i: INT; END", "};")], "Run Run.i Run.i.2"],
    [[n("Run: PROC ["), n("a: INT,"), n("b: INT] = {", "i: INT};"), n("b: INT;")], "Run Run.i b"],
    [[n("Cog: TYPE = RECORD ["), n("teeth: INT,"), n("size: INT];")], "Cog Cog.teeth Cog.size"],
    [[n("Cog: TYPE = RECORD [", "teeth: INT,", "Spin: PROC];")], "Cog Cog.teeth Spin"],
    [[n("Run: PROC = {", n("Turn[", "by: 1,", "to: 2];"), "n: INT; -- m: INT")], "Run Run.n"],
    [[n("Cog: TYPE = RECORD [", "teeth: INT];", "noCog: Cog;")], "Cog Cog.teeth noCog"],
    [[n("Set: TYPE = PROC [", n("at: INT]", "RETURNS [Cog];"), "none: Cog;")], "Set Set.at none"],
    [
      [n("Run: PROC = {", "i: INT};", "quick: BOOL;", n("Stop: PROC = {", "i: INT};"))],
      "Run Run.i quick Stop Stop.i",
    ],
    [[n("Kind: TYPE = {", "big, small};", "first, last: Kind;")], "Kind first last"],
    [[n("Run: PROC = {", "i: INT;"), n("after: INT;")], "Run Run.i after"],
  ])("anchors an indented declaration (%#)", (nodes, anchors) => {
    expect(anchorsIn(sourceOf(...nodes)).join(" ")).toBe(anchors);
  });

  it("has the comments in a heading's format as its headings", () => {
    const headings = markdownNodes(toMarkdown(module)).filter(({ type }) => type === "heading");
    expect(headings.map(({ depth, children }) => [depth, children[0].value])).toEqual([
      [1, "Winding"],
      [2, "wind"],
    ]);
  });

  it("keeps an anchor that a heading would have had", () => {
    const html = toHtml(sourceOf(over(comment(f("head", "Tick")), n("tick: INT;"))));
    expect([...html.matchAll(/ id="(.*?)"/g)].map(([, id]) => id)).toEqual(["tick-1", "tick"]);
  });
});

it("keeps a tab in HTML only while its stop is within 200 columns", () => {
  const html = (points) =>
    toHtml(sourceOf(styled(n("a\t\tb"), `${points} tabStops`)), { fragment: true });
  expect(html(500)).toContain("tab-size:200");
  expect(html(900)).not.toContain("tab-size");
  expect(html(900)).toContain(`a${" ".repeat(200)}b`);
});
