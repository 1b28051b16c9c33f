// A picture or a rule as an SVG file.

import { checkNode } from "../../document/edit/checks.js";
import type { TiogaNode } from "../../document/node.js";
import { barOf, Easel, type Bar, type Drawing } from "../display/pictures.js";
import { coordinate, element } from "../interpress/svg-surface.js";

/** In points, the length of a rule that would span the column: 6.5 inches. */
const COLUMN_WIDTH = 468;

/**
 * The picture in an `Interpress` or `Rule` node as a whole SVG file, which needs no other.
 * Undefined for any other node, and for a picture that is damaged or passes a limit.
 * A rule is 1 point thick and 6.5 inches long unless its text says otherwise, in `mm`, `cm`, `in`,
 * `bp` (1/72 inch), `pt` (1/72.27 inch) or `pc` (12 `pt`).
 */
export function toSvg(node: TiogaNode): string | undefined {
  return drawSvg(checkNode({ text: node?.text, props: node?.props })).svg;
}

/** As `toSvg`, with the cause of a failure. It has neither field if the node is never drawn. */
export function drawSvg(node: TiogaNode): { svg?: string; fault?: string } {
  const bar = barOf(node);
  if (bar) return { svg: `${barElement(bar)}\n` };
  const { drawing, fault } = new Easel().draw(node);
  return drawing ? { svg: svgFile(drawing) } : { fault };
}

export function svgFile(drawing: Drawing): string {
  return `${svgElement(drawing)}\n`;
}

/** On white, since masters assume paper and erase by painting white. It is valid in HTML too. */
export function svgElement({ width, height, content }: Drawing): string {
  return sized(width, height, rectangle(width, height, "#fff") + content);
}

function barElement({ thickness, length = COLUMN_WIDTH }: Bar): string {
  return sized(length, thickness, rectangle(length, thickness, "currentColor"));
}

function sized(width: number, height: number, content: string): string {
  const [w, h] = [coordinate(width), coordinate(height)];
  const size = { width: `${w}pt`, height: `${h}pt`, viewBox: `0 0 ${w} ${h}` };
  return element("svg", { xmlns: "http://www.w3.org/2000/svg", ...size }, content);
}

function rectangle(width: number, height: number, fill: string): string {
  return element("rect", { width: coordinate(width), height: coordinate(height), fill });
}
