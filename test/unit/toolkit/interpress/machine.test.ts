import { describe, expect, it } from "vitest";
import { PRIMITIVES } from "../../../../src/toolkit/interpress/operators.js";
import { CODES, doubled, faultOf, marksOf, numbersIn, setFont } from "../../../support/masters.js";

/** Draws the number on top of the stack, as the x of a point. */
const PRINT = "0 MOVETO MASKSTROKE";
const printed = (page) => marksOf(page).map(({ d }) => numbersIn(d)[0]);

it("has every operator that the assembler has", () => {
  const codes = Object.fromEntries([...PRIMITIVES].map(([code, { name }]) => [name, code]));
  expect({ ...codes, BEGIN: 102, END: 103, "{": 106, "}": 107 }).toEqual(CODES);
});

describe("the frame", () => {
  it("holds 0 until it is set", () => {
    expect(printed(`255 FGET ${PRINT} 7 255 FSET 255 FGET ${PRINT}`)).toEqual([0, 7]);
  });

  it("is captured by an operator, and fresh for each of its runs", () => {
    const operator = `MAKESIMPLECO { 0 FGET ${PRINT} 9 0 FSET } 1 FSET`;
    const page = `1 0 FSET ${operator} 2 0 FSET 1 FGET DO 1 FGET DOSAVEALL 0 FGET ${PRINT}`;
    expect(printed(page)).toEqual([1, 1, 2]);
  });

  it("is copied for DOSAVESIMPLEBODY, and shared with CORRECT", () => {
    const body = `{ 0 FGET ${PRINT} 2 0 FSET } 0 FGET ${PRINT}`;
    expect(printed(`1 0 FSET DOSAVESIMPLEBODY ${body}`)).toEqual([1, 1]);
    const measure = "5 0 SETCORRECTMEASURE 1 0 SETCORRECTTOLERANCE";
    expect(printed(`1 0 FSET ${measure} CORRECT ${body}`)).toEqual([1, 2]);
  });
});

it.each([
  ["MAKESIMPLECO { % } DO", "#808080", "30"],
  ["CORRECT { % }", "#808080", "30"],
  ["DOSAVESIMPLEBODY { % }", "#000000", "30"],
  ["MAKESIMPLECO { % } DOSAVEALL", "#000000", "10"],
])("%s leaves the color %s and the position %s", (call, fill, x) => {
  const body = call.replace("%", "0.5 SETGRAY 30 0 SETXY");
  const page = `${setFont("pressfonts", "helvetica-mrr")} 10 0 SETXY ${body} (a) SHOW`;
  expect(marksOf(page)).toMatchObject([{ fill, x }]);
});

it("ignores the variables that make no difference", () => {
  expect(printed(`1 5 ISET (any) 24 ISET 2 SCALE 4 ISET 7 ${PRINT}`)).toEqual([7]);
});

it.each([
  ["#7", "operator 7 is not supported"],
  ["1 MOVETO", "MOVETO needs a number but got nothing"],
  ["1 2 3 LINETO", "LINETO needs a trajectory but got a number"],
  ["0 FSET", "FSET needs a value but got nothing"],
  ["0 SETFONT", "SETFONT needs a font but got a number"],
  ["1 1 MAKEOUTLINE", "needs a trajectory but got a number"],
  ["1 13 ISET", "needs a color but got a number"],
  ["1 2 MAKEVEC", "a count of operands is 2, not a whole number from 0 to 1"],
  ["-1 MAKEVEC", "a count of operands is -1"],
  ["1 256 FSET", "a frame index is 256"],
  ["0.5 FGET", "a frame index is 0.5"],
  ["1 25 ISET", "a variable's number is 25"],
  ["3 16 ISET", "a stroke end is 3"],
  ["13 IGET", "reading variable 13"],
  ["(a) SHOW", "before a font is set"],
])("refuses %s", (page, cause) => {
  expect(faultOf(page)).toContain(cause);
});

it("refuses a transformation that overflows, even if nothing is drawn with it", () => {
  expect(faultOf(doubled("28000 SCALE CONCATT", 7))).toBe("a number is not finite");
});
