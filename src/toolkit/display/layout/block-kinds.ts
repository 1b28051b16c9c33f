// Which kind of block an entry is. Authors seldom said so with a format, so its text counts too.

import { isPicture, isRunIn } from "../format-roles.js";
import { BREAK } from "./columns.js";
import { looksLikeItem } from "./lists.js";
import type { Entry } from "./outline.js";
import { allHave } from "./spans.js";
import { hasWideStops, looksLikeRows, MAX_SUBHEADING, type TextNode } from "./tables.js";

/** What an entry becomes. */
export type Kind =
  "blank" | "picture" | "heading" | "item" | "quote" | "row" | "code" | "paragraph";

/** Longer text in a heading's format is a paragraph that inherited the format. */
const MAX_HEADING = 200;

/** The kind of each of some siblings. Unless `literal`, the text counts as well as the format. */
export function kindsOf(entries: readonly Entry[], literal: boolean): Kind[] {
  if (literal) return entries.map(kindByFormat);
  const kinds = entries.map(kindAlone);
  const tabbed = entries.map((entry, at) => kinds[at] === "paragraph" && mayBeRows(entry));
  entries.forEach((entry, at) => {
    if (kinds[at] !== "paragraph") return;
    const touchesLast = entries[at - 1]?.children.length === 0;
    const joinsLast = touchesLast && tabbed[at - 1];
    const joinsNext = entry.children.length === 0 && tabbed[at + 1];
    const isRow = tabbed[at] && (joinsLast || joinsNext || entry.text.trim().includes("\n"));
    // Within a table, a line with no break is a subheading, or the value of a later column.
    const goesOn = kinds[at + 1] === "row" || entry.text.startsWith("\t");
    if (isRow || (touchesLast && kinds[at - 1] === "row" && goesOn && fitsInTable(entry))) {
      kinds[at] = "row";
    }
  });
  return kinds;
}

/** Whether it is a row when it stands among rows, or under one. */
export function fitsInTable(entry: TextNode): boolean {
  const { role, text, node } = entry;
  if (role === "furniture" || isPicture(node)) return false;
  const isShort = text.length <= MAX_SUBHEADING;
  return (role === "table" || hasWideStops(entry)) && (text.includes("\t") || isShort);
}

/** Whether its format or its tab stops make it a row, whatever its neighbours are. */
export function isStatedRow(entry: TextNode): boolean {
  const { role, style, text } = entry;
  if (role === "table") return BREAK.test(text);
  if (!hasWideStops(entry) || style?.hangsAtTab || !BREAK.test(text)) return false;
  return role === "heading" || ((role === "item" || isOrdinary(entry)) && !looksLikeItem(entry));
}

/** Whether it is a row when its neighbours, or its own lines, are too. */
export function mayBeRows(entry: TextNode): boolean {
  return isOrdinary(entry) && looksLikeRows(entry) && !looksLikeItem(entry) && !isTerm(entry);
}

/** Lines in a fixed-pitch font, with columns made of spaces. */
export function isLaidOutByHand({ style, text }: Entry): boolean {
  return style?.family === "mono" && text.trim().includes("\n") && text.includes("  ");
}

function kindAlone(entry: Entry): Kind {
  const kind = kindByFormat(entry);
  if (kind === "picture") return kind;
  if (entry.text.trim() === "") return "blank";
  if (isStatedRow(entry)) return "row";
  if (kind === "row") return "paragraph";
  if (kind === "heading" && isTrueHeading(entry, entry.parent)) return kind;
  if (kind !== "paragraph" && kind !== "heading") return kind;
  if (!isOrdinary(entry)) return "paragraph";
  if (looksLikeItem(entry) || isTerm(entry)) return "item";
  return isLaidOutByHand(entry) || allHave(entry.spans, /f/) ? "code" : "paragraph";
}

function kindByFormat({ node, role, text }: Entry): Kind {
  if (isPicture(node)) return "picture";
  if (role === "table") return "row";
  if (role === "heading" || role === "item" || role === "quote" || role === "code") return role;
  return text === "" ? "blank" : "paragraph";
}

function isOrdinary({ role, node, text }: TextNode): boolean {
  if (role === "heading") return isRunIn(node) && !node.children?.length && BREAK.test(text);
  return role === "plain" || role === "paragraph" || role === "indented" || role === "display";
}

function isTerm({ style, text }: TextNode): boolean {
  return style?.hangsAtTab === true && text.includes("\t");
}

/** A new node took its parent's format, so a comment under a heading often has one too. */
export function isTrueHeading(entry: Entry, parent?: Entry): boolean {
  if (entry.text.trim().length > MAX_HEADING || isOrdinary(entry)) return false;
  if (parent?.role !== "heading" || entry.children.length > 0) return true;
  const format = entry.node.format ?? "";
  return !entry.comment && !(format === parent.node.format && /\d$/.test(format));
}
