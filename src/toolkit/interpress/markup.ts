// How SVG spells numbers, text and elements.

import { toBase64 } from "../../format/bytes/byte-arrays.js";
import { finite } from "./fault.js";
import type { Rgb } from "./graphics/color.js";
import type { Matrix } from "./graphics/matrix.js";

/** One that is `false` or `undefined` is left out. No value may be text from a master. */
export type Attributes = Record<string, string | false | undefined>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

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

export function escapeText(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** To a thousandth of a point. Scales cancel out, so nothing is rounded before this. */
export function coordinate(points: number): string {
  return String(finite(Math.round(points * 1000) / 1000));
}

export function transform({ a, b, c, d, e, f }: Matrix): string {
  const factors = [a, b, c, d].map((factor) => finite(Math.round(factor * 1e6) / 1e6));
  return `matrix(${factors.join(" ")} ${coordinate(e)} ${coordinate(f)})`;
}

export function paint([red, green, blue]: Rgb): string {
  return `#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`;
}

export function pngAddress(png: Uint8Array): string {
  return `data:image/png;base64,${toBase64(png)}`;
}
