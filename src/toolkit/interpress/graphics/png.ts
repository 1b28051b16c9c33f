// Pixel arrays as PNG files, with line 0 on top.

import { zlibSync } from "fflate";
import { concatBytes } from "../../../format/bytes/byte-arrays.js";
import { crc32 } from "../../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { brightness, checkChannels, type ColorOperator, type Rgb } from "./color.js";
import type { PixelArray } from "./pixel-array.js";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const COLOR_TYPE = { gray: 0, rgb: 2, palette: 3 };
/** Higher levels save little on real images, and are several times slower on noise. */
const COMPRESSION = { level: 2 } as const;

/** `ink` where a sample is not 0, and elsewhere white, or nothing if `clear`. */
export function twoTonePng(pixels: PixelArray, ink: Rgb, clear: boolean): Uint8Array {
  const { lines, length, depth } = pixels.layout;
  checkChannels({ channels: 1 }, depth);
  const rows = blankRows(lines, Math.ceil(length / 8));
  for (let line = 0; line < lines; line++) {
    const from = rows.startOf(line);
    for (let place = 0; place < length; place++) {
      if (pixels.sample(line, place, 0)) rows.bytes[from + (place >> 3)] |= 0x80 >> (place & 7);
    }
  }
  const palette = [chunk("PLTE", Uint8Array.of(255, 255, 255, ...ink))];
  if (clear) palette.push(chunk("tRNS", Uint8Array.of(0)));
  return png([header(pixels, 1, COLOR_TYPE.palette), ...palette], rows.bytes);
}

export function continuousTonePng(pixels: PixelArray, operator: ColorOperator): Uint8Array {
  const { lines, length, depth } = pixels.layout;
  checkChannels(operator, depth);
  const levels = new Uint8Array(256).map((_, sample) => brightness(operator, sample));
  const rows = blankRows(lines, length * depth);
  for (let line = 0; line < lines; line++) {
    for (let place = 0, at = rows.startOf(line); place < length; place++) {
      for (let channel = 0; channel < depth; channel++) {
        rows.bytes[at++] = levels[pixels.sample(line, place, channel)];
      }
    }
  }
  return png([header(pixels, 8, depth === 1 ? COLOR_TYPE.gray : COLOR_TYPE.rgb)], rows.bytes);
}

interface Rows {
  bytes: Uint8Array;
  startOf(row: number): number;
}

/** Each row follows a byte that names its filter, and 0 is none. */
function blankRows(count: number, rowBytes: number): Rows {
  const stride = 1 + rowBytes;
  return { bytes: new Uint8Array(count * stride), startOf: (row) => row * stride + 1 };
}

function png(opening: Uint8Array[], rows: Uint8Array): Uint8Array {
  return concatBytes([
    SIGNATURE,
    ...opening,
    chunk("IDAT", zlibSync(rows, COMPRESSION)),
    chunk("IEND"),
  ]);
}

function header({ layout }: PixelArray, bits: number, colorType: number): Uint8Array {
  const format = Uint8Array.of(bits, colorType, 0, 0, 0);
  return chunk("IHDR", uint32(layout.length), uint32(layout.lines), format);
}

function chunk(type: string, ...data: Uint8Array[]): Uint8Array {
  const summed = concatBytes([encodeUtf8(type), ...data]);
  return concatBytes([uint32(summed.length - type.length), summed, uint32(crc32(summed))]);
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
