import { PictureFault } from "../fault.js";
import { Matrix } from "./matrix.js";

/** An image's data as the master has it: a bit for each sample if `packed`, else a byte. */
export interface Samples {
  kind: "sample vector";
  packed: boolean;
  bytes: Uint8Array;
}

export interface PixelLayout {
  lines: number;
  /** Pixels in a line. */
  length: number;
  /** Samples in a pixel. */
  depth: number;
  /** Whether a pixel's samples are together. If not, each channel is whole before the next. */
  interleaved: boolean;
}

/** Packed samples start with their bits and their line's length, in 16 bits each. */
const PACKED_HEADER = 4;
/** The others start with their size in bytes. */
const BYTES_HEADER = 1;

const SWAP_AXES = new Matrix(0, 1, 1, 0);

/** Scan lines of samples. Making one checks that they are all there. */
export class PixelArray {
  readonly kind = "pixel array";
  /** From the place in a line as x and the line's number as y, as in a PNG. */
  readonly matrix: Matrix;
  readonly sample: (line: number, place: number, channel: number) => number;

  /** `matrix` takes the line's number as x. */
  constructor(
    readonly layout: PixelLayout,
    matrix: Matrix,
    { packed, bytes }: Samples,
  ) {
    if (![layout.lines, layout.length].every((side) => Number.isInteger(side) && side >= 0)) {
      throw new PictureFault("an image's size is not in whole numbers");
    }
    this.matrix = SWAP_AXES.followedBy(matrix);
    this.sample = packed ? bitSampler(layout, bytes) : byteSampler(layout, bytes);
  }
}

function bitSampler(
  { lines, length, depth }: PixelLayout,
  bytes: Uint8Array,
): PixelArray["sample"] {
  const lineBytes = 4 * Math.ceil(length / 32);
  checkLength(bytes, PACKED_HEADER + lines * lineBytes);
  const word = (at: number): number => bytes[at] * 256 + bytes[at + 1];
  if (word(0) !== 1 || depth !== 1) throw new PictureFault("a packed image has over 1 bit a pixel");
  if (word(2) !== length) throw new PictureFault("an image's lines are not of the stated length");
  return (line, place) =>
    (bytes[PACKED_HEADER + line * lineBytes + (place >> 3)] >> (7 - (place & 7))) & 1;
}

function byteSampler(layout: PixelLayout, bytes: Uint8Array): PixelArray["sample"] {
  const { lines, length, depth, interleaved } = layout;
  if (depth !== 1 && depth !== 3) throw new PictureFault(`an image has ${depth} samples a pixel`);
  checkLength(bytes, BYTES_HEADER + lines * length * depth);
  if (bytes[0] !== 1) throw new PictureFault(`an image has ${bytes[0]} bytes a sample`);
  const [pixelStep, channelStep] = interleaved ? [depth, 1] : [1, lines * length];
  return (line, place, channel) =>
    bytes[BYTES_HEADER + (line * length + place) * pixelStep + channel * channelStep];
}

function checkLength(bytes: Uint8Array, needed: number): void {
  if (bytes.length < needed) throw new PictureFault("an image has too few samples for its size");
}
