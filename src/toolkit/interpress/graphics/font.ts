// Xerox's fonts, and the common ones that stand in for them.

import { PictureFault } from "../fault.js";
import { Matrix } from "./matrix.js";

export type Typeface = "serif" | "sans" | "fixed";

export interface Font {
  kind: "font";
  /** Xerox's name, such as `hippo`. It comes from the master, so it never goes into markup. */
  family: string;
  standIn: Typeface;
  bold: boolean;
  italic: boolean;
  /** Whether it follows the Xerox Character Code Standard. Older fonts have arrows at `_` and `^`. */
  isStandard: boolean;
  /** From ems, with y upwards. */
  matrix: Matrix;
}

const SERIF_FAMILIES = new Set(["timesroman", "classic", "laurel", "tioga", "hippo", "math"]);
const USUAL_SCREEN_SIZE = 10;

/** Of the characters from space to `~`, in thousandths of an em. */
const WIDTHS = {
  serif: [
    250, 333, 408, 500, 500, 833, 778, 180, 333, 333, 500, 564, 250, 333, 250, 278, 500, 500, 500,
    500, 500, 500, 500, 500, 500, 500, 278, 278, 564, 564, 564, 444, 921, 722, 667, 667, 722, 611,
    556, 722, 722, 333, 389, 722, 611, 889, 722, 722, 556, 722, 667, 556, 611, 722, 722, 944, 722,
    722, 611, 333, 278, 333, 469, 500, 333, 444, 500, 444, 500, 444, 333, 500, 500, 278, 278, 500,
    278, 778, 500, 500, 500, 500, 333, 389, 278, 500, 500, 722, 500, 500, 444, 480, 200, 480, 541,
  ],
  sans: [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
  ],
};
const OTHER_WIDTH = 600;
const BOLD_WIDENING = 1.06;

/** `names` is like `xerox pressfonts helvetica-bir` or `xerox tiogafonts tioga10i`. */
export function findFont(names: readonly string[]): Font {
  if (names.length === 0) throw new PictureFault("a font has no name");
  const group = names.at(-2) ?? "";
  const [, family, size, style] = /^([a-z]*)(\d*)(.*)/.exec(names.at(-1)!)!;
  const standIn = family === "gacha" ? "fixed" : SERIF_FAMILIES.has(family) ? "serif" : "sans";
  const matrix =
    group === "tiogafonts"
      ? screenEm(standIn, size ? Number(size) : USUAL_SCREEN_SIZE)
      : Matrix.scaling(1);
  const isStandard = group.startsWith("xc");
  return { kind: "font", family, standIn, ...styleOf(group, style), isStandard, matrix };
}

/** In ems. */
export function widthOf(character: string, { standIn, bold }: Font): number {
  if (standIn === "fixed") return OTHER_WIDTH / 1000;
  const width = WIDTHS[standIn][character.charCodeAt(0) - 0x20] ?? OTHER_WIDTH;
  return (width / 1000) * (bold ? BOLD_WIDENING : 1);
}

function styleOf(group: string, style: string): Pick<Font, "bold" | "italic"> {
  if (group === "pressfonts") return { bold: style[1] === "b", italic: style[2] === "i" };
  if (group === "tiogafonts") return { bold: style.includes("b"), italic: style.includes("i") };
  return { bold: style.includes("-bold"), italic: style.includes("-italic") };
}

/** Screen fonts were larger than their names say. The factors fit the boxes drawn around them. */
function screenEm(standIn: Typeface, size: number): Matrix {
  return standIn === "serif"
    ? Matrix.scaling(1.35 * size, 1.2 * size)
    : Matrix.scaling(1.25 * size);
}
