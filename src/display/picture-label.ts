import type { TiogaNode } from "../document/node.js";
import { getProp } from "../document/property.js";
import { showName, type ShownSpan } from "./shown-text.js";
import { textProp } from "./format-roles.js";

/** What stands in for a picture that we can't draw. */
export interface Picture {
  /** Such as "Picture: Interpress, 165 × 31 mm". */
  label: string;
  /** In millimetres. */
  size?: { width: number; height: number };
}

const MILLIMETRES = new Map([
  ["mm", 1],
  ["cm", 10],
  ["in", 25.4],
  ["pt", 25.4 / 72.27],
  ["bp", 25.4 / 72],
]);

export function pictureOf(node: TiogaNode): Picture | undefined {
  if (getProp(node, "Artwork") === undefined) return undefined;
  const size = sizeOf(textProp(node, "Bounds") ?? "");
  const facts = [showName(textProp(node, "Artwork") ?? "").trim()];
  if (size) facts.push(`${size.width} × ${size.height} mm`);
  const known = facts.filter(Boolean).join(", ");
  return { label: known ? `Picture: ${known}` : "Picture", size };
}

/** A picture's text after its label, for where no box can be drawn. */
export function afterLabel({ label }: Picture, spans: readonly ShownSpan[]): ShownSpan[] {
  return [{ text: `[${label}] `, looks: "" }, ...spans];
}

/** `bounds` is like "0 mm xmin 0 mm ymin 164.9 mm xmax 31.3 mm ymax". */
function sizeOf(bounds: string): Picture["size"] {
  const words = bounds.trim().split(/\s+/);
  const edge = (name: string): number => {
    const at = words.indexOf(name);
    return Number(words[at - 2]) * (MILLIMETRES.get(words[at - 1]) ?? NaN);
  };
  const width = Math.round(edge("xmax") - edge("xmin"));
  const height = Math.round(edge("ymax") - edge("ymin"));
  return width > 0 && height > 0 && width + height < 1e6 ? { width, height } : undefined;
}
