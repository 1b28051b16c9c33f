import { finite, PictureFault } from "../fault.js";
import type { Matrix } from "./matrix.js";
import type { PixelArray } from "./pixel-array.js";

/** In sRGB, each from 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

export interface ConstantColor {
  kind: "color";
  type: "constant";
  rgb: Rgb;
}

/** An image used as paint. `toOutput` applies after the pixel array's own matrix. */
export type SampledColor = { kind: "color"; pixels: PixelArray; toOutput: Matrix } & (
  { type: "sampled black"; clear: boolean } | { type: "sampled"; operator: ColorOperator }
);

export type Color = ConstantColor | SampledColor;

/** Takes the samples that mean white and black, and gives a color operator. */
export interface ColorModel {
  kind: "operator";
  type: "color model";
  channels: 1 | 3;
}

/** Takes a sample for each channel, and gives a color. */
export interface ColorOperator {
  kind: "operator";
  type: "color operator";
  channels: 1 | 3;
  white: number;
  black: number;
}

const CHANNELS = new Map<string, 1 | 3>([
  ["xerox/research/rgblinear", 3],
  ["xerox/rgblinear", 3],
  ["xerox/graylinear", 1],
]);

export function findColorModel(names: readonly string[]): ColorModel {
  const channels = CHANNELS.get(names.join("/"));
  if (!channels) throw new PictureFault("a color model is unknown");
  return { kind: "operator", type: "color model", channels };
}

export function colorOperator(model: ColorModel, white: number, black: number): ColorOperator {
  if (white === black) throw new PictureFault("a color model's white is also its black");
  return { kind: "operator", type: "color operator", channels: model.channels, white, black };
}

export function colorOf(operator: ColorOperator, samples: readonly number[]): ConstantColor {
  checkChannels(operator, samples.length);
  const [red, green = red, blue = red] = samples.map((sample) => brightness(operator, sample));
  return { kind: "color", type: "constant", rgb: [red, green, blue] };
}

/** 1 is black and 0 is white. */
export function gray(ink: number): ConstantColor {
  const level = brightness({ white: 0, black: 1 }, ink);
  return { kind: "color", type: "constant", rgb: [level, level, level] };
}

/** From 0 to 255. The models are called linear, but their values look right with no gamma step. */
export function brightness(range: { white: number; black: number }, sample: number): number {
  const fraction = finite((sample - range.black) / (range.white - range.black));
  return Math.round(255 * Math.min(Math.max(fraction, 0), 1));
}

export function checkChannels({ channels }: { channels: number }, count: number): void {
  if (count === channels) return;
  throw new PictureFault(`a color has ${count} channels in place of ${channels}`);
}
