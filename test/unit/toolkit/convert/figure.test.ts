import { describe, expect, it } from "vitest";
import { toHtml, toText } from "../../../../src/toolkit/convert/index.js";
import { toSvg } from "../../../../src/toolkit/convert/svg.js";
import { toMarkdown } from "../../../../src/toolkit/convert/markdown/to-markdown.js";
import { doubled, picture } from "../../../support/masters.js";
import { documentOf, f, over, textOfHtml, withProps } from "../../../support/rendering.js";

const LINE = { ...picture("0 0 10 10 MASKVECTOR"), text: "stand-in" };
const htmlOf = (nodes, options) => toHtml(documentOf(...nodes), { fragment: true, ...options });

describe("a picture in HTML", () => {
  it("replaces its node's text, and has its caption", () => {
    const html = htmlOf([over(LINE, f("artworkCaption", "A <line>"))]);
    expect(html).toContain(`${toSvg(LINE)}</figure>`);
    expect(html).toContain('<p class="caption">A &lt;line&gt;</p>');
    expect(html).not.toContain("stand-in");
  });

  it("keeps words that were typed beside the stand-in, or into a rule", () => {
    const rule = withProps({ text: "length: 1 in tock" }, { Artwork: "Rule" });
    const html = htmlOf([{ ...LINE, text: "[Artwork node; not shown] tick" }, rule]);
    expect(textOfHtml(html).trim().split(/\s+/)).toEqual(["tick", "tock"]);
  });

  it("stands among code", () => {
    const html = htmlOf([{ text: "before" }, LINE, { text: "after" }], { source: true });
    expect(html).toMatch(/before.*<svg .*after/s);
  });

  it("is a placeholder with the cause if it can't be drawn, and the next is drawn", () => {
    const html = htmlOf([{ ...picture("#7"), text: "stand-in" }, LINE]);
    expect(textOfHtml(html).trim().split("\n")).toEqual([
      "Picture: Interpress, 35 × 35 mm",
      "Not drawn: operator 7 is not supported.",
      "stand-in",
    ]);
    expect(html.match(/<svg /g)).toHaveLength(1);
  });

  it("shares one budget with the others", () => {
    const html = htmlOf(Array(50).fill(picture(doubled("", 40))));
    expect(html.match(/more than 2,000,000 steps/g)).toHaveLength(3);
    expect(html.match(/together need too many steps/g)).toHaveLength(47);
  });
});

it("a rule in HTML has its size, and not its text", () => {
  const html = htmlOf([withProps({ text: "thickness: 2 bp length: 1 in" }, { Artwork: "Rule" })]);
  expect(html).toContain('<hr class="bar" style="border-top-width:2pt;width:72pt">');
  expect(html).not.toContain("thickness");
});

it("a picture in text is a placeholder", () => {
  expect(toText(documentOf(LINE))).toContain("[Picture: Interpress, 35 × 35 mm]");
});

it("Markdown has a picture's label and remark, and not Cedar's placeholder", () => {
  const props = [{ name: "Artwork", value: "Interpress" }];
  const root = { text: "[Artwork node; type 'Artwork on'] The escapement", comment: true, props };
  expect(toMarkdown({ root })).toBe("*\\[Picture: Interpress]*\n\n*The escapement*\n");
});
