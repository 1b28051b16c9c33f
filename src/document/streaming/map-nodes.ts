// Changing, dropping and adding nodes as a document streams by.

import { sameTree } from "../edit/equality.js";
import { badArgument, quote, refusal, TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import { walkUnchecked, type NodeEntry } from "../tree.js";
import { BatchedEntries, readerOf, type Batches, type NodeEntries } from "./entries.js";
import { nextTurn } from "./signals.js";

/** What is dropped reaches no writer, which would have let timers and signals run. */
const DROPS_PER_TURN = 256;

/** The `childCounts` behind each result of `mapNodes`, for a second one that it is given to. */
const countsByResult = new WeakMap<NodeEntries, Map<TiogaNode, number>>();

/**
 * Passes each entry to `change`, as it is asked for, and gives the node that comes back at the
 * same depth. `undefined` drops the node and all under it, which `change` then never sees. Like
 * a generator, the result can be read once.
 *
 * Children that `change` gives to a node that came with none, as all from a file do, are new nodes.
 * They come right after it. A node that came with its children can have them changed only in
 * place, for the `walk` under way to find. Other children in a copy, or more or fewer in an array of
 * entries, are `BAD_ARGUMENT`, since the old ones are yet to come as entries of their own. So is
 * `children: undefined`, if any children do come.
 */
export function mapNodes<Entry extends NodeEntry>(
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  change: (entry: Entry) => TiogaNode | undefined,
): AsyncIterable<NodeEntry> {
  if (typeof change !== "function") throw refusal("mapNodes takes a function", change);
  const source = readerOf(entries);
  const counts = childCounts(entries);
  let droppedDepth = Infinity;
  let drops = 0;
  /** The latest entry, if its `children` are new or undefined. The next shows what the source has. */
  let parent: NodeEntry | undefined;
  /** The new nodes that are being given, and the source's entry that waits for them. */
  let added: Iterator<NodeEntry, void> | undefined;
  let held: NodeEntry | undefined;

  async function* batches(): Batches {
    for (;;) {
      yield take;
      if (drops === DROPS_PER_TURN) {
        await new Promise<void>((resolve) => nextTurn(resolve));
        drops = 0;
      } else if (!(await source.refill())) break;
    }
    const last = parent && descendants(parent);
    if (last) yield () => last.next().value ?? undefined;
  }

  function take(): NodeEntry | undefined {
    for (; drops < DROPS_PER_TURN; drops++) {
      const next = added?.next().value;
      if (next) return next;
      const entry = held ?? source.take();
      if (!entry) break;
      added = parent && addedUnder(parent, entry);
      held = added && entry;
      parent = undefined;
      const mapped = added || entry.depth > droppedDepth ? undefined : map(entry as Entry);
      if (mapped) return mapped;
    }
    return undefined;
  }

  function map(entry: Entry): NodeEntry | undefined {
    const { depth } = entry;
    const had = counts?.get(entry.node) ?? entry.node.children?.length ?? 0;
    const cameUnset = hasUnsetChildren(entry.node);
    const node = change(entry);
    droppedDepth = node === undefined ? depth : Infinity;
    if (node === undefined) return undefined;
    const mapped = { node: checkResult(node), depth };
    const { children } = entry.node;
    if (node.children ? had === 0 : !cameUnset && hasUnsetChildren(node)) parent = mapped;
    else if (counts && had > 0 && (children?.length ?? 0) !== had) throw childrenDiffer();
    else if (node.children && !sameTree({ ...node, children }, node)) throw childrenDiffer();
    return mapped;
  }

  const result = new BatchedEntries(batches(), undefined, () => source.close());
  if (counts) countsByResult.set(result, counts);
  return result;
}

/** How many children each node has now, if the entries come from an array, which shows no change. */
function childCounts(entries: NodeEntries): Map<TiogaNode, number> | undefined {
  if (!Array.isArray(entries)) return countsByResult.get(entries);
  return new Map(
    entries.map((entry: NodeEntry) => [entry?.node, entry?.node?.children?.length ?? 0]),
  );
}

/** The new nodes under `parent`, unless `next` shows that a walk has found them for itself. */
function addedUnder(parent: NodeEntry, next: NodeEntry): Iterator<NodeEntry, void> | undefined {
  const { children } = parent.node;
  if (next.depth <= parent.depth) return descendants(parent);
  if (!children) throw childrenDiffer();
  return next.node === children[0] ? undefined : descendants(parent);
}

function hasUnsetChildren(node: TiogaNode): boolean {
  return !node.children && "children" in node;
}

function* descendants(top: NodeEntry): Generator<NodeEntry, void> {
  for (const { node, depth } of walkUnchecked(top.node)) {
    if (depth > 0) yield { node: checkResult(node), depth: top.depth + depth };
  }
}

function checkResult(node: TiogaNode): TiogaNode {
  if (typeof node?.text === "string") return node;
  const message = `The function given to mapNodes returned ${quote(node)}; it must return a node, with its text, or undefined`;
  throw badArgument(message);
}

function childrenDiffer(): TiogaError {
  const message =
    "The function given to mapNodes changed or unset the children of a copy, or of a node in an array of entries. Children come as entries of their own: change or drop each when it comes, or edit the node itself during a walk";
  return badArgument(message);
}
