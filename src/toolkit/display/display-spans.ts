import { checkNode } from "../../document/edit/checks.js";
import type { NodeSpan } from "../../document/edit/spans.js";
import { sortedLooks } from "../../document/edit/styles.js";
import { copyProps, sameProps, type TiogaDocument, type TiogaNode } from "../../document/node.js";
import { checkIsNode } from "../../document/path.js";
import { Display, type DisplayOptions } from "./shown-text.js";

/** Options for `displaySpans`. */
export interface SpanOptions extends DisplayOptions {
  /**
   * The document's root, which with its `dialect` tells whether the text was typed in Cedar, so
   * a document will do for these options. With no root, the text is taken for Cedar's.
   */
  root?: TiogaNode | undefined;
  /** What the document was read from. */
  dialect?: TiogaDocument["dialect"] | undefined;
}

/**
 * Like `spans`, but with the glyphs that a reader should see: arrows, Greek, joined accents, and no
 * control character but tab and LF. `from` and `to` still count in `node.text`, so they can be
 * passed to an edit; `text` may be of another length than the range.
 */
export function displaySpans(node: TiogaNode, options: SpanOptions = {}): NodeSpan[] {
  checkNode(node);
  const { root = node, dialect = options.root ? undefined : "classic", arrows } = options;
  checkIsNode(root);
  const spans: NodeSpan[] = [];
  new Display(root, { arrows }, dialect).eachSpan(
    node,
    ({ text, looks: unsorted, props = [] }, from, to) => {
      const [last, looks] = [spans.at(-1), sortedLooks(unsorted)];
      if (last?.to === from && last.looks === looks && sameProps(last.props, props)) {
        last.text += text;
        last.to = to;
      } else {
        spans.push({ from, to, text, looks, props: copyProps(props) });
      }
    },
  );
  return spans;
}
