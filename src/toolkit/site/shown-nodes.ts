import { getProp, type TiogaDocument, type TiogaNode } from "../../document/node.js";
import { walk } from "../../document/tree.js";
import { EmbeddedDocuments } from "../display/layout/embedded.js";
import { Display, type DisplayOptions } from "../display/shown-text.js";

export interface ShownNode {
  node: TiogaNode;
  text: string;
}

/** The text on a document's page, without the cost of laying it out. */
export function shownNodes({ root, dialect }: TiogaDocument, options: DisplayOptions): ShownNode[] {
  const shown: ShownNode[] = [];
  const embedded = new EmbeddedDocuments();
  const add = (top: TiogaNode): void => {
    const display = new Display(top, options, top === root ? dialect : "classic");
    for (const { node } of walk(top)) {
      if (getProp(node, "Artwork") === undefined) {
        if (node.text !== "") shown.push({ node, text: display.text(node) });
      } else {
        // A picture's own text only stands in for it.
        const inner = top === root && embedded.rootIn(node);
        if (inner) add(inner);
      }
    }
  };
  add(root);
  return shown;
}
