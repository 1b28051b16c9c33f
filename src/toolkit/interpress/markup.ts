// How SVG spells elements, text, numbers and colors. HTML shares some of it.

import type { Matrix } from "./geometry.js";
import { finite } from "./limits.js";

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
