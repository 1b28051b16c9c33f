import { pictureOf } from "../picture-label.js";
import type { Figure } from "./blocks.js";
import type { Entry } from "./outline.js";
import { isBlank, trimSpans } from "./spans.js";

/** For an entry with the property `Artwork`. */
export function figureOf({ node, spans, role, style }: Entry): Figure {
  const isCentered = role === "center" || style?.align === "center";
  return { kind: "figure", node, picture: pictureOf(node)!, spans: trimSpans(spans), isCentered };
}

/** Whether it is the caption of the picture before it. Under a picture, any centred line is. */
export function isCaption({ node, role, spans }: Entry, isNested: boolean): boolean {
  const fits = role === "caption" || (isNested && role === "center");
  return fits && !isBlank(spans) && !pictureOf(node);
}
