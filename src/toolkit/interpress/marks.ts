// What the imager paints, and what it paints on. Output coordinates are points, with y downwards.

import type { Rgb } from "./graphics/color.js";
import type { Font } from "./graphics/font.js";
import type { Matrix } from "./graphics/matrix.js";
import type { Outline, Trajectory } from "./graphics/trajectory.js";

/** Takes marks in the order painted. */
export interface Surface {
  paint(mark: Mark, clip: Clip | undefined): void;
}

export type Mark = Fill | Stroke | Text | Image;

export interface Region {
  outline: Outline;
  toOutput: Matrix;
}

/** The part of a region that lies inside the `outer` clip. */
export interface Clip extends Region {
  outer: Clip | undefined;
  /** From 1. */
  depth: number;
}

export interface Fill extends Region {
  kind: "fill";
  rgb: Rgb;
}

export interface Pen {
  width: number;
  end: "square" | "butt" | "round";
  joint: "miter" | "bevel" | "round";
}

/** The pen and the dashes are in the trajectory's own coordinates. */
export interface Stroke {
  kind: "stroke";
  trajectory: Trajectory;
  toOutput: Matrix;
  closed: boolean;
  pen: Pen;
  dashes?: { pattern: readonly number[]; offset: number };
  rgb: Rgb;
}

export interface Text {
  kind: "text";
  /** Each starts `x` ems along the baseline. There is just one unless spaces are stretched. */
  words: readonly { x: number; text: string }[];
  font: Font;
  /** From ems, with y upwards. */
  toOutput: Matrix;
  rgb: Rgb;
}

export interface Image {
  kind: "image";
  png: Uint8Array;
  width: number;
  height: number;
  /** From pixels. */
  toOutput: Matrix;
}
