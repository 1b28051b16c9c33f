// Keeps users' text as text in HTML and SVG.

import { showName } from "../../display/shown-text.js";

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/** Text that is safe between tags and within double quotes. */
export function escapeHtml(text: string): string {
  return /[&<>"]/.test(text) ? text.replace(/[&<>"]/g, (found) => ENTITIES[found]) : text;
}

/** A `class` attribute with its leading space, or nothing. The names are ours, never a user's. */
export function classes(...names: (string | false)[]): string {
  const list = names.filter(Boolean).join(" ");
  return list === "" ? "" : ` class="${list}"`;
}

/** A name or a document's words as HTML that stays text. */
export function textHtml(text: string): string {
  return escapeHtml(showName(text));
}
