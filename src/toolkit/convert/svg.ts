// Draws pictures and rules as SVG.

import { checkNode } from "../../document/edit/checks.js";
import { getProp, type TiogaNode } from "../../document/node.js";
import { crc32 } from "../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { barOf, boundsOf, hasClass } from "../display/pictures.js";
import { Matrix } from "../interpress/geometry.js";
import { Imager } from "../interpress/imager.js";
import { Budget, MAX_SIDE, overLimit, PictureFault } from "../interpress/limits.js";
import { Machine } from "../interpress/machine.js";
import { coordinate, element } from "../interpress/markup.js";
import { parseMaster } from "../interpress/tokens.js";

/** In points, the length of a rule that would span the column: 6.5 inches. */
const COLUMN_WIDTH = 468;
const MIN_SIDE = 0.001;
const POINTS_PER_METRE = 72 / 0.0254;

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
  if (bar) {
    const blank = { width: bar.length ?? COLUMN_WIDTH, height: bar.thickness, content: "" };
    return { svg: svgFile(blank, "currentColor") };
  }
  const { drawing, fault } = new Easel().draw(node);
  return drawing ? { svg: svgFile(drawing) } : { fault };
}

/** SVG elements, for a view box from the origin to `width` and `height`, which are in points. */
export interface Drawing {
  width: number;
  height: number;
  content: string;
}

/** On white, since masters assume paper and erase by painting white. It is valid in HTML too. */
export function svgFile({ width, height, content }: Drawing, fill = "#fff"): string {
  const [w, h] = [coordinate(width), coordinate(height)];
  const size = { width: `${w}pt`, height: `${h}pt`, viewBox: `0 0 ${w} ${h}` };
  const paper = element("rect", { width: w, height: h, fill });
  return `${element("svg", { xmlns: "http://www.w3.org/2000/svg", ...size }, paper + content)}\n`;
}

/** Draws the pictures of one document, which share a budget and the ids of one page. */
export class Easel {
  private readonly budget = new Budget();
  private count = 0;

  /** A fault is such as "operator 7 is not supported". Only Interpress gives either field. */
  draw(node: TiogaNode): { drawing?: Drawing; fault?: string } {
    try {
      return hasClass(node, "interpress") ? { drawing: this.firstPage(node) } : {};
    } catch (error) {
      if (error instanceof PictureFault) return { fault: error.message };
      throw error;
    }
  }

  private firstPage(node: TiogaNode): Drawing {
    const value = getProp(node, "Interpress");
    if (value === undefined) throw new PictureFault("the node has no Interpress property");
    const master = typeof value === "string" ? encodeUtf8(value) : value;
    const { preamble, page } = parseMaster(master);
    const { xmin, ymin, xmax, ymax } = boundsOf(node);
    const [width, height] = [xmax - xmin, ymax - ymin];
    if (!Number.isFinite(width + height)) throw new PictureFault("its bounds are not all lengths");
    if (Math.min(width, height) < MIN_SIDE) throw new PictureFault("its bounds enclose nothing");
    if (Math.max(width, height) > MAX_SIDE) throw overLimit(MAX_SIDE, "points on a side");

    this.budget.startPicture(master.length);
    const toOutput = new Matrix(POINTS_PER_METRE, 0, 0, -POINTS_PER_METRE, -xmin, ymax);
    // The page keeps nothing of the preamble but its frame.
    const setup = new Machine(new Imager(toOutput, this.budget));
    setup.run(preamble);
    // Ids come from the content, so that pictures from several documents can share a page too.
    const idPrefix = `clip_${crc32(master).toString(36)}_${this.count++}`;
    const imager = new Imager(toOutput, this.budget, idPrefix);
    imager.saving(() => new Machine(imager).call(page, setup.frame));
    return { width, height, content: imager.markup };
  }
}
