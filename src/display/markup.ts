// Markdown that is no part of the text, kept so that it can be written back.

import type { Property } from "../document/node.js";
import { textProp } from "./format-roles.js";

export const MARKUP_PROPERTY = "Markup";

/**
 * On a node, `block` and `front matter` say that its text is Markdown source. On characters,
 * `html`, `math`, `alert` and `hidden` say so, and a reader is not shown the last. `footnote` marks
 * a footnote's label, and `address` a link that its author made to run a script.
 */
export type Markup =
  "block" | "front matter" | "html" | "math" | "alert" | "hidden" | "footnote" | "address";

export function markupProperty(value: Markup): Property {
  return { name: MARKUP_PROPERTY, value };
}

export function isMarkup(owner: { props?: readonly Property[] }, ...kinds: Markup[]): boolean {
  return owner.props !== undefined && kinds.includes(textProp(owner, MARKUP_PROPERTY) as Markup);
}

/** The `1` of a footnote's label `[1]`. */
export function footnoteNameOf(span: {
  text: string;
  props?: readonly Property[];
}): string | undefined {
  return isMarkup(span, "footnote") ? /^\[([^\s[\]]+)\]$/.exec(span.text)?.[1] : undefined;
}
