// The surface that a picture is painted on, as SVG. Its coordinates are points, with y downwards.

import { segmentsOf, type Matrix, type Outline, type Point, type Trajectory } from "./geometry.js";
import { finite, type Budget } from "./limits.js";

/** The bytes that an element is charged beside its path or its text: about what its attributes take. */
const ELEMENT_SIZE = 150;

/** The part of an outline that lies inside the `outer` clip. The outermost has `depth` 1. */
export interface Clip {
  outline: Outline;
  toOutput: Matrix;
  outer: Clip | undefined;
  depth: number;
}

/** Gathers a picture's SVG elements, each inside a group for each of its clips. */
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

  write(markup: string, clip: Clip | undefined): void {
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

  outlineData({ trajectories }: Outline, toOutput: Matrix): string {
    return trajectories.map((edge) => `${this.pathData(edge, toOutput)}Z`).join("");
  }

  pathData(trajectory: Trajectory, matrix: Matrix): string {
    const spell = (point: Point): string => matrix.point(point).map(coordinate).join(" ");
    const commands: string[] = [];
    for (const points of segmentsOf(trajectory)) {
      const letter = commands.length === 0 ? "M" : points.length === 1 ? "L" : "C";
      commands.push(this.paidFor(letter + points.map(spell).join(" ")));
    }
    return commands.join("");
  }

  /** One element could pass the limit many times over, so its parts are paid for as they come. */
  paidFor(part: string): string {
    this.budget.spend("bytes", part.length);
    return part;
  }
}

export function ruleOf({ rule }: Outline): string | false {
  return rule !== "nonzero" && rule;
}

/** One that is `false` or `undefined` is left out. No value may be text from a master. */
export type Attributes = Record<string, string | false | undefined>;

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

/** Text that is safe between tags and within double quotes, in SVG as in HTML. */
export function escapeHtml(text: string): string {
  if (!/[&<>"]/.test(text)) return text;
  const tagless = text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  return tagless.replace(/"/g, "&quot;");
}

/** To a thousandth of a point. Scales cancel out, so nothing is rounded before this. */
export function coordinate(points: number): string {
  return String(finite(Math.round(points * 1000) / 1000));
}

export function transform({ a, b, c, d, e, f }: Matrix): string {
  const factors = [a, b, c, d].map((factor) => finite(Math.round(factor * 1e6) / 1e6));
  return `matrix(${factors.join(" ")} ${coordinate(e)} ${coordinate(f)})`;
}

export function hexColor([red, green, blue]: readonly number[]): string {
  return `#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`;
}
