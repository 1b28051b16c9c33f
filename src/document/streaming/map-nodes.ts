import { quote, TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import type { NodeEntry } from "../walk.js";
import { entriesOf, readerOf } from "./entry-reader.js";

/**
 * Passes each entry to `change`, as it is asked for, and gives the node that comes back at the
 * same depth. `undefined` drops the node and all under it, which `change` then never sees.
 */
export function mapNodes<Entry extends NodeEntry>(
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  change: (entry: Entry) => TiogaNode | undefined,
): AsyncIterable<NodeEntry> {
  if (typeof change !== "function") {
    throw new TiogaError("BAD_ARGUMENT", `mapNodes takes a function, not ${quote(change)}`);
  }
  const source = readerOf(entries);
  let droppedDepth = Infinity;
  return entriesOf({
    take() {
      for (let entry; (entry = source.take());) {
        const { depth } = entry;
        if (depth > droppedDepth) continue;
        const node = change(entry as Entry);
        droppedDepth = node === undefined ? depth : Infinity;
        if (node !== undefined) return { node: checkResult(node), depth };
      }
      return undefined;
    },
    refill: () => source.refill(),
    close: () => source.close(),
  });
}

function checkResult(node: TiogaNode): TiogaNode {
  if (typeof node?.text === "string") return node;
  const found = node instanceof Promise ? "a promise" : quote(node);
  const message = `The function given to mapNodes returned ${found}; it must return a node, with its text, or undefined`;
  throw new TiogaError("BAD_ARGUMENT", message);
}
