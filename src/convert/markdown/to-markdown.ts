import type { Text } from "mdast";
import { gfmToMarkdown } from "mdast-util-gfm";
import { toMarkdown as serialize, type Info, type State } from "mdast-util-to-markdown";
import type { TiogaDocument } from "../../document/node.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { layOut } from "../../display/layout/layout.js";
import { asOneString } from "../../display/output-size.js";
import { toMdast, type PictureNamer } from "./write-blocks.js";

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
  const tree = toMdast(layOut(document, { arrows, source, keepsMarkup: true }), nameFor);
  return asOneString(() =>
    serialize(tree, {
      bullet: "-",
      handlers: { text: escapedText },
      // Padding every row to the widest would let one long cell multiply the output.
      extensions: [gfmToMarkdown({ tablePipeAlign: false })],
    }),
  );
}

/** The library searches each text for all of its patterns. Most are for characters that it lacks. */
function escapedText({ value }: Text, _: unknown, state: State, info: Info): string {
  const { unsafe } = state;
  const searched = info.before + value + info.after;
  state.unsafe = unsafe.filter(({ character }) => searched.includes(character));
  const escaped = state.safe(value, info);
  state.unsafe = unsafe;
  return escaped;
}
