import type { TiogaDocument } from "../../../document/node.js";
import { layOut } from "../../display/layout/layout.js";
import { asOneString } from "../../display/output-size.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { markdownSource, type PictureNamer } from "./write-blocks.js";

/**
 * The document as GitHub Flavored Markdown. Its only HTML is `<sub>`, `<sup>`, `<ins>` and `<br>`,
 * for what Markdown has no mark for, and the raw HTML that `fromMarkdown` kept.
 */
export function toMarkdown(document: TiogaDocument, options?: DisplayOptions): string {
  return markdownOf(document, options);
}

/** `toMarkdown`, with a link to each picture that can be drawn and that `nameFor` gives a name. */
export function markdownOf(
  document: TiogaDocument,
  { arrows, source }: DisplayOptions = {},
  nameFor?: PictureNamer,
): string {
  return asOneString(() =>
    markdownSource(layOut(document, { arrows, source, keepsMarkup: true }), nameFor),
  );
}
