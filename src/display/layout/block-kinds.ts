import { getProp } from "../../document/property.js";
import { isRule } from "../format-roles.js";
import { looksLikeItem } from "./lists.js";
import type { Entry } from "./outline.js";
import { allHave } from "./spans.js";
import { looksLikeRows } from "./tables.js";

/** What an entry becomes. */
export type Kind =
  "blank" | "rule" | "figure" | "heading" | "item" | "quote" | "row" | "code" | "paragraph";

/** Longer text in a heading's format is a paragraph that inherited the format. */
const MAX_HEADING = 200;

/** The kind of each of some siblings. Unless `literal`, the text counts as well as the format. */
export function kindsOf(entries: readonly Entry[], literal: boolean, parent?: Entry): Kind[] {
  const kinds = entries.map(kindByFormat);
  if (literal) return kinds;
  const tabbed = entries.map(
    (entry, at) =>
      kinds[at] === "paragraph" &&
      isOrdinary(entry) &&
      !looksLikeItem(entry) &&
      looksLikeRows(entry),
  );
  return entries.map((entry, at) => {
    const kind = kinds[at];
    if (kind === "figure" || kind === "rule") return kind;
    if (entry.text.trim() === "") return "blank";
    if (kind === "heading") return isTrueHeading(entry, parent) ? kind : "paragraph";
    if (kind === "row") return entry.text.trim().includes("\t") ? kind : "paragraph";
    if (kind !== "paragraph" || !isOrdinary(entry)) return kind;
    if (looksLikeItem(entry)) return "item";
    if (allHave(entry.spans, /f/)) return "code";
    if (!tabbed[at]) return kind;
    const joinsLast = tabbed[at - 1] && entries[at - 1].children.length === 0;
    const joinsNext = tabbed[at + 1] && entry.children.length === 0;
    return joinsLast || joinsNext || entry.text.trim().includes("\n") ? "row" : kind;
  });
}

function kindByFormat({ node, role, text }: Entry): Kind {
  if (getProp(node, "Artwork") !== undefined) return isRule(node) ? "rule" : "figure";
  if (role === "table") return "row";
  if (role === "heading" || role === "item" || role === "quote" || role === "code") return role;
  return text === "" ? "blank" : "paragraph";
}

function isOrdinary({ role }: Entry): boolean {
  return role === "plain" || role === "paragraph" || role === "indented" || role === "display";
}

/** A new node took its parent's format, so a comment under a heading often has one too. */
function isTrueHeading(entry: Entry, parent?: Entry): boolean {
  if (entry.text.trim().length > MAX_HEADING) return false;
  if (parent?.role !== "heading" || entry.children.length > 0) return true;
  const format = entry.node.format ?? "";
  return !entry.comment && !(format === parent.node.format && /\d$/.test(format));
}
