// Keeps users' text as text in HTML.

import { showName } from "../../display/shown-text.js";
import { escapeHtml } from "../../interpress/markup.js";

/** A `class` attribute with its leading space, or nothing. The names are ours, never a user's. */
export function classes(...names: (string | false)[]): string {
  let list = "";
  for (const name of names) if (name) list += list === "" ? name : ` ${name}`;
  return list === "" ? "" : ` class="${list}"`;
}

/** A name or a document's words as HTML that stays text. */
export function textHtml(text: string): string {
  return escapeHtml(showName(text));
}
