import { describe, expect, it } from "vitest";
import { colorOperator, faultOf, marksOf, pngOf } from "../../../support/masters.js";

const UPRIGHT = "-90 ROTATE 0 2 TRANSLATE CONCAT";
const array = (size, samples, interleaved = 1) =>
  `${size} 1 ${interleaved} ${UPRIGHT} ${samples} MAKEPIXELARRAY`;

/** Two lines of nine pixels. */
const BITS = array("2 9 1", "<9 0001 0009 f0ffffff 55000000>");
const RGB = colorOperator("Xerox Research RGBLinear", 255);
const FILL = "0 0 9 2 MASKRECTANGLE";

/** The image that a page's one fill shows, and the shape that it is clipped to. */
function filled(page) {
  const [clip, group] = marksOf(page);
  return { shape: clip.children[0].d, ...group.children[0], ...pngOf(group.children[0]) };
}

it("a mask paints the color where its samples are 1, with its first line on top", () => {
  const [image] = marksOf(`0.5 SETGRAY 3 SCALE CONCATT ${BITS} MASKPIXEL`);
  expect(image).toMatchObject({ width: "9", height: "2", transform: "matrix(3 0 0 3 0 94)" });
  expect(pngOf(image)).toEqual({
    width: 9,
    height: 2,
    rows: ["f080", "5500"],
    palette: "ffffff808080",
    isClear: true,
  });
});

describe("a sampled color", () => {
  it.each([0, 1])("may be black on white or clear (%i), placed by its own matrix", (clear) => {
    const color = `${BITS} 2 SCALE 4 IGET CONCAT ${clear} MAKESAMPLEDBLACK 13 ISET`;
    expect(filled(`${color} 5 SCALE CONCATT ${FILL}`)).toMatchObject({
      shape: "M0 100L45 100L45 90L0 90Z",
      transform: "matrix(2 0 0 2 0 96)",
      palette: "ffffff000000",
      isClear: clear === 1,
    });
  });

  it("keeps the transformation that it was set under", () => {
    const inverted = colorOperator("Xerox GrayLinear", 0, 255);
    const color = `${array("2 2 1", "<8 01 0010 20ff>")} 2 SCALE ${inverted} SETSAMPLEDCOLOR`;
    expect(filled(`3 SCALE CONCATT ${color} 5 SCALE CONCATT ${FILL}`)).toMatchObject({
      transform: "matrix(6 0 0 6 0 88)",
      rows: ["ffef", "df00"],
    });
  });

  it.each([
    [1, "a1b1c1 a2b2c2 a3b3c3 a4b4c4"],
    [0, "a1a2a3a4 b1b2b3b4 c1c2c3c4"],
  ])("has its channels together or apart (%i)", (interleaved, samples) => {
    const pixels = array("2 2 3", `<8 01 ${samples}>`, interleaved);
    const { rows } = filled(`${pixels} 1 SCALE ${RGB} SETSAMPLEDCOLOR ${FILL}`);
    expect(rows).toEqual(["a1b1c1a2b2c2", "a3b3c3a4b4c4"]);
  });

  it("draws nothing by itself, and strokes in gray", () => {
    const marks = marksOf(`${BITS} 4 IGET 0 MAKESAMPLEDBLACK 13 ISET 0 0 1 1 MASKVECTOR`);
    expect(marks).toMatchObject([{ stroke: "#808080" }]);
  });
});

it("an image with no pixels draws nothing", () => {
  expect(marksOf(`${array("2000000000 0 1", "<8 01>")} MASKPIXEL`)).toEqual([]);
});

it.each([
  [array("2 9 1", "<9 0001 0009 f0ffffff 550000>"), "too few samples"],
  [array("60000 60000 3", "<8 01 00>"), "too few samples"],
  [array("1 8 1", "<9 0001 0009 00000000>"), "not of the stated length"],
  [array("1 1 1", "<9 0004 0001 00000000>"), "over 1 bit a pixel"],
  [array("1 1 1", "<8 02 0000>"), "2 bytes a sample"],
  [array("1 1 2", "<8 01 0000>"), "2 samples a pixel"],
  [array("-1 -1 1", "<8 01 00>"), "not in whole numbers"],
  [`${array("1 1 3", "<8 01 000000>")} MASKPIXEL`, "3 channels in place of 1"],
  [`${BITS} 1 SCALE ${RGB} SETSAMPLEDCOLOR ${FILL}`, "1 channels in place of 3"],
  [`${BITS} 1 SCALE MAKESIMPLECO { } SETSAMPLEDCOLOR`, "no color model"],
])("a faulty image is refused (%#)", (page, cause) => {
  expect(faultOf(page)).toContain(cause);
});
