import { getProp, type Property, type TiogaNode } from "../../document/node.js";

/**
 * What a format means to a reader. `plain` is no format, or one that we don't know.
 * `furniture` is a page's header or footer, in any format.
 */
export type Role =
  | "title"
  | "subtitle"
  | "authors"
  | "abstract"
  | "boilerplate"
  | "heading"
  | "paragraph"
  | "indented"
  | "item"
  | "quote"
  | "note"
  | "center"
  | "display"
  | "caption"
  | "code"
  | "table"
  | "logo"
  | "furniture"
  | "plain";

const FORMATS: Record<Exclude<Role, "plain" | "furniture">, string[]> = {
  title: ["title", "centertitle"],
  subtitle: ["subtitle"],
  authors: ["authors", "author"],
  abstract: ["abstract"],
  boilerplate: ["boilerplate"],
  heading: ["head", "subhead", "cribhead"],
  paragraph: ["body", "block", "continuation", "ragged", "lead", "reference"],
  indented: ["indent"],
  item: ["item", "itemf"],
  quote: ["quote"],
  note: ["note", "footnote"],
  center: ["center", "centerline", "largecenter"],
  display: ["display"],
  caption: ["caption", "artworkcaption"],
  code: ["code", "unit", "example", "ascii"],
  table: ["table", "parametertable", "memohead"],
  logo: ["logo"],
};

const ROLES = new Map(
  Object.entries(FORMATS).flatMap(([role, names]) => names.map((name) => [name, role as Role])),
);

export function roleOf({ format }: TiogaNode): Role {
  return format ? roleOfFormat(format) : "plain";
}

/** Formats match without regard to case or to a final digit. */
export function roleOfFormat(format: string): Role {
  return ROLES.get(format) ?? ROLES.get(format.toLowerCase().replace(/\d$/, "")) ?? "plain";
}

export function textProp(owner: { props?: readonly Property[] }, name: string): string | undefined {
  const value = getProp(owner, name);
  return typeof value === "string" ? value : undefined;
}

/** The rank that a heading's format gives it. Otherwise its depth does. */
export function rankDigit({ format = "" }: TiogaNode): number | undefined {
  return Number(/[1-9]$/.exec(format)?.[0]) || undefined;
}

/** Whether a heading is one that Cedar set like the start of a paragraph. */
export function isRunIn(node: TiogaNode): boolean {
  return (rankDigit(node) ?? 0) >= 4;
}

/** A running header or footer. */
export function isPageFurniture(node: TiogaNode): boolean {
  return node.props !== undefined && /header|footer/i.test(textProp(node, "Mark") ?? "");
}

/** A horizontal line that says no more about itself. */
export function isRule(node: TiogaNode): boolean {
  return node.text === "" && getProp(node, "Artwork") === "Rule";
}
