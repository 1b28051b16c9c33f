import { describe, expect, it } from "vitest";
import { Easel } from "../../../../src/toolkit/convert/svg.js";
import {
  doubled,
  faultOf,
  picture,
  pictureNode,
  setFont,
  vector,
} from "../../../support/masters.js";

const FONT = setFont("pressfonts", "helvetica-mrr");
const DOT = "0 0 1 1 MASKRECTANGLE";
const MEGAPIXEL = `1000 1024 1 1 1 1 SCALE <9 0001 0400 ${"00".repeat(128_000)}> MAKEPIXELARRAY`;
/** Over 20,000 bytes of markup. */
const LONG_TEXT = `${FONT} 2 18 ISET (${"& ".repeat(800)}) SHOW`;
const LONG_PATH = `0 0 MOVETO ${doubled("1 LINETOX", 10)} 2 FSET`;

describe("a picture", () => {
  it.each([
    ["levels of braces", 63, (n) => `${"CORRECT { ".repeat(n)} ${"} ".repeat(n)}`],
    [
      "levels of calls",
      63,
      (n) => `MAKESIMPLECO { } ${"0 FSET MAKESIMPLECO { 0 FGET DO } ".repeat(n - 1)} DO`,
    ],
    ["levels of clips", 64, (n) => `${"0 0 9 9 CLIPRECTANGLE ".repeat(n)} ${DOT}`],
    ["values on the stack", 10_000, (n) => "1 ".repeat(n)],
    ["16,000,000 pixels", 15, (n) => `${MEGAPIXEL} 0 FSET ${"0 FGET MASKPIXEL ".repeat(n)}`],
    ["2,000,000 steps", 18, (n) => doubled("", n)],
  ])("has a limit of %s", (what, most, page) => {
    expect(faultOf(page(most))).toBeUndefined();
    expect(faultOf(page(most + 1))).toContain(what);
  });

  it("has a longest side", () => {
    expect(faultOf(pictureNode("", 1, 14_400))).toBeUndefined();
    expect(faultOf(pictureNode("", 1, 14_401))).toContain("14,400 points on a side");
  });

  it.each([
    ["segments", "steps", `${LONG_PATH} ${"2 FGET ".repeat(2000)} 2000 MAKEOUTLINE MASKFILL`],
    ["characters", "steps", `${FONT} ${doubled(`(${"a".repeat(5000)}) SHOW`, 9)}`],
    ["copies of a frame", "steps", doubled("0 255 FSET", 15)],
    [
      "dashes",
      "steps",
      `${vector(...Array(5000).fill(0))} 2 FSET ${doubled("0 0 MOVETO 2 FGET 0 0 MASKDASHEDSTROKE", 9)}`,
    ],
    ["small images", "steps", doubled("1 1 1 1 1 1 SCALE <8 0101> MAKEPIXELARRAY MASKPIXEL", 12)],
    ["markup", "16,000,000 bytes", doubled(LONG_TEXT, 10)],
  ])("pays for its %s", (_, resource, page) => {
    expect(faultOf(page)).toContain(resource);
  });
});

describe("a document", () => {
  it.each([
    ["steps", doubled("", 40)],
    ["bytes", doubled(LONG_TEXT, 9)],
    ["pixels", `${MEGAPIXEL} 0 FSET ${"0 FGET MASKPIXEL ".repeat(15)}`],
  ])("has a limit of %s, and still draws an ordinary picture after it", (resource, page) => {
    const [easel, costly] = [new Easel(), picture(page)];
    const attempts = Array.from({ length: 5 }, () => easel.draw(costly));
    expect(attempts[0].fault ?? "").not.toContain("together");
    expect(attempts[4].fault).toBe(`the document's pictures together need too many ${resource}`);
    expect(easel.draw(picture(DOT)).drawing.content).toContain("<path");
  });
});
