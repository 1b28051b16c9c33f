import { describe, expect, it } from "vitest";
import { colorOperator, faultOf, marksOf, numbersIn, vector } from "../../../support/masters.js";

const markOf = (page) => marksOf(page)[0];
const LINE = "10 10 MOVETO 50 LINETOX";

describe("a trajectory", () => {
  it.each([
    ["30 40 LINETO 50 LINETOX 60 LINETOY", "L30 60L50 60L50 40"],
    ["1 2 3 4 5 6 CURVETO", "C1 98 3 96 5 94"],
    ["40 10 40 40 0.75 CONICTO", "C40 90 40 90 40 60"],
    ["10 10 LINETO", "L10 90"],
    ["20 20 30 30 ARCTO", "L20 80L30 70"],
    ["10 10 10 10 ARCTO", "L10 90L10 90"],
    ["20 20 30 10 ARCTO", "C10 84.477 14.477 80 20 80C25.523 80 30 84.477 30 90"],
    ["20 0 30 10 ARCTO", "C10 95.523 14.477 100 20 100C25.523 100 30 95.523 30 90"],
  ])("goes on with %s", (pieces, d) => {
    expect(markOf(`10 10 MOVETO ${pieces} MASKSTROKE`).d).toBe(`M10 90${d}`);
  });

  it.each([
    ["a whole circle", "40 50 60 50", ["50 40", "40 50", "50 60", "60 50"]],
    ["the long way round", "40 50 50 40", ["50 40", "40 50", "50 60"]],
  ])("can be an arc that goes %s", (_, points, ends) => {
    const [, ...cubics] = markOf(`60 50 MOVETO ${points} ARCTO MASKSTROKE`).d.split("C");
    expect(cubics.map((cubic) => numbersIn(cubic).slice(4).join(" "))).toEqual(ends);
  });

  it("is not changed by a longer one, and is transformed when it is painted", () => {
    const page = `${LINE} 0 FSET 0 FGET 20 LINETOY MASKSTROKE 2 SCALE CONCATT 0 FGET MASKSTROKE`;
    expect(marksOf(page).map(({ d }) => d)).toEqual(["M10 90L50 90L50 80", "M20 80L100 80"]);
  });
});

it.each([
  ["5 6 TRANSLATE", "M15 94"],
  ["90 ROTATE", "M0 90"],
  ["-2 3 SCALE2", "M-20 100"],
  ["2 SCALE 5 0 TRANSLATE CONCAT", "M25 100"],
  ["2 SCALE CONCATT 5 0 TRANSLATE", "M30 100"],
  ["1/100000 SCALE CONCATT 100000 SCALE", "M10 100"],
  ["3 4 SETXY 2 SCALE CONCATT 1 SETXREL 2 SETYREL MOVE 1 SCALE", "M25 92"],
  ["0.25 0 SETXY TRANS 1 SCALE", "M10.25 100"],
])("%s CONCATT takes (10, 0) to %s", (matrix, d) => {
  expect(markOf(`${matrix} CONCATT 10 0 MOVETO MASKSTROKE`).d).toBe(d);
});

describe("a fill", () => {
  it("closes each trajectory, and has its outline's rule", () => {
    const both = `${LINE} 0 0 MOVETO 5 LINETOY 2`;
    const [odd, nonZero] = marksOf(`${both} MAKEOUTLINEODD MASKFILL ${both} MAKEOUTLINE MASKFILL`);
    expect(odd).toMatchObject({ d: "M10 90L50 90ZM0 100L0 95Z", "fill-rule": "evenodd" });
    expect(nonZero).toEqual({ ...odd, "fill-rule": undefined });
  });

  it("may be a rectangle with negative sides, or nothing", () => {
    expect(marksOf("0 MAKEOUTLINE MASKFILL 50 50 -10 -20 MASKRECTANGLE")).toMatchObject([
      { d: "M50 50L40 50L40 70L50 70Z", fill: "#000000" },
    ]);
  });
});

describe("a stroke", () => {
  it.each([
    ["", "0.5", "square", undefined],
    ["-2 15 ISET 3 SCALE CONCATT 1 16 ISET 1 23 ISET", "6", undefined, "bevel"],
    ["2 15 ISET 30 ROTATE CONCATT 2 16 ISET 2 23 ISET", "2", "round", "round"],
    ["2 15 ISET 1 0 SCALE2 CONCATT", "0.5", "square", undefined],
  ])("has the pen that %j gives", (setup, width, end, joint) => {
    const mark = markOf(`${setup} 0 0 10 0 MASKVECTOR`);
    const names = ["stroke-width", "stroke-linecap", "stroke-linejoin", "transform", "fill"];
    expect(names.map((name) => mark[name])).toEqual([width, end, joint, undefined, "none"]);
  });

  it("is closed on request", () => {
    expect(markOf(`${LINE} 20 LINETOY MASKSTROKECLOSED`).d).toBe("M10 90L50 90L50 80Z");
  });

  it("has an uneven pen under an uneven transformation", () => {
    expect(markOf("1 15 ISET 4 1 SCALE2 CONCATT 0 0 10 10 MASKVECTOR")).toMatchObject({
      d: "M0 -200L20 -180",
      transform: "matrix(2 0 0 -0.5 0 0)",
      "stroke-width": "2",
    });
  });

  const dashesOf = (path, pattern, rest) => {
    const mark = markOf(`2 SCALE CONCATT ${path} ${vector(...pattern)} ${rest} MASKDASHEDSTROKE`);
    return [mark["stroke-dasharray"], mark["stroke-dashoffset"]];
  };

  it("has dashes in current coordinates", () => {
    expect(dashesOf(LINE, [0, 5, 1], "3 -1")).toEqual(["0 10 2", "6"]);
  });

  it.each([
    [LINE, 80],
    ["0 0 MOVETO 10 0 0 0 ARCTO", 20 * Math.PI],
  ])("fits dashes to the length of %s", (path, length) => {
    const measures = numbersIn(dashesOf(path, [5, 3], "1 8").join(" "));
    expect(measures).toEqual([5, 3, 1].map((units) => expect.closeTo((units * length) / 8, 1)));
    expect(measures[0] + measures[1]).toBeGreaterThan(length - 0.02);
  });

  it.each([[[]], [[0, 0]], [[0.01, 0.01]]])("is solid with the pattern %j", (pattern) => {
    expect(dashesOf(LINE, pattern, "1 0")).toEqual([undefined, undefined]);
  });

  it("can't have a negative dash", () => {
    expect(faultOf(`${LINE} ${vector(5, -1)} 0 0 MASKDASHEDSTROKE`)).toContain("negative");
  });
});

it("clips nest, and end when the variables are restored", () => {
  const dot = "0 0 1 1 MASKRECTANGLE";
  const clipped = (side, body) => `DOSAVESIMPLEBODY { 0 0 ${side} ${side} CLIPRECTANGLE ${body} }`;
  const inner = `${clipped(2, dot)} ${clipped(3, "")} ${clipped(4, dot)} ${dot}`;
  const marks = marksOf(`${clipped(9, inner)} ${clipped(5, clipped(6, dot))} ${dot}`);

  const clipsOfEach = (elements, around) =>
    elements.flatMap((element, at) => {
      if (element.tag !== "g") return element.tag === "path" ? [around] : [];
      const { id, children } = elements[at - 1];
      expect(element["clip-path"]).toBe(`url(#${id})`);
      return clipsOfEach(element.children, [...around, numbersIn(children[0].d)[2]]);
    });
  expect(clipsOfEach(marks, [])).toEqual([[9, 2], [9, 4], [9], [5, 6], []]);
});

describe("a color", () => {
  const set = (samples, ...model) => `${vector(...samples)} ${colorOperator(...model)} DO 13 ISET`;

  it.each([
    ["0 SETGRAY", "#ffffff"],
    ["0.25 SETGRAY", "#bfbfbf"],
    ["7 SETGRAY", "#000000"],
    [set([1000, 200, 0], "Xerox Research RGBLinear", 1000), "#ff3300"],
    [set([2000, 100, -5], "XEROX rgblinear", 1100, 100, 0, 0), "#ff0000"],
    [set([51], "Xerox GrayLinear", 0, 255, vector()), "#cccccc"],
  ])("is set by %s", (setup, fill) => {
    expect(markOf(`${setup} 0 0 1 1 MASKRECTANGLE`).fill).toBe(fill);
  });

  it.each([
    [set([1], "Xerox YES", 1), "a color model is unknown"],
    [set([1], "Xerox RGBLinear", 1), "1 channels in place of 3"],
    [set([1], "Xerox GrayLinear", 1, 1), "white is also its black"],
    [set([1], "Xerox GrayLinear"), "needs a number but got nothing"],
  ])("is not set by %s", (setup, cause) => {
    expect(faultOf(setup)).toContain(cause);
  });
});
