import type { TiogaNode } from "./node.js";
import { checkDepth, noEntries, ownFields } from "./streaming/entries.js";
import { readerOf, type NodeEntries } from "./streaming/entry-reader.js";
import { TreeBuilder } from "./tree-builder.js";

/**
 * Links entries into a tree: the inverse of {@link walk}. Its nodes are shallow copies, so those
 * given do not change. As for {@link writeNodes}, a node's own `children` are ignored and any root
 * after the first is skipped. When it rejects, the entries' iterator has been ended.
 */
export async function buildTree(entries: NodeEntries): Promise<TiogaNode> {
  const reader = readerOf(entries);
  const tree = new TreeBuilder();
  let previous = -1;
  try {
    do {
      for (let entry; (entry = reader.take()); previous = entry.depth) {
        checkDepth(entry.depth, previous);
        if (entry.depth > 0 || previous < 0) tree.add(ownFields(entry.node), entry.depth);
      }
    } while (await reader.refill());
  } catch (error) {
    await reader.close().catch(() => {});
    throw error;
  }
  await reader.close();
  if (previous < 0) throw noEntries();
  return tree.finish();
}
