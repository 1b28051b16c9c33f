import type { TiogaDocument } from "../document/node.js";
import { parsePath } from "../document/path.js";
import { walkUnchecked, type NodeEntry } from "../document/walk.js";
import { checkedCopy, checkHasRoot, NodeFault } from "../writer/node-checks.js";

/** A document's nodes in order. Exporters ask of each what the writer does. */
export function* checkedNodes(document: TiogaDocument): Generator<NodeEntry, void, undefined> {
  checkHasRoot(document);
  for (const { node, depth, path } of walkUnchecked(document.root)) {
    try {
      yield { node: checkedCopy(node, depth), depth };
    } catch (error) {
      throw error instanceof NodeFault ? error.at(parsePath(path)) : error;
    }
  }
}
