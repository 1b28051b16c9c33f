// The imager, which holds a master's graphics state and paints shapes, strings and images under it.

import { toBase64 } from "@exodus/bytes/base64.js";
import { continuousTonePng, gray, twoTonePng, type Color, type PixelArray } from "./color.js";
import { decodeString, FONT_FAMILIES, widthOf, type Font } from "./font.js";
import { Matrix, outline, type Outline, type Point, type Trajectory } from "./geometry.js";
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
import { expectKind, expectWhole, type Value } from "./values.js";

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

const TRANSFORMATION_INDEX = 4;
const LAST_INDEX = 24;

/** The variables that a master may set by number. Setting any other does nothing. */
const SETTERS: Record<number, ((value: Value) => Partial<Variables>) | undefined> = {
  13: (value) => ({ color: expectKind("color", value) }),
  15: (value) => ({ width: Math.abs(expectKind("number", value)) }),
  16: (value) => ({ end: choice("a stroke end", value, ["square", "butt", "round"]) }),
  18: (value) => ({ spaceFactor: expectKind("number", value) }),
  23: (value) => ({ joint: choice("a stroke joint", value, ["miter", "bevel", "round"]) }),
};

const BLACK = gray(1);
/** For strokes, text and masks in a sampled color. */
const MID_GRAY = gray(0.5);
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
  private variables: Readonly<Variables>;
  private position: Point;

  constructor(
    toOutput: Matrix,
    readonly budget: Budget,
    idPrefix = "",
  ) {
    const pen = { width: 0, end: "square", joint: "miter" } as const;
    this.surface = new SvgSurface(idPrefix, budget);
    this.variables = { ...pen, toOutput, color: BLACK, spaceFactor: 1 };
    this.position = toOutput.point([0, 0]);
  }

  get toOutput(): Matrix {
    return this.variables.toOutput;
  }

  variable(index: number): Value {
    if (index === TRANSFORMATION_INDEX) return this.toOutput;
    throw new PictureFault(`reading variable ${index} is not supported`);
  }

  setVariable(index: number, value: Value): void {
    const setter = SETTERS[expectWhole("a variable's number", index, LAST_INDEX)];
    if (setter) this.set(setter(value));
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

  /** Restores the position too. */
  savingAll(action: () => void): void {
    const { position } = this;
    this.saving(action);
    this.position = position;
  }

  transform(first: Matrix): void {
    this.set({ toOutput: first.followedBy(this.toOutput) });
  }

  moveOriginToPosition(): void {
    this.set({ toOutput: this.toOutput.withOrigin(this.position) });
  }

  setPosition(point: Point): void {
    this.position = this.toOutput.point(point);
  }

  advance(by: Point): void {
    this.position = this.toOutput.withOrigin(this.position).point(by);
  }

  clip(edge: Trajectory): void {
    const clip = this.clipTo(outline([edge], "nonzero"));
    if (clip.depth > MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of clips");
    this.set({ clip });
  }

  fill(shape: Outline): void {
    if (shape.trajectories.length === 0) return;
    for (const { size } of shape.trajectories) this.budget.spend("steps", size);
    const { color, toOutput, clip } = this.variables;
    if (color.type === "constant") {
      const d = this.surface.outlineData(shape, toOutput);
      const path = element("path", { d, fill: hexColor(color.rgb), "fill-rule": ruleOf(shape) });
      return this.surface.write(path, clip);
    }
    // In principle an image tiles the plane, but real ones fill a rectangle of their own size.
    this.paintImage(color.pixels, color.toOutput, this.clipTo(shape), () =>
      color.type === "sampled"
        ? continuousTonePng(color.pixels, color.operator)
        : twoTonePng(color.pixels, BLACK.rgb, color.clear),
    );
  }

  stroke(trajectory: Trajectory, style: { closed?: boolean; dashes?: Dashes } = {}): void {
    this.budget.spend("steps", trajectory.size);
    const { toOutput, clip, width, end, joint } = this.variables;
    const points = width * toOutput.scale;
    // The pen is transformed too, and only a `transform` can make it an ellipse.
    const distortion = points > 0 && !toOutput.isEven ? toOutput.distortion : undefined;
    const toPath = distortion ? toOutput.followedBy(distortion.inverse) : toOutput;
    const path = element("path", {
      d: this.surface.pathData(trajectory, toPath) + (style.closed ? "Z" : ""),
      transform: distortion && transform(distortion),
      fill: "none",
      stroke: hexColor(this.ink),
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
    const { font, spaceFactor, clip } = this.variables;
    if (!font) throw new PictureFault("text is shown before a font is set");
    this.budget.spend("steps", string.length);
    const text = decodeString(string, font);
    const [x, y] = this.position;
    const fromEms = font.matrix.followedBy(this.toOutput).withOrigin(this.position);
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
      fill: hexColor(this.ink),
      "xml:space": "preserve",
    };
    this.surface.write(element("text", attributes, content), clip);
    this.position = fromEms.point([ems, 0]);
  }

  /** Paints the color where a sample is 1, and leaves the rest. */
  paintThrough(mask: PixelArray): void {
    const { toOutput, clip } = this.variables;
    this.paintImage(mask, toOutput, clip, () => twoTonePng(mask, this.ink, true));
  }

  private get ink(): readonly number[] {
    const { color } = this.variables;
    return (color.type === "constant" ? color : MID_GRAY).rgb;
  }

  private clipTo(shape: Outline): Clip {
    const { toOutput, clip: outer } = this.variables;
    return { outline: shape, toOutput, outer, depth: (outer?.depth ?? 0) + 1 };
  }

  private paintImage(
    { length, lines, matrix }: PixelArray,
    toOutput: Matrix,
    clip: Clip | undefined,
    encode: () => Uint8Array,
  ): void {
    if (length === 0 || lines === 0) return;
    this.budget.spend("steps", STEPS_PER_IMAGE);
    this.budget.spend("pixels", length * lines);
    const size = { width: String(length), height: String(lines) };
    const href = this.surface.paidFor(`data:image/png;base64,${toBase64(encode())}`);
    const attributes = { ...size, transform: transform(matrix.followedBy(toOutput)), href };
    this.surface.write(element("image", attributes), clip);
  }
}

function choice<const Name>(what: string, value: Value, names: readonly Name[]): Name {
  return names[expectWhole(what, expectKind("number", value), names.length - 1)];
}

/** `scale` is from the trajectory's coordinates to points. */
function dashAttributes(dashes: Dashes, trajectory: Trajectory, scale: number): Attributes {
  const { pattern, offset, length } = dashes;
  if (pattern.some((dash) => dash < 0)) throw new PictureFault("a dash has a negative length");
  const unit = length > 0 ? (scale * DASH_SLACK * trajectory.length()) / length : scale;
  if (pattern.reduce((sum, dash) => sum + dash, 0) * unit < SHORTEST_DASH_PATTERN) return {};
  return {
    "stroke-dasharray": pattern.map((dash) => coordinate(dash * unit)).join(" "),
    "stroke-dashoffset": offset !== 0 && coordinate(offset * unit),
  };
}
