// A master's colors and images: the color models, the samples, and the PNG files that show them.

import { encode } from "fast-png";
import { Matrix } from "./geometry.js";
import { finite, PictureFault } from "./limits.js";

export interface Color {
  kind: "color";
  /** In sRGB, each from 0 to 255. */
  rgb: readonly number[];
  /** What a fill shows in place of `rgb`. `toOutput` applies after the pixel array's own matrix. */
  image?: { pixels: PixelArray; toOutput: Matrix; png: () => Uint8Array };
}

/** How many samples make a color, and which values mean white and black. */
export interface Levels {
  channels: number;
  white: number;
  black: number;
}

const CHANNELS = new Map([
  ["xerox/research/rgblinear", 3],
  ["xerox/rgblinear", 3],
  ["xerox/graylinear", 1],
]);

/** Of the color model with these names. */
export function channelsOf(names: readonly string[]): number {
  const channels = CHANNELS.get(names.join("/"));
  if (!channels) throw new PictureFault("a color model is unknown");
  return channels;
}

export function colorOf(levels: Levels, samples: readonly number[]): Color {
  checkChannels(levels.channels, samples.length);
  const [red, green = red, blue = red] = samples.map((sample) => brightness(levels, sample));
  return { kind: "color", rgb: [red, green, blue] };
}

/** 1 is black and 0 is white. */
export function gray(ink: number): Color {
  return colorOf({ channels: 1, white: 0, black: 1 }, [ink]);
}

/** An image as paint. Strokes, text and masks in it are gray. */
export function sampledColor(pixels: PixelArray, toOutput: Matrix, png: () => Uint8Array): Color {
  return { ...gray(0.5), image: { pixels, toOutput, png } };
}

/** From 0 to 255. The models are called linear, but their values look right with no gamma step. */
function brightness({ white, black }: Levels, sample: number): number {
  const fraction = finite((sample - black) / (white - black));
  return Math.round(255 * Math.min(Math.max(fraction, 0), 1));
}

function checkChannels(channels: number, count: number): void {
  if (count === channels) return;
  throw new PictureFault(`a color has ${count} channels in place of ${channels}`);
}

/** An image's data as the master has it: a bit for each sample if `packed`, else a byte. */
export interface Samples {
  kind: "sample vector";
  packed: boolean;
  bytes: Uint8Array;
}

/** Scan lines of samples. */
export interface PixelArray {
  kind: "pixel array";
  lines: number;
  /** Pixels in a line. */
  length: number;
  /** Samples in a pixel. */
  depth: number;
  /** From the place in a line as x and the line's number as y, as in a PNG. */
  matrix: Matrix;
  sample: (line: number, place: number, channel: number) => number;
}

/** Packed samples start with their bits and their line's length, in 16 bits each. */
const PACKED_HEADER = 4;
/** The others start with their size in bytes. */
const BYTES_HEADER = 1;

const SWAP_AXES = new Matrix(0, 1, 1, 0);

/**
 * Checks that all the samples are there. `matrix` takes the line's number as x. A pixel's samples
 * are together if they are `interleaved`, and otherwise each channel is whole before the next.
 */
export function pixelArray(
  [lines, length, depth, interleaved]: number[],
  matrix: Matrix,
  { packed, bytes }: Samples,
): PixelArray {
  const check = (isRight: boolean, fault: string): void => {
    if (!isRight) throw new PictureFault(fault);
  };
  const isWhole = (side: number): boolean => Number.isInteger(side) && side >= 0;
  check(isWhole(lines) && isWhole(length), "an image's size is not in whole numbers");
  check(depth === 1 || depth === 3, `an image has ${depth} samples a pixel`);
  const header = packed ? PACKED_HEADER : BYTES_HEADER;
  const lineBytes = packed ? 4 * Math.ceil(length / 32) : length * depth;
  check(bytes.length >= header + lines * lineBytes, "an image has too few samples for its size");
  if (packed) {
    check(bytes[0] * 256 + bytes[1] === 1 && depth === 1, "a packed image has over 1 bit a pixel");
    check(bytes[2] * 256 + bytes[3] === length, "an image's lines are not of the stated length");
  } else check(bytes[0] === 1, `an image has ${bytes[0]} bytes a sample`);

  const [pixelStep, channelStep] = interleaved ? [depth, 1] : [1, lines * length];
  const sample: PixelArray["sample"] = packed
    ? (line, place) => (bytes[header + line * lineBytes + (place >> 3)] >> (7 - (place & 7))) & 1
    : (line, place, channel) =>
        bytes[header + (line * length + place) * pixelStep + channel * channelStep];
  return {
    kind: "pixel array",
    lines,
    length,
    depth,
    matrix: SWAP_AXES.followedBy(matrix),
    sample,
  };
}

const WHITE = [255, 255, 255];
/** Higher levels save little on real images, and are several times slower on noise. */
const COMPRESSION = { zlib: { level: 2 } } as const;

/** Line 0 is on top. It has `ink` where a sample is not 0, and elsewhere white, or nothing if `clear`. */
export function twoTonePng(pixels: PixelArray, ink: readonly number[], clear: boolean): Uint8Array {
  const { lines, length, depth, sample } = pixels;
  checkChannels(1, depth);
  const lineBytes = Math.ceil(length / 8);
  const data = new Uint8Array(lines * lineBytes);
  for (let line = 0; line < lines; line++) {
    for (let place = 0; place < length; place++) {
      if (sample(line, place, 0)) data[line * lineBytes + (place >> 3)] |= 0x80 >> (place & 7);
    }
  }
  const palette = [WHITE, ink].map((rgb, at) => (clear ? [...rgb, 255 * at] : [...rgb]));
  const size = { width: length, height: lines };
  return encode({ ...size, channels: 1, depth: 1, palette, data }, COMPRESSION);
}

export function continuousTonePng(pixels: PixelArray, levels: Levels): Uint8Array {
  const { lines, length, depth } = pixels;
  checkChannels(levels.channels, depth);
  const tones = new Uint8Array(256).map((_, sample) => brightness(levels, sample));
  const data = new Uint8Array(lines * length * depth).map((_, at) => {
    const pixel = Math.floor(at / depth);
    return tones[pixels.sample(Math.floor(pixel / length), pixel % length, at % depth)];
  });
  return encode({ width: length, height: lines, channels: depth, data }, COMPRESSION);
}
