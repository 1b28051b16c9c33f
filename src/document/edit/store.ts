import type { TiogaNode } from "../node.js";
import { checkWritable } from "./checks.js";

/**
 * Ends an edit: gives `node` the `changes`, unless no writer would then take it. An edit may so
 * mend a node, by replacing a lone surrogate for instance.
 */
export function store(node: TiogaNode, changes: Partial<TiogaNode>): void {
  checkWritable({ ...node, ...changes });
  for (const [field, value] of Object.entries(changes)) {
    // Readers leave out an empty list.
    if (field === "text" || (value as unknown[] | undefined)?.length) {
      Object.assign(node, { [field]: value });
    } else delete node[field as keyof TiogaNode];
  }
}
