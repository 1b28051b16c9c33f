import { isPageFurniture } from "../display/format-roles.js";
import { Display, type DisplayOptions } from "../display/shown-text.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { getProp } from "../document/property.js";
import { walk } from "../document/walk.js";

export interface ShownNode {
  node: TiogaNode;
  text: string;
}

/** The text on a document's page, without the cost of laying it out. */
export function* shownNodes(
  { root }: TiogaDocument,
  options: DisplayOptions,
): Generator<ShownNode, void> {
  const display = new Display(root, options);
  for (const { node } of walk(root)) {
    if (node.text === "" || isPageFurniture(node) || getProp(node, "Artwork")) continue;
    yield { node, text: display.text(node) };
  }
}
