import type { TiogaNode } from "../document/node.js";
import { getProp } from "../document/property.js";
import { showName } from "./display.js";

/** What a format means to a reader. `plain` is no format, or one that we don't know. */
export type Role =
  | "title"
  | "subtitle"
  | "authors"
  | "abstract"
  | "boilerplate"
  | "heading"
  | "paragraph"
  | "item"
  | "quote"
  | "note"
  | "center"
  | "display"
  | "caption"
  | "code"
  | "table"
  | "plain";

const FORMATS: Record<Exclude<Role, "plain">, string[]> = {
  title: ["title", "centertitle"],
  subtitle: ["subtitle"],
  authors: ["authors", "author"],
  abstract: ["abstract"],
  boilerplate: ["boilerplate"],
  heading: ["head", "subhead"],
  paragraph: ["body", "block", "indent", "continuation", "ragged", "lead", "reference"],
  item: ["item", "itemf"],
  quote: ["quote"],
  note: ["note", "footnote"],
  center: ["center", "centerline", "largecenter"],
  display: ["display"],
  caption: ["caption", "artworkcaption"],
  code: ["code", "unit", "example"],
  table: ["table"],
};

const ROLES = new Map(
  Object.entries(FORMATS).flatMap(([role, names]) => names.map((name) => [name, role as Role])),
);

/** Formats match without regard to case or to a final digit. */
export function roleOf({ format }: TiogaNode): Role {
  if (!format) return "plain";
  return ROLES.get(format) ?? ROLES.get(format.toLowerCase().replace(/\d$/, "")) ?? "plain";
}

export function textProp(node: TiogaNode, name: string): string | undefined {
  const value = getProp(node, name);
  return typeof value === "string" ? value : undefined;
}

/** A running header or footer. */
export function isPageFurniture(node: TiogaNode): boolean {
  return /header|footer/i.test(textProp(node, "Mark") ?? "");
}

export function hasCodeStyle(root: TiogaNode): boolean {
  return /cedarcode/i.test(textProp(root, "Prefix") ?? "");
}

/** By custom a source file opens with a comment that gives its name, and may name no style. */
export function namesMesaFile(node: TiogaNode): boolean {
  return (
    node.comment === true &&
    /^(?:-- *)?[\w.-]{1,100}\.(?:mesa|config)\s*$/im.test(
      node.text.slice(0, 120).split(/[\r\n]/)[0],
    )
  );
}

/** What stands in for a picture that we can't draw. */
export interface Picture {
  /** Such as "Picture: Interpress, 165 × 31 mm". */
  label: string;
  /** In millimetres. */
  size?: { width: number; height: number };
}

export function pictureOf(node: TiogaNode): Picture | undefined {
  if (getProp(node, "Artwork") === undefined) return undefined;
  const size = sizeOf(textProp(node, "Bounds") ?? "");
  const facts = [showName(textProp(node, "Artwork") ?? "").trim()];
  if (size) facts.push(`${size.width} × ${size.height} mm`);
  const known = facts.filter(Boolean).join(", ");
  return { label: known ? `Picture: ${known}` : "Picture", size };
}

const MILLIMETRES = new Map([
  ["mm", 1],
  ["cm", 10],
  ["in", 25.4],
  ["pt", 25.4 / 72.27],
  ["bp", 25.4 / 72],
]);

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
