// The properties that this library gives a meaning to. Importers set them, and exporters obey them.

import type { Property } from "./node.js";

/** On a row, it makes it the header and gives a word for each column, such as `left none right`. */
export const ALIGN_PROPERTY = "Align";

/** On a code node, what follows the Markdown fence. */
export const LANGUAGE_PROPERTY = "Language";

/** On a heading, its id in a page. */
export const ANCHOR_PROPERTY = "Anchor";

/** On a list's first item, it asks for blank lines between the items. */
export const LOOSE_LIST = { name: "Spacing", value: "loose" } as const;

/**
 * On a root, it says that the text was not typed in Cedar: `_` and `¤` mean themselves, and so do
 * formats, tabs and spaces.
 */
export const LITERAL_DISPLAY = { name: "Display", value: "literal" } as const;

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
