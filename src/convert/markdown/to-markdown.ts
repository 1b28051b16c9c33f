import { gfmToMarkdown } from "mdast-util-gfm";
import { toMarkdown as serialize } from "mdast-util-to-markdown";
import type { TiogaDocument } from "../../document/node.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { layOut } from "../../display/layout/layout.js";
import { toMdast } from "./write-blocks.js";

/**
 * The document as GitHub Flavored Markdown. Its only HTML is `<sub>`, `<sup>`, `<ins>` and `<br>`,
 * for what Markdown has no mark for.
 */
export function toMarkdown(document: TiogaDocument, options?: DisplayOptions): string {
  return serialize(toMdast(layOut(document, options)), {
    bullet: "-",
    // Padding every row to the widest would let one long cell multiply the output.
    extensions: [gfmToMarkdown({ tablePipeAlign: false })],
  });
}
