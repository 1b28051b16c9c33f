import { getProp, type TiogaNode } from "../../document/node.js";
import { boundsOf } from "./drawing.js";
import { textProp } from "./format-roles.js";
import { showName, type ShownSpan } from "./shown-text.js";

/** What stands in for a picture that we can't draw. */
export interface Picture {
  /** Such as "Picture: Interpress, 165 × 31 mm". */
  label: string;
  /** In millimetres. */
  size?: { width: number; height: number };
}

const MILLIMETRES_PER_POINT = 25.4 / 72;

export function pictureOf(node: TiogaNode): Picture | undefined {
  if (getProp(node, "Artwork") === undefined) return undefined;
  const size = sizeOf(node);
  const facts = [showName(textProp(node, "Artwork") ?? "").trim()];
  if (size) facts.push(`${size.width} × ${size.height} mm`);
  const known = facts.filter(Boolean).join(", ");
  return { label: known ? `Picture: ${known}` : "Picture", size };
}

/** A picture's text after its label, for where no box can be drawn. */
export function afterLabel(
  { label }: Picture,
  spans: readonly ShownSpan[],
  fault?: string,
): ShownSpan[] {
  const cause = fault === undefined ? "" : `; not drawn: ${fault}`;
  return [{ text: `[${label}${cause}] `, looks: "" }, ...spans];
}

function sizeOf(node: TiogaNode): Picture["size"] {
  const { xmin, ymin, xmax, ymax } = boundsOf(node);
  const width = Math.round((xmax - xmin) * MILLIMETRES_PER_POINT);
  const height = Math.round((ymax - ymin) * MILLIMETRES_PER_POINT);
  return width > 0 && height > 0 && width + height < 1e6 ? { width, height } : undefined;
}
