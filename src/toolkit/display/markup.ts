// Markdown that is no part of the text, kept so that it can be written back.

import { MARKUP_PROPERTY, type Markup } from "../../document/known-properties.js";
import type { Property } from "../../document/node.js";
import { textProp } from "./format-roles.js";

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
