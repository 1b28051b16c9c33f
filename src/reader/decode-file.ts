import type { Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree-builder.js";
import { containerOf } from "./container.js";
import { NodeDecoder } from "./node-decoder.js";
import { pageFaults } from "./verify-pages.js";

/** Decodes a whole file that ends with its trailer, and throws at the first fault. */
export function decodeFile(bytes: Uint8Array, limits: Required<Limits>): TiogaDocument {
  const container = containerOf(bytes);
  const [fault] = pageFaults(bytes, container);
  if (fault) throw fault;

  const decoder = new NodeDecoder(container, limits, bytes);
  const tree = new TreeBuilder();
  for (let node = decoder.next(); node; node = decoder.next()) tree.add(node, decoder.ops.depth);
  decoder.finish();

  const document: TiogaDocument = { root: tree.root!, dialect: container.dialect };
  if (container.props) document.props = container.props;
  return document;
}
