// Pictures in a page: inline SVG, or a box that says what is missing and why.

import type { Attempt, Bar } from "../../display/drawing.js";
import { coordinate } from "../../interpress/markup.js";
import { svgElement } from "../svg.js";
import { classes, escapeHtml } from "./escape.js";

export interface ShownPicture extends Attempt {
  /** Such as "Picture: Interpress, 165 × 31 mm". */
  label: string;
  /** In millimetres. */
  size?: { width: number; height: number };
}

export interface FigureParts {
  /** HTML for the node's own text. */
  text?: string;
  /** HTML. */
  caption?: string;
  centered?: boolean;
  /** Among code, the characters that a line in its place would be indented by. */
  indent?: number;
}

/**
 * A drawing resets the text styles around it, which its labels would inherit. Its shadow is a
 * margin of paper, since most are cropped to their ink.
 */
export const FIGURE_RULES = `.tioga figure { margin: 1.2em 0 1.2em min(var(--indent, 0ch), 10%); break-inside: avoid; }
.tioga figcaption { margin-top: 0.8em; font-size: 0.88em; white-space: pre-wrap; }
.tioga figure > svg {
  display: block; max-width: 100%; height: auto; background: #fff; box-shadow: 0 0 0 0.35rem #fff;
  font: initial; letter-spacing: normal; word-spacing: normal; text-rendering: geometricPrecision;
}
.tioga figure text { white-space: pre; }
.tioga figure.fit > svg { width: 100%; }
.tioga figure.center > * { margin-inline: auto; }
.tioga .placeholder {
  box-sizing: border-box; display: grid; place-content: center; gap: 0.3em; padding: 0.8em;
  width: max(var(--width, 100%), 20rem); max-width: 100%; min-height: min(var(--height, 0mm), 9rem);
  border: 1px dashed var(--faint); border-radius: 6px; color: var(--faint);
  font: 0.85rem/1.4 var(--sans); text-align: center;
}
.tioga .placeholder > p { margin: 0; }
.tioga .placeholder > p + p { font-size: 0.85em; }
.tioga hr.bar { max-width: 100%; margin: 1em 0; border-top-color: currentColor; color: inherit; }
`;

export function figureHtml(picture: ShownPicture, parts: FigureParts = {}): string {
  const { drawing } = picture;
  const { text = "", caption, centered = false, indent = 0 } = parts;
  const names = classes(centered && "center", drawing?.fitsColumn === true && "fit");
  const style = indent > 0 ? ` style="--indent:${indent}ch"` : "";
  const shown = drawing
    ? svgElement(drawing) + (text && `<p>${text}</p>`)
    : placeholderHtml(picture, text);
  const below = caption ? `\n<figcaption>${caption}</figcaption>` : "";
  return `<figure${names}${style}>${shown}${below}</figure>\n`;
}

export function ruleHtml(bar?: Bar): string {
  if (!bar) return "<hr>\n";
  const length = bar.length === undefined ? "" : `;width:${coordinate(bar.length)}pt`;
  return `<hr class="bar" style="border-top-width:${coordinate(bar.thickness)}pt${length}">\n`;
}

function placeholderHtml({ label, size, fault }: ShownPicture, text: string): string {
  const style = size ? ` style="--width:${size.width}mm;--height:${size.height}mm"` : "";
  const lines = [escapeHtml(label), fault && escapeHtml(`Not drawn: ${fault}.`), text];
  const html = lines.filter(Boolean).map((line) => `<p>${line}</p>\n`);
  return `<div class="placeholder"${style}>${html.join("")}</div>`;
}
