// Pictures and rules: what a node with the property `Artwork` looks like, and its label.

import type { TiogaNode } from "../../document/node.js";
import { MAX_SIDE } from "../interpress/limits.js";
import { textProp } from "./format-roles.js";
import type { Figure, Rule } from "./layout/blocks.js";
import type { Entry } from "./layout/outline.js";
import { plain, rangesOf, replaceInSpans, trimSpans, type Spans } from "./layout/spans.js";
import { showName } from "./shown-text.js";

/** A filled bar in the color of the text, in points. With no length it spans the column. */
export interface Bar {
  thickness: number;
  length?: number;
}

/** The characters that are read of a picture's bounds or a rule's text. */
const MAX_DESCRIPTION = 4096;

const POINTS = new Map([
  ["bp", 1],
  ["pt", 72 / 72.27],
  ["pc", (12 * 72) / 72.27],
  ["in", 72],
  ["cm", 72 / 2.54],
  ["mm", 72 / 25.4],
]);

/** The bar that a `Rule` node's text describes, as in "thickness: 2 pt length: 2 in". */
export function barOf(node: TiogaNode): Bar | undefined {
  if (!hasClass(node, "rule")) return undefined;
  const words = wordsOf(node.text);
  const stated = (key: string): number | undefined => {
    const at = words.lastIndexOf(key);
    const points = at < 0 ? NaN : toPoints(words[at + 1], words[at + 2]);
    return points > 0 && points <= MAX_SIDE ? points : undefined;
  };
  // A rule may also be typed as it should look: `---`, `===` or `###`.
  const typed = words.findLast((word) => /^([—―=~#]|-(?![\d.]))/.test(word))?.[0] ?? "=";
  const thickness = "~#".includes(typed) ? 8 : typed === "=" ? 1 : 0.4;
  return { thickness: stated("thickness:") ?? thickness, length: stated("length:") };
}

export function hasClass(node: TiogaNode, name: string): boolean {
  return textProp(node, "Artwork")?.trim().toLowerCase() === name;
}

/** From "0 mm xmin 0 mm ymin 113.9 mm xmax 174.3 mm ymax". A missing edge is 0, a bad one NaN. */
export function boundsOf(node: TiogaNode): Record<"xmin" | "ymin" | "xmax" | "ymax", number> {
  const words = wordsOf(textProp(node, "Bounds") ?? "");
  const edge = (name: string): number => {
    const at = words.lastIndexOf(name);
    return at < 0 ? 0 : toPoints(words[at - 2], words[at - 1]);
  };
  return { xmin: edge("xmin"), ymin: edge("ymin"), xmax: edge("xmax"), ymax: edge("ymax") };
}

function wordsOf(text: string): string[] {
  const description = text.slice(0, MAX_DESCRIPTION).toLowerCase();
  return description.match(/[^\s:]+:?/g) ?? [];
}

/** NaN unless they are a number and a unit. */
function toPoints(number: string, unit: string): number {
  return Number(number) * (POINTS.get(unit) ?? NaN);
}

/** What a placeholder says, such as "Picture: Interpress, 165 × 31 mm". */
export function labelOf(node: TiogaNode): string {
  const { xmin, ymin, xmax, ymax } = boundsOf(node);
  const [width, height] = [xmax - xmin, ymax - ymin].map((side) => Math.round((side * 25.4) / 72));
  const size = width > 0 && height > 0 && width + height < 1e6 && `${width} × ${height} mm`;
  const facts = [showName(textProp(node, "Artwork") ?? "").trim(), size].filter(Boolean);
  return facts.length > 0 ? `Picture: ${facts.join(", ")}` : "Picture";
}

/** A picture's label and placeholder, for a format that can draw no box around them. */
export function labelledText({ node, placeholder }: Figure, fault?: string): Spans {
  const cause = fault === undefined ? "" : `; not drawn: ${fault}`;
  return [...plain(`[${labelOf(node)}${cause}] `), ...placeholder];
}

/** What Cedar showed with pictures turned off. */
const PLACEHOLDER = /\[Artwork[^[\]]*\]|Artwork ?= ?\w+/gi;
const RULE_DESCRIPTION =
  /(?:thickness|length):\s*[\d.]+\s*(?:bp|pt|pc|in|cm|mm)|(?<!\S)[—―=~#-]+(?!\S)/gi;

/** An `Artwork` node's block, and the `remark` to follow it: any words that were typed into the node. */
export function pictureOf(entry: Entry, level = 0): { block: Figure | Rule; remark: Spans } {
  const { node, text, spans, role, style } = entry;
  const bar = barOf(node);
  const found = rangesOf(text, bar ? RULE_DESCRIPTION : PLACEHOLDER);
  const rest = trimSpans(replaceInSpans(spans, found));
  // A comment with no known placeholder is one in other words.
  const [placeholder, remark] = node.comment && found.length === 0 ? [rest, []] : [[], rest];
  if (bar) return { block: { kind: "rule", bar }, remark };
  const isCentered = role === "center" || style?.align === "center";
  return { block: { kind: "figure", node, placeholder, level, isCentered }, remark };
}
