import { barOf } from "../drawing.js";
import { pictureOf } from "../picture-label.js";
import type { Figure } from "./blocks.js";
import type { Entry } from "./outline.js";
import { isBlank, replaceInSpans, trimSpans, type Spans } from "./spans.js";

/** What Cedar showed with pictures turned off. */
const STAND_IN = /\[Artwork[^[\]]*\]|Artwork ?= ?\w+/gi;
const RULE_DESCRIPTION =
  /(?:thickness|length):\s*[\d.]+\s*(?:bp|pt|pc|in|cm|mm)|(?<!\S)[—―=~#-]+(?!\S)/gi;

/** The text of an `Artwork` node that its drawing does not replace, such as words typed into it. */
export function remarkOf({ node, text, spans }: Entry): Spans {
  const found = [...text.matchAll(barOf(node) ? RULE_DESCRIPTION : STAND_IN)];
  // Stand-ins are comments, and one may be in other words.
  if (node.comment && found.length === 0) return [];
  const edits = Array.from(found, ({ 0: { length }, index }) => ({
    from: index,
    to: index + length,
    text: "",
  }));
  return trimSpans(replaceInSpans(spans, edits));
}

/** For an entry with the property `Artwork`. */
export function figureOf(entry: Entry): Figure {
  const { node, spans, role, style } = entry;
  const isCentered = role === "center" || style?.align === "center";
  return {
    kind: "figure",
    node,
    picture: pictureOf(node)!,
    spans: trimSpans(spans),
    remark: remarkOf(entry),
    isCentered,
  };
}

/** Whether it is the caption of the picture before it. Under a picture, any centred line is. */
export function isCaption({ node, role, spans }: Entry, isNested: boolean): boolean {
  const fits = role === "caption" || (isNested && role === "center");
  return fits && !isBlank(spans) && !pictureOf(node);
}
