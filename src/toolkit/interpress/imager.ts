// The imager, which holds a master's graphics state and paints shapes, strings and images under it.

import { toBase64 } from "@exodus/bytes/base64.js";
import { gray, twoTonePng, type Color, type PixelArray } from "./color.js";
import { decodeString, FONT_FAMILIES, widthOf, type Font } from "./font.js";
import { lengthOf, Matrix, type Outline, type Point, type Trajectory } from "./geometry.js";
import { MAX_DEPTH, overLimit, PictureFault, type Budget } from "./limits.js";
import {
  coordinate,
  element,
  escapeHtml,
  hexColor,
  ruleOf,
  SvgSurface,
  transform,
  type Attributes,
  type Clip,
} from "./svg-surface.js";

interface Variables {
  /** The master's T. */
  toOutput: Matrix;
  font?: Font;
  color: Color;
  /** Of a stroke, in its trajectory's own coordinates. */
  width: number;
  end: "square" | "butt" | "round";
  joint: "miter" | "bevel" | "round";
  /** Multiplies the width of each space. */
  spaceFactor: number;
  clip?: Clip;
}

/** If `length` is positive, the whole trajectory counts as that many of the pattern's units. */
interface Dashes {
  pattern: readonly number[];
  offset: number;
  length: number;
}

/** About what it takes to set up the compressor, however small the image. */
const STEPS_PER_IMAGE = 500;
/** Without it, rounding can start one more dash at the very end of a pattern that fits exactly. */
const DASH_SLACK = 1.0001;
const MITER_LIMIT = "10";
const FLIP = Matrix.scaling(1, -1);

// In points.
const HAIRLINE = 0.5;
const SHORTEST_DASH_PATTERN = 0.05;

/** The position, where text goes, is in output coordinates, so a new transformation leaves it alone. */
export class Imager {
  readonly surface: SvgSurface;
  variables: Readonly<Variables>;
  position: Point;

  constructor(
    toOutput: Matrix,
    readonly budget: Budget,
    idPrefix = "",
  ) {
    const pen = { width: 0, end: "square", joint: "miter" } as const;
    this.surface = new SvgSurface(idPrefix, budget);
    this.variables = { ...pen, toOutput, color: gray(1), spaceFactor: 1 };
    this.position = toOutput.point([0, 0]);
  }

  set(changes: Partial<Variables>): void {
    this.variables = { ...this.variables, ...changes };
  }

  /** Runs `action`, then restores the variables. */
  saving(action: () => void): void {
    const { variables } = this;
    action();
    this.variables = variables;
  }

  moveOriginToPosition(): void {
    this.set({ toOutput: this.variables.toOutput.withOrigin(this.position) });
  }

  advance(by: Point): void {
    this.position = this.variables.toOutput.withOrigin(this.position).point(by);
  }

  clip(shape: Outline): void {
    const { toOutput, clip: outer } = this.variables;
    const depth = (outer?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of clips");
    this.set({ clip: { outline: shape, toOutput, outer, depth } });
  }

  fill(shape: Outline): void {
    if (shape.trajectories.length === 0) return;
    for (const { size } of shape.trajectories) this.budget.spend("steps", size);
    const { color, toOutput, clip } = this.variables;
    const { image } = color;
    if (!image) {
      const d = this.surface.outlineData(shape, toOutput);
      const path = element("path", { d, fill: hexColor(color.rgb), "fill-rule": ruleOf(shape) });
      return this.surface.write(path, clip);
    }
    // In principle an image tiles the plane, but real ones fill a rectangle of their own size.
    this.saving(() => {
      this.clip(shape);
      this.paintImage(image.pixels, image.toOutput, image.png);
    });
  }

  stroke(trajectory: Trajectory, style: { closed?: boolean; dashes?: Dashes } = {}): void {
    this.budget.spend("steps", trajectory.size);
    const { toOutput, clip, color, width, end, joint } = this.variables;
    const points = width * toOutput.scale;
    // The pen is transformed too, and only a `transform` can make it an ellipse.
    const distortion = points > 0 && !toOutput.isEven ? toOutput.distortion : undefined;
    const toPath = distortion ? toOutput.followedBy(distortion.inverse) : toOutput;
    const path = element("path", {
      d: this.surface.pathData(trajectory, toPath) + (style.closed ? "Z" : ""),
      transform: distortion && transform(distortion),
      fill: "none",
      stroke: hexColor(color.rgb),
      "stroke-width": coordinate(points || HAIRLINE),
      "stroke-linecap": end !== "butt" && end,
      "stroke-linejoin": joint !== "miter" && joint,
      "stroke-miterlimit": joint === "miter" && MITER_LIMIT,
      ...(style.dashes && dashAttributes(style.dashes, trajectory, toOutput.scale)),
    });
    this.surface.write(path, clip);
  }

  /** The scale goes in `font-size`, where a browser's minimum size does no harm. */
  show(string: Uint8Array): void {
    const { toOutput, clip, color, font, spaceFactor } = this.variables;
    if (!font) throw new PictureFault("text is shown before a font is set");
    this.budget.spend("steps", string.length);
    const text = decodeString(string, font);
    const [x, y] = this.position;
    const fromEms = font.matrix.followedBy(toOutput).withOrigin(this.position);
    const size = fromEms.scale;
    if (text === "" || size === 0) return;
    const { distortion } = FLIP.followedBy(fromEms);
    const isUpright = distortion.isTranslation;

    // When spaces are stretched, each word says where it starts.
    let [content, ems] = ["", 0];
    for (const word of spaceFactor === 1 ? [text] : text.match(/[^ ]+ *| +/g)!) {
      const [start, markup] = [coordinate((isUpright ? x : 0) + ems * size), escapeHtml(word)];
      content += this.surface.paidFor(content ? element("tspan", { x: start }, markup) : markup);
      for (const letter of word) ems += widthOf(letter, font) * (letter === " " ? spaceFactor : 1);
    }
    const attributes = {
      x: isUpright && coordinate(x),
      y: isUpright && coordinate(y),
      transform: !isUpright && transform(distortion.withOrigin([x, y])),
      "font-family": FONT_FAMILIES[font.typeface],
      "font-size": coordinate(size),
      "font-weight": font.bold && "bold",
      "font-style": font.italic && "italic",
      fill: hexColor(color.rgb),
      "xml:space": "preserve",
    };
    this.surface.write(element("text", attributes, content), clip);
    this.position = fromEms.point([ems, 0]);
  }

  /** Paints the color where a sample is 1, and leaves the rest. */
  paintThrough(mask: PixelArray): void {
    const { toOutput, color } = this.variables;
    this.paintImage(mask, toOutput, () => twoTonePng(mask, color.rgb, true));
  }

  private paintImage(pixels: PixelArray, toOutput: Matrix, png: () => Uint8Array): void {
    const { length, lines, matrix } = pixels;
    if (length === 0 || lines === 0) return;
    this.budget.spend("steps", STEPS_PER_IMAGE);
    this.budget.spend("pixels", length * lines);
    const size = { width: String(length), height: String(lines) };
    const href = this.surface.paidFor(`data:image/png;base64,${toBase64(png())}`);
    const attributes = { ...size, transform: transform(matrix.followedBy(toOutput)), href };
    this.surface.write(element("image", attributes), this.variables.clip);
  }
}

/** `scale` is from the trajectory's coordinates to points. */
function dashAttributes(dashes: Dashes, trajectory: Trajectory, scale: number): Attributes {
  const { pattern, offset, length } = dashes;
  if (pattern.some((dash) => dash < 0)) throw new PictureFault("a dash has a negative length");
  const unit = length > 0 ? (scale * DASH_SLACK * lengthOf(trajectory)) / length : scale;
  if (pattern.reduce((sum, dash) => sum + dash, 0) * unit < SHORTEST_DASH_PATTERN) return {};
  return {
    "stroke-dasharray": pattern.map((dash) => coordinate(dash * unit)).join(" "),
    "stroke-dashoffset": offset !== 0 && coordinate(offset * unit),
  };
}
