// The imager, which holds a master's graphics state and paints shapes, strings and images under it.

import {
  continuousTonePng,
  gray,
  twoTonePng,
  type Color,
  type PixelArray,
  type SampledColor,
} from "./color.js";
import { decodeString, widthOf, type Font } from "./font.js";
import { outline, type Matrix, type Outline, type Point, type Trajectory } from "./geometry.js";
import { MAX_DEPTH, overLimit, PictureFault, type Budget } from "./limits.js";
import type { Clip, Paint, Pen, SvgSurface, Word } from "./svg-surface.js";
import { expectKind, expectWhole, type Value } from "./values.js";

interface Variables extends Pen {
  /** The master's T. */
  toOutput: Matrix;
  font?: Font;
  color: Color;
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

/** The position, where text goes, is in output coordinates, so a new transformation leaves it alone. */
export class Imager {
  private variables: Readonly<Variables>;
  private position: Point;

  constructor(
    private readonly surface: SvgSurface,
    toOutput: Matrix,
    private readonly budget: Budget,
  ) {
    const pen: Pen = { width: 0, end: "square", joint: "miter" };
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
    const { color } = this.variables;
    if (color.type === "constant") this.surface.fill(shape, this.paint);
    else this.fillWithImage(shape, color);
  }

  stroke(trajectory: Trajectory, style: { closed?: boolean; dashes?: Dashes } = {}): void {
    this.budget.spend("steps", trajectory.size);
    const pen = { ...this.variables, dashes: style.dashes && fitDashes(style.dashes, trajectory) };
    this.surface.stroke(trajectory, style.closed ?? false, pen, this.paint);
  }

  show(string: Uint8Array): void {
    const { font, spaceFactor } = this.variables;
    if (!font) throw new PictureFault("text is shown before a font is set");
    this.budget.spend("steps", string.length);
    const { words, width } = setText(decodeString(string, font), font, spaceFactor);
    const toOutput = font.matrix.followedBy(this.toOutput).withOrigin(this.position);
    this.surface.text(words, font, { ...this.paint, toOutput });
    this.position = toOutput.point([width, 0]);
  }

  /** Paints the color where a sample is 1, and leaves the rest. */
  paintThrough(mask: PixelArray): void {
    this.paintImage(mask, this.paint, () => twoTonePng(mask, this.paint.rgb, true));
  }

  private get paint(): Paint {
    const { toOutput, clip, color } = this.variables;
    return { toOutput, clip, rgb: (color.type === "constant" ? color : MID_GRAY).rgb };
  }

  private clipTo(shape: Outline): Clip {
    const { toOutput, clip: outer } = this.variables;
    return { outline: shape, toOutput, outer, depth: (outer?.depth ?? 0) + 1 };
  }

  /** In principle the image tiles the plane, but real ones fill a rectangle of their own size. */
  private fillWithImage(shape: Outline, color: SampledColor): void {
    const paint = { ...this.paint, toOutput: color.toOutput, clip: this.clipTo(shape) };
    this.paintImage(color.pixels, paint, () =>
      color.type === "sampled"
        ? continuousTonePng(color.pixels, color.operator)
        : twoTonePng(color.pixels, BLACK.rgb, color.clear),
    );
  }

  private paintImage(pixels: PixelArray, paint: Paint, encode: () => Uint8Array): void {
    const { length: width, lines: height } = pixels.layout;
    if (width === 0 || height === 0) return;
    this.budget.spend("steps", STEPS_PER_IMAGE);
    this.budget.spend("pixels", width * height);
    const toOutput = pixels.matrix.followedBy(paint.toOutput);
    this.surface.image(encode(), width, height, { ...paint, toOutput });
  }
}

function choice<const Name>(what: string, value: Value, names: readonly Name[]): Name {
  return names[expectWhole(what, expectKind("number", value), names.length - 1)];
}

function fitDashes({ pattern, offset, length }: Dashes, trajectory: Trajectory): Pen["dashes"] {
  if (pattern.some((dash) => dash < 0)) throw new PictureFault("a dash has a negative length");
  const unit = length > 0 ? (DASH_SLACK * trajectory.length()) / length : 1;
  return { pattern: pattern.map((dash) => dash * unit), offset: offset * unit };
}

/** In ems. */
function setText(text: string, font: Font, spaceFactor: number): { words: Word[]; width: number } {
  const pieces = text.match(spaceFactor === 1 ? /.+/gs : /[^ ]+ *| +/g) ?? [];
  let width = 0;
  const words = pieces.map((piece) => {
    const x = width;
    for (const character of piece) {
      width += widthOf(character, font) * (character === " " ? spaceFactor : 1);
    }
    return { x, text: piece };
  });
  return { words, width };
}
