import { describe, expect, it } from "vitest";
import { drawSvg, Easel, toSvg } from "../../../../src/toolkit/convert/svg.js";
import {
  changed,
  faultOf,
  marksOf,
  parseSvg,
  picture,
  withMaster,
} from "../../../support/masters.js";
import { errorOf } from "../../../support/notation.js";
import { withProps } from "../../../support/rendering.js";

const LINE = picture("0 0 10 10 MASKVECTOR");
const rule = (text) => withProps({ text }, { Artwork: "Rule" });

describe("toSvg", () => {
  it("gives a whole file of the picture's natural size, on white", () => {
    expect(parseSvg(toSvg(LINE))).toMatchObject({
      xmlns: "http://www.w3.org/2000/svg",
      width: "100pt",
      height: "100pt",
      viewBox: "0 0 100 100",
      children: [{ tag: "rect", width: "100", height: "100", fill: "#fff" }, { tag: "path" }],
    });
  });

  it("gives nothing for a node that is no picture, or one that can't be drawn", () => {
    for (const Artwork of [undefined, "CenteredDisplay", Uint8Array.of(0xff)]) {
      expect(drawSvg(changed(LINE, { Artwork }))).toEqual({});
    }
    expect(toSvg({ text: "Words" })).toBeUndefined();
    expect(toSvg(picture("#7"))).toBeUndefined();
    expect(faultOf(changed(LINE, { Interpress: undefined }))).toContain("no Interpress property");
  });

  it.each([{}, [null]])("refuses the properties %j as the writer does", (props) => {
    expect(errorOf(() => toSvg({ text: "", props })).code).toBe("INVALID_DOCUMENT");
  });

  it("reads a master that is stored as a string from its UTF-8", () => {
    expect(faultOf(withMaster("Interpress/Xerox/3.0 \u0100"))).toContain("cut short at byte 23");
  });

  it.each([
    ["1 in xmax 2.54 cm ymax", "0 0 72 72", "M0 72L10 62"],
    ["25.4 mm ymax\n72.27 pt xmax", "0 0 72 72", "M0 72L10 62"],
    ["5 bp xmin -5 bp ymin 20 bp xmax 20 bp ymax", "0 0 15 25", "M-5 20L5 10"],
  ])("shows what is inside %j", (Bounds, viewBox, d) => {
    const node = changed(LINE, { Bounds });
    expect(parseSvg(toSvg(node)).viewBox).toBe(viewBox);
    expect(marksOf(node)).toMatchObject([{ d }]);
  });

  it.each([
    [undefined, "its bounds enclose nothing"],
    ["2 in xmin 1 in xmax 1 in ymax", "its bounds enclose nothing"],
    ["1 yd xmax 1 in ymax", "its bounds are not all lengths"],
    ["1 in xmax 1e999 in ymax", "its bounds are not all lengths"],
  ])("refuses the bounds %j", (Bounds, cause) => {
    expect(faultOf(changed(LINE, { Bounds }))).toBe(cause);
  });

  it.each([
    ["", "468 1"],
    ["thickness: 2 bp length: 2 in", "144 2"],
    ["Length:6 pc  thickness: 1 mm", "71.731 2.835"],
    ["----", "468 0.4"],
    ["— length: 1 in", "72 0.4"],
    ["====", "468 1"],
    ["~", "468 8"],
    ["thickness: -3 pt length: 1e9 in", "468 1"],
  ])("draws the rule %j as a bar", (text, size) => {
    const { viewBox, children } = parseSvg(toSvg(rule(text)));
    expect([viewBox, children.length, children[0].fill]).toEqual([
      `0 0 ${size}`,
      1,
      "currentColor",
    ]);
  });
});

it("pictures have ids of their own, even when they repeat or are in different documents", () => {
  const clipped = (side) => picture(`0 0 ${side} 1 CLIPRECTANGLE 0 0 1 1 MASKVECTOR`);
  const easel = new Easel();
  const attempts = [easel.draw(clipped(1)), easel.draw(clipped(1)), new Easel().draw(clipped(2))];
  const ids = attempts.map(({ drawing }) => /id="(.*?)"/.exec(drawing.content)[1]);
  expect(new Set(ids).size).toBe(3);
});
