// The surface that a picture is painted on, as SVG. Its coordinates are points, with y downwards.

import { toBase64 } from "@exodus/bytes/base64.js";
import type { Rgb } from "./color.js";
import type { Font, Typeface } from "./font.js";
import { Matrix, type Outline, type Point, type Trajectory } from "./geometry.js";
import { finite, type Budget } from "./limits.js";

const FONT_FAMILIES: Record<Typeface, string> = {
  serif: "'Times New Roman', Times, 'Liberation Serif', serif",
  sans: "Helvetica, Arial, 'Liberation Sans', sans-serif",
  fixed: "'Courier New', Courier, 'Liberation Mono', monospace",
};

// In points.
const HAIRLINE = 0.5;
const SHORTEST_DASH_PATTERN = 0.05;

const MITER_LIMIT = "10";
const FLIP = Matrix.scaling(1, -1);

/** The bytes that an element is charged beside its path or its text: about what its attributes take. */
const ELEMENT_SIZE = 150;

/** Where a mark goes, and in what color. */
export interface Paint {
  toOutput: Matrix;
  clip?: Clip;
  rgb: Rgb;
}

/** The part of an outline that lies inside the `outer` clip. The outermost has `depth` 1. */
export interface Clip {
  outline: Outline;
  toOutput: Matrix;
  outer: Clip | undefined;
  depth: number;
}

/** Its lengths are in the trajectory's own coordinates. */
export interface Pen {
  width: number;
  end: "square" | "butt" | "round";
  joint: "miter" | "bevel" | "round";
  dashes?: { pattern: readonly number[]; offset: number };
}

/** Text that starts `x` ems along the baseline. A string is one word unless spaces are stretched. */
export interface Word {
  x: number;
  text: string;
}

/** Spells each mark as one SVG element, inside a group for each of its clips. */
export class SvgSurface {
  private markup = "";
  private openClip: Clip | undefined;
  private clipCount = 0;

  /** Pictures in one page share their ids, so each needs an `idPrefix` of its own. */
  constructor(
    private readonly idPrefix: string,
    private readonly budget: Budget,
  ) {}

  /** All the elements, with no white space between them. */
  finish(): string {
    this.enter(undefined);
    return this.markup;
  }

  fill(outline: Outline, { toOutput, clip, rgb }: Paint): void {
    const d = this.outlineData(outline, toOutput);
    this.write(element("path", { d, fill: hexColor(rgb), "fill-rule": ruleOf(outline) }), clip);
  }

  stroke(trajectory: Trajectory, closed: boolean, pen: Pen, { toOutput, clip, rgb }: Paint): void {
    const width = pen.width * toOutput.scale;
    // The pen is transformed too, and only a `transform` can make it an ellipse.
    const distortion = width > 0 && !toOutput.isEven ? toOutput.distortion : undefined;
    const toPath = distortion ? toOutput.followedBy(distortion.inverse) : toOutput;
    const path = element("path", {
      d: this.pathData(trajectory, toPath) + (closed ? "Z" : ""),
      transform: distortion && transform(distortion),
      fill: "none",
      stroke: hexColor(rgb),
      "stroke-width": coordinate(width || HAIRLINE),
      "stroke-linecap": pen.end !== "butt" && pen.end,
      "stroke-linejoin": pen.joint !== "miter" && pen.joint,
      "stroke-miterlimit": pen.joint === "miter" && MITER_LIMIT,
      ...(pen.dashes && dashAttributes(pen.dashes, toOutput.scale)),
    });
    this.write(path, clip);
  }

  /** `toOutput` is from ems. The scale goes in `font-size`, where a browser's minimum size does no harm. */
  text(words: readonly Word[], font: Font, { toOutput, clip, rgb }: Paint): void {
    const size = toOutput.scale;
    if (words.length === 0 || size === 0) return;
    const { e: x, f: y } = toOutput;
    const { distortion } = FLIP.followedBy(toOutput);
    const isUpright = distortion.isTranslation;
    const spans = words.map((word, at) => {
      const text = escapeHtml(word.text);
      const start = coordinate((isUpright ? x : 0) + word.x * size);
      return this.paidFor(at === 0 ? text : element("tspan", { x: start }, text));
    });
    const attributes = {
      x: isUpright && coordinate(x),
      y: isUpright && coordinate(y),
      transform: !isUpright && transform(distortion.withOrigin([x, y])),
      "font-family": FONT_FAMILIES[font.typeface],
      "font-size": coordinate(size),
      "font-weight": font.bold && "bold",
      "font-style": font.italic && "italic",
      fill: hexColor(rgb),
      "xml:space": "preserve",
    };
    this.write(element("text", attributes, spans.join("")), clip);
  }

  /** `toOutput` is from pixels. */
  image(png: Uint8Array, width: number, height: number, { toOutput, clip }: Paint): void {
    const size = { width: String(width), height: String(height) };
    const href = this.paidFor(`data:image/png;base64,${toBase64(png)}`);
    this.write(element("image", { ...size, transform: transform(toOutput), href }), clip);
  }

  private write(markup: string, clip: Clip | undefined): void {
    this.budget.spend("bytes", ELEMENT_SIZE);
    this.enter(clip);
    this.markup += markup;
  }

  /** Closes the groups that `clip` is not inside, and opens the rest of its own. */
  private enter(clip: Clip | undefined): void {
    while (this.openClip && this.openClip !== clip && this.openClip.depth >= (clip?.depth ?? 0)) {
      this.markup += "</g>";
      this.openClip = this.openClip.outer;
    }
    if (!clip || clip === this.openClip) return;
    this.enter(clip.outer);
    const id = `${this.idPrefix}-${++this.clipCount}`;
    const d = this.outlineData(clip.outline, clip.toOutput);
    const edge = element("path", { d, "clip-rule": ruleOf(clip.outline) });
    this.write(`${element("clipPath", { id }, edge)}<g clip-path="url(#${id})">`, clip.outer);
    this.openClip = clip;
  }

  private outlineData({ trajectories }: Outline, toOutput: Matrix): string {
    return trajectories.map((edge) => `${this.pathData(edge, toOutput)}Z`).join("");
  }

  private pathData(trajectory: Trajectory, matrix: Matrix): string {
    const spell = (point: Point): string => matrix.point(point).map(coordinate).join(" ");
    const commands = [this.paidFor(`M${spell(trajectory.start)}`)];
    for (const points of trajectory.segments()) {
      commands.push(this.paidFor((points.length === 1 ? "L" : "C") + points.map(spell).join(" ")));
    }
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

function dashAttributes({ pattern, offset }: Required<Pen>["dashes"], scale: number): Attributes {
  if (pattern.reduce((sum, dash) => sum + dash, 0) * scale < SHORTEST_DASH_PATTERN) return {};
  return {
    "stroke-dasharray": pattern.map((dash) => coordinate(dash * scale)).join(" "),
    "stroke-dashoffset": offset !== 0 && coordinate(offset * scale),
  };
}

/** One that is `false` or `undefined` is left out. No value may be text from a master. */
type Attributes = Record<string, string | false | undefined>;

export function element(name: string, attributes: Attributes, content?: string): string {
  const parts = ["<", name];
  for (const key in attributes) {
    const value = attributes[key];
    if (value) parts.push(" ", key, '="', value, '"');
  }
  parts.push(content === undefined ? "/>" : `>${content}</${name}>`);
  // Joined, it is one flat string, which takes far less memory than a chain of pieces.
  return parts.join("");
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Text that is safe between tags and within double quotes, in SVG as in HTML. */
export function escapeHtml(text: string): string {
  return /[&<>"]/.test(text) ? text.replace(/[&<>"]/g, (found) => ENTITIES[found]) : text;
}

/** To a thousandth of a point. Scales cancel out, so nothing is rounded before this. */
export function coordinate(points: number): string {
  return String(finite(Math.round(points * 1000) / 1000));
}

function transform({ a, b, c, d, e, f }: Matrix): string {
  const factors = [a, b, c, d].map((factor) => finite(Math.round(factor * 1e6) / 1e6));
  return `matrix(${factors.join(" ")} ${coordinate(e)} ${coordinate(f)})`;
}

export function hexColor([red, green, blue]: readonly number[]): string {
  return `#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`;
}
