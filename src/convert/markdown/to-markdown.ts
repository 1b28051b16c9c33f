import { gfmToMarkdown } from "mdast-util-gfm";
import { toMarkdown as serialize } from "mdast-util-to-markdown";
import type { TiogaDocument } from "../../document/node.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { layOut } from "../../display/layout/layout.js";
import { asOneString } from "../one-string.js";
import { toMdast } from "./write-blocks.js";

/**
 * The document as GitHub Flavored Markdown. Its only HTML is `<sub>`, `<sup>`, `<ins>` and `<br>`,
 * for what Markdown has no mark for, and the raw HTML that `fromMarkdown` kept.
 */
export function toMarkdown(document: TiogaDocument, options?: DisplayOptions): string {
  const tree = toMdast(layOut(document, { ...options, keepsMarkup: true }));
  return asOneString(() =>
    serialize(tree, {
      bullet: "-",
      // Padding every row to the widest would let one long cell multiply the output.
      extensions: [gfmToMarkdown({ tablePipeAlign: false })],
    }),
  );
}
