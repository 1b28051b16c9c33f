// What a node's format and properties mean to a reader.

import { MARKUP_PROPERTY, type Markup } from "../../document/known-properties.js";
import { getProp, type Property, type TiogaNode } from "../../document/node.js";
import type { ShownSpan } from "./layout/spans.js";

/**
 * `plain` is no format, or one that we don't know. `furniture` is a page's header or footer, and
 * `history` is the comments that open a file: its name, its copyright and who edited it.
 */
export type Role = keyof typeof FORMATS | "furniture" | "history" | "plain";

/** The formats that have each role. */
const FORMATS = {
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

/** A drawing or a rule. */
export function isPicture(node: TiogaNode): boolean {
  return node.props !== undefined && getProp(node, "Artwork") !== undefined;
}

/** Whether it is this kind of Markdown, which is kept so that it can be written back. */
export function isMarkup(owner: { props?: readonly Property[] }, kind: Markup): boolean {
  return owner.props !== undefined && getProp(owner, MARKUP_PROPERTY) === kind;
}

/** The `1` of a footnote's label `[1]`. */
export function footnoteNameOf(span: ShownSpan): string | undefined {
  return isMarkup(span, "footnote") ? /^\[([^\s[\]]+)\]$/.exec(span.text)?.[1] : undefined;
}

/** Shown in place of a formula's character, which is only a placeholder such as `x`. */
export const FORMULA_LABEL = "[Formula]";

/** Cedar drew a `BoxChar` as a formula. One with just a `reach` is a bracket, only taller. */
export function isFormula(span: { props?: readonly Property[] | undefined }): boolean {
  if (!span.props || textProp(span, "Artwork")?.trim().toLowerCase() !== "boxchar") return false;
  return getProp(span, "hoboRope") !== undefined || getProp(span, "reach") === undefined;
}
