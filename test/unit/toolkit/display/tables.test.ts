import { describe, expect, it } from "vitest";
import { toHtml, toMarkdown, toText } from "../../../../src/toolkit/convert/index.js";
import { layOut } from "../../../../src/toolkit/display/layout/layout.js";
import { textOf } from "../../../../src/toolkit/display/layout/spans.js";
import { n } from "../../../support/notation.js";
import { documentOf, f, over, styled, withRules } from "../../../support/rendering.js";

/** Each block's kind, or for a table its rows with bars between their cells. */
const shapeOf = (document) =>
  layOut(document).blocks.map(({ kind, header, rows }) =>
    kind === "table"
      ? [header, ...rows].filter(Boolean).map(({ cells }) => cells.map(textOf).join("|"))
      : kind,
  );
const typed = (format, ...lines) => documentOf(f(format, lines.join("\n")));

describe("a typed table", () => {
  it.each([
    [
      "with any number of tabs between cells",
      ["Part\t\tTeeth\tTurns\t", "Escape wheel\t30\t \t60"],
      ["Part|Teeth|Turns", "Escape wheel|30|60"],
    ],
    [
      "with spaces in place of a tab",
      ["Part\tTeeth\tTurns", "Great wheel of the train   96\t2"],
      ["Part|Teeth|Turns", "Great wheel of the train|96|2"],
    ],
    [
      "with a subheading",
      ["Part\tTeeth\t", "Pinion\t8", "", "Strike", "Fly\t6"],
      ["Part|Teeth", "Pinion|8", "Strike", "Fly|6"],
    ],
    [
      "with empty cells",
      ["Part\tMin\tMax", "Fly\t\t6", "Cam\t2", "\t\t9"],
      ["Part|Min|Max", "Fly||6", "Cam|2", "||9"],
    ],
    ["with no first heading", ["\tMin\tMax", "Fly\t1\t6"], ["|Min|Max", "Fly|1|6"]],
  ])("keeps each value under its heading, %s", (_, lines, rows) => {
    expect(shapeOf(typed("table", ...lines))).toEqual([rows]);
  });

  it("is only lined up when a value could be under either of two headings", () => {
    const document = typed("body", "Name of the part\tMin\tMax", "Fly\t\t6");
    expect(shapeOf(document)).toEqual(["code"]);
    expect(toMarkdown(document)).toMatch(/^```\nName of the part +Min +Max\nFly +6\n```/);
  });

  it("takes a subheading in a node of its own", () => {
    const nodes = ["a\t1", "Later", "b\t2", "\t3", "\t4"].map((text) => f("table", text));
    expect(shapeOf(documentOf(...nodes))).toEqual([["a|1", "Later", "b|2", "|3", "|4"]]);
  });

  it("spans only a subheading over other columns", () => {
    const html = toHtml(typed("table", "A\tB\tC", "Later", "1\t2"));
    expect(html).toContain('<td colspan="3">Later</td>');
    expect(html).toContain("<td>1</td> <td>2</td> <td></td>");
  });

  it("lines up in text", () => {
    expect(toText(typed("table", "Part\t\tTeeth", "Strike", "Escape wheel\t30"))).toBe(
      "Part          Teeth\nStrike\nEscape wheel  30\n",
    );
  });
});

describe("tab stops an inch apart", () => {
  const row = (text) => styled(n(text), "2 in tabStops");

  it("make a row of a node alone", () => {
    expect(shapeOf(documentOf(n("a\tb")))).toEqual(["paragraph"]);
    expect(shapeOf(documentOf(row("a\tb")))).toEqual([["a|b"]]);
  });

  it("put nested rows under the one above them", () => {
    const memo = documentOf(
      over(row("To\tFrom"), row("The guild\tA. Maker"), row("\tWorkshop")),
      over(row("Subject\tDate"), row("Springs\tMonday")),
    );
    expect(shapeOf(memo)).toEqual([
      ["To|From", "The guild|A. Maker", "|Workshop"],
      ["Subject|Date", "Springs|Monday"],
    ]);
  });

  it("keep the lines that hang at the stop in their cell", () => {
    const rules = '(part) "" {table 160 restIndent} StyleRule';
    const document = withRules(rules, f("part", "key\tWinds it.\nGently."));
    expect(shapeOf(document)).toEqual([["key|Winds it.\nGently."]]);
    expect(toText(document)).toBe("key  Winds it.\n     Gently.\n");
  });

  it("make a term when the other lines hang at the stop", () => {
    const rules = '(entry) "" {block 100 tabStops 100 restIndent} StyleRule';
    expect(toHtml(withRules(rules, f("entry", "wind\tTurns the key.")))).toContain("<dt>wind</dt>");
  });
});
