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
  /** HTML for the node's own text, which a drawing replaces. */
  text?: string;
  /** HTML. */
  caption?: string;
  centered?: boolean;
}

/** A picture resets the text styles around it, which its labels would inherit. */
export const FIGURE_RULES = `.tioga figure { margin: 1.2em 0; break-inside: avoid; }
.tioga figcaption { margin-top: 0.6em; font-size: 0.88em; white-space: pre-wrap; }
.tioga .picture { display: block; text-indent: 0; }
.tioga pre .picture { margin: 0.5em 0; }
.tioga .picture > svg {
  display: block; max-width: 100%; height: auto; background: #fff; forced-color-adjust: none;
  font: initial; letter-spacing: normal; word-spacing: normal; text-rendering: geometricPrecision;
}
.tioga .picture text { white-space: pre; }
.tioga .picture.fit > svg { width: 100%; }
.tioga figure.center :is(svg, .placeholder) { margin-inline: auto; }
.tioga .placeholder {
  box-sizing: border-box; display: grid; place-content: center; gap: 0.3em; padding: 0.8em;
  width: max(var(--width, 100%), 20rem); max-width: 100%; min-height: min(var(--height, 0mm), 9rem);
  border: 1px dashed var(--faint); border-radius: 6px; color: var(--faint);
  font: 0.85rem/1.4 var(--sans); text-align: center; white-space: normal;
}
.tioga .placeholder > :not(:first-child) { font-size: 0.85em; }
.tioga hr.bar { max-width: 100%; margin: 1em 0; border-top-color: currentColor; color: inherit; }
`;

export function figureHtml(picture: ShownPicture, parts: FigureParts = {}): string {
  const caption = parts.caption ? `\n<figcaption>${parts.caption}</figcaption>` : "";
  const open = `<figure${classes(parts.centered === true && "center")}>`;
  return `${open}${pictureHtml(picture, parts.text)}${caption}</figure>\n`;
}

/** Shown as a block, but made of what may stand inside `<pre>`. */
export function pictureHtml(picture: ShownPicture, text = ""): string {
  const { drawing } = picture;
  if (!drawing) return placeholderHtml(picture, text);
  return `<span${classes("picture", drawing.fitsColumn && "fit")}>${svgElement(drawing)}</span>`;
}

export function ruleHtml(bar?: Bar): string {
  if (!bar) return "<hr>\n";
  const length = bar.length === undefined ? "" : `;width:${coordinate(bar.length)}pt`;
  return `<hr class="bar" style="border-top-width:${coordinate(bar.thickness)}pt${length}">\n`;
}

function placeholderHtml({ label, size, fault }: ShownPicture, text: string): string {
  const style = size ? ` style="--width:${size.width}mm;--height:${size.height}mm"` : "";
  const lines = [escapeHtml(label), fault && escapeHtml(`Not drawn: ${fault}.`), text];
  const html = lines.filter(Boolean).map((line) => `<span>${line}</span>`);
  return `<span class="picture placeholder"${style}>${html.join(" ")}</span>`;
}
