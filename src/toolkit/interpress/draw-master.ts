import type { DocumentBudget } from "./budget.js";
import { overLimit, PictureFault } from "./fault.js";
import { Matrix } from "./graphics/matrix.js";
import { Imager } from "./imager.js";
import { Machine } from "./machine.js";
import { PRIMITIVES } from "./operators.js";
import { SvgSurface } from "./svg-surface.js";
import { parseMaster } from "./tokens.js";

/** The part of the page to show, in points with y upwards. */
export interface Bounds {
  xmin: number;
  ymin: number;
  xmax: number;
  ymax: number;
}

/** SVG elements, for a view box from the origin to `width` and `height`. */
export interface Page {
  /** In points. */
  width: number;
  /** In points. */
  height: number;
  content: string;
}

/** In points. */
export const MAX_SIDE = 14_400;
const MIN_SIDE = 0.001;
const POINTS_PER_METRE = 72 / 0.0254;

/** Draws the first page of an Interpress master, or throws a `PictureFault`. */
export function drawMaster(
  master: Uint8Array,
  { xmin, ymin, xmax, ymax }: Bounds,
  shared: { idPrefix: string; budget: DocumentBudget },
): Page {
  const { preamble, page } = parseMaster(master);
  const [width, height] = [xmax - xmin, ymax - ymin];
  if (!Number.isFinite(width + height)) throw new PictureFault("its bounds are not all lengths");
  if (Math.min(width, height) < MIN_SIDE) throw new PictureFault("its bounds enclose nothing");
  if (Math.max(width, height) > MAX_SIDE) throw overLimit(MAX_SIDE, "points on a side");

  const budget = shared.budget.forPicture(master.length);
  const toOutput = new Matrix(POINTS_PER_METRE, 0, 0, -POINTS_PER_METRE, -xmin, ymax);
  // The page keeps nothing of the preamble but its frame.
  const setup = new Machine(PRIMITIVES, new Imager({ paint() {} }, toOutput, budget), budget);
  setup.run(preamble);
  const surface = new SvgSurface(shared.idPrefix, budget);
  new Machine(PRIMITIVES, new Imager(surface, toOutput, budget), budget, setup.frame).run(page);
  return { width, height, content: surface.finish() };
}
