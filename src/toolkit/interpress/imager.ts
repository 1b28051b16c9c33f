// The imager, which holds a master's graphics state and paints shapes, strings and images under it,
// as SVG. Its output coordinates are points, with y downwards.

import { toBase64 } from "@exodus/bytes/base64.js";
import { gray, twoTonePng, type Color, type PixelArray } from "./color.js";
import { decodeString, FONT_FAMILIES, widthOf, type Font } from "./font.js";
import {
  lengthOf,
  Matrix,
  segmentsOf,
  type Outline,
  type Point,
  type Trajectory,
} from "./geometry.js";
import { MAX_DEPTH, overLimit, PictureFault, type Budget } from "./limits.js";
import { coordinate, element, escapeHtml, hexColor, transform, type Attributes } from "./markup.js";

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
  /** The edge of each clip as a `<path>`, outermost first. */
  clips: readonly string[];
}

/** If `length` is positive, the whole trajectory counts as that many of the pattern's units. */
interface Dashes {
  pattern: readonly number[];
  offset: number;
  length: number;
}

/** The bytes that an element is charged beside its path or its text: about what its attributes take. */
const ELEMENT_SIZE = 150;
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
  variables: Readonly<Variables>;
  position: Point;
  /** The elements so far. All their groups are closed once each `saving` has ended. */
  markup = "";
  /** How many of the clips have a group open. One that nothing is painted in gets none. */
  private openClips = 0;
  private clipCount = 0;

  /** Pictures in one page share their ids, so each needs an `idPrefix` of its own. */
  constructor(
    toOutput: Matrix,
    readonly budget: Budget,
    private readonly idPrefix = "",
  ) {
    const pen = { width: 0, end: "square", joint: "miter" } as const;
    this.variables = { ...pen, toOutput, color: gray(1), spaceFactor: 1, clips: [] };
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
    for (; this.openClips > variables.clips.length; this.openClips--) this.markup += "</g>";
  }

  moveOriginToPosition(): void {
    this.set({ toOutput: this.variables.toOutput.withOrigin(this.position) });
  }

  advance(by: Point): void {
    this.position = this.variables.toOutput.withOrigin(this.position).point(by);
  }

  clip(shape: Outline): void {
    const { clips } = this.variables;
    if (clips.length === MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of clips");
    const edge = element("path", { d: this.outlineData(shape), "clip-rule": ruleOf(shape) });
    this.set({ clips: [...clips, edge] });
  }

  fill(shape: Outline): void {
    if (shape.trajectories.length === 0) return;
    for (const { size } of shape.trajectories) this.budget.spend("steps", size);
    const { rgb, image } = this.variables.color;
    if (!image) {
      const d = this.outlineData(shape);
      return this.write(element("path", { d, fill: hexColor(rgb), "fill-rule": ruleOf(shape) }));
    }
    // In principle an image tiles the plane, but real ones fill a rectangle of their own size.
    this.saving(() => {
      this.clip(shape);
      this.paintImage(image.pixels, image.toOutput, image.png);
    });
  }

  stroke(trajectory: Trajectory, style: { closed?: boolean; dashes?: Dashes } = {}): void {
    this.budget.spend("steps", trajectory.size);
    const { toOutput, color, width, end, joint } = this.variables;
    const points = width * toOutput.scale;
    // The pen is transformed too, and only a `transform` can make it an ellipse.
    const distortion = points > 0 && !toOutput.isEven ? toOutput.distortion : undefined;
    const toPath = distortion ? toOutput.followedBy(distortion.inverse) : toOutput;
    const path = element("path", {
      d: this.pathData(trajectory, toPath) + (style.closed ? "Z" : ""),
      transform: distortion && transform(distortion),
      fill: "none",
      stroke: hexColor(color.rgb),
      "stroke-width": coordinate(points || HAIRLINE),
      "stroke-linecap": end !== "butt" && end,
      "stroke-linejoin": joint !== "miter" && joint,
      "stroke-miterlimit": joint === "miter" && MITER_LIMIT,
      ...(style.dashes && dashAttributes(style.dashes, trajectory, toOutput.scale)),
    });
    this.write(path);
  }

  /** The scale goes in `font-size`, where a browser's minimum size does no harm. */
  show(string: Uint8Array): void {
    const { toOutput, color, font, spaceFactor } = this.variables;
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
      content += this.paidFor(content ? element("tspan", { x: start }, markup) : markup);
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
    this.write(element("text", attributes, content));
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
    const href = this.paidFor(`data:image/png;base64,${toBase64(png())}`);
    const attributes = { ...size, transform: transform(matrix.followedBy(toOutput)), href };
    this.write(element("image", attributes));
  }

  private write(markup: string): void {
    for (const edge of this.variables.clips.slice(this.openClips)) {
      const id = `${this.idPrefix}-${++this.clipCount}`;
      this.markup += this.paidFor(
        `${element("clipPath", { id }, edge)}<g clip-path="url(#${id})">`,
      );
      this.openClips++;
    }
    this.budget.spend("bytes", ELEMENT_SIZE);
    this.markup += markup;
  }

  private outlineData({ trajectories }: Outline): string {
    return trajectories.map((edge) => `${this.pathData(edge, this.variables.toOutput)}Z`).join("");
  }

  private pathData(trajectory: Trajectory, matrix: Matrix): string {
    const spell = (point: Point): string => matrix.point(point).map(coordinate).join(" ");
    const commands = Array.from(segmentsOf(trajectory), (points, at) =>
      this.paidFor(
        (at === 0 ? "M" : points.length === 1 ? "L" : "C") + points.map(spell).join(" "),
      ),
    );
    return commands.join("");
  }

  /** One element could pass the limit many times over, so its parts are paid for as they come. */
  private paidFor(part: string): string {
    this.budget.spend("bytes", part.length);
    return part;
  }
}

function ruleOf({ rule }: Outline): string | false {
  return rule !== "nonzero" && rule;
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
