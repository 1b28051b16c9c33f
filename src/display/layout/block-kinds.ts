import { getProp } from "../../document/property.js";
import { isRule, isRunIn } from "../format-roles.js";
import { BREAK } from "./code-tabs.js";
import { looksLikeItem } from "./lists.js";
import type { Entry } from "./outline.js";
import { allHave } from "./spans.js";
import { hasWideStops, looksLikeRows, MAX_SUBHEADING, type RowClues } from "./tables.js";

/** What an entry becomes. */
export type Kind =
  | "blank"
  | "furniture"
  | "rule"
  | "figure"
  | "heading"
  | "item"
  | "quote"
  | "row"
  | "code"
  | "paragraph";

/** Longer text in a heading's format is a paragraph that inherited the format. */
const MAX_HEADING = 200;

/** The kind of each of some siblings. Unless `literal`, the text counts as well as the format. */
export function kindsOf(entries: readonly Entry[], literal: boolean, parent?: Entry): Kind[] {
  if (literal) return entries.map(kindByFormat);
  const kinds = entries.map((entry) => kindAlone(entry, parent));
  const tabbed = entries.map((entry, at) => kinds[at] === "paragraph" && mayBeRows(entry));
  return entries.map((entry, at) => {
    if (kinds[at] !== "paragraph") return kinds[at];
    const followsRow = kinds[at - 1] === "row" && entries[at - 1].children.length === 0;
    if (entry.role === "table" || hasWideStops(entry)) {
      // Within a table, a line with no break is a subheading or the value of a later column.
      const isInside = followsRow && (kinds[at + 1] === "row" || entry.text.startsWith("\t"));
      if (isInside && entry.text.length <= MAX_SUBHEADING) return "row";
    }
    if (!tabbed[at]) return "paragraph";
    const joinsLast = tabbed[at - 1] && entries[at - 1].children.length === 0;
    const joinsNext = tabbed[at + 1] && entry.children.length === 0;
    return joinsLast || joinsNext || entry.text.trim().includes("\n") ? "row" : "paragraph";
  });
}

/** Whether its format or its tab stops make it a row, whatever its neighbours are. */
export function isStatedRow(entry: RowClues): boolean {
  const { role, style, text } = entry;
  if (role === "table") return BREAK.test(text);
  if (!hasWideStops(entry) || style?.hangsAtTab || !BREAK.test(text)) return false;
  return role === "heading" || ((role === "item" || isOrdinary(entry)) && !looksLikeItem(entry));
}

/** Whether it is a row when its neighbours, or its own lines, are too. */
export function mayBeRows(entry: RowClues): boolean {
  return isOrdinary(entry) && looksLikeRows(entry) && !looksLikeItem(entry) && !isTerm(entry);
}

function kindAlone(entry: Entry, parent?: Entry): Kind {
  const kind = kindByFormat(entry);
  if (kind === "figure" || kind === "rule" || kind === "furniture") return kind;
  if (entry.text.trim() === "") return "blank";
  if (isStatedRow(entry)) return "row";
  if (kind === "row") return "paragraph";
  if (kind === "heading" && isTrueHeading(entry, parent)) return kind;
  if (kind !== "paragraph" && kind !== "heading") return kind;
  if (!isOrdinary(entry)) return "paragraph";
  if (looksLikeItem(entry) || isTerm(entry)) return "item";
  return entry.style?.family === "mono" || allHave(entry.spans, /f/) ? "code" : "paragraph";
}

function kindByFormat({ node, role, text }: Entry): Kind {
  if (getProp(node, "Artwork") !== undefined) return isRule(node) ? "rule" : "figure";
  if (role === "table") return "row";
  if (role === "heading" || role === "item" || role === "quote" || role === "code") return role;
  if (role === "furniture") return role;
  return text === "" ? "blank" : "paragraph";
}

function isOrdinary({ role, node, text }: RowClues): boolean {
  if (role === "heading") return isRunIn(node) && !node.children?.length && BREAK.test(text);
  return role === "plain" || role === "paragraph" || role === "indented" || role === "display";
}

function isTerm({ style, text }: RowClues): boolean {
  return style?.hangsAtTab === true && text.includes("\t");
}

/** A new node took its parent's format, so a comment under a heading often has one too. */
export function isTrueHeading(entry: Entry, parent?: Entry): boolean {
  if (entry.text.trim().length > MAX_HEADING || isOrdinary(entry)) return false;
  if (parent?.role !== "heading" || entry.children.length > 0) return true;
  const format = entry.node.format ?? "";
  return !entry.comment && !(format === parent.node.format && /\d$/.test(format));
}
