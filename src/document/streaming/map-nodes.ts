// Changing, dropping and adding nodes as a document streams by.

import { quote, TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import { walkUnchecked, type NodeEntry } from "../tree.js";
import { entriesOf, readerOf, type EntryReader, type NodeEntries } from "./entries.js";
import { nextTurn } from "./signals.js";

/** What is dropped reaches no writer, which would have let timers and signals run. */
const DROPS_PER_TURN = 256;

/**
 * Passes each entry to `change`, as it is asked for, and gives the node that comes back at the
 * same depth. `undefined` drops the node and all under it, which `change` then never sees. Like
 * a generator, the result can be read once.
 *
 * Children that `change` gives to a node that came with none, as all from a file do, are new nodes.
 * They come right after it. A node that came with its children can gain more only in place, for the
 * `walk` under way to find. More at any depth in a copy, or in an array of entries, are
 * `BAD_ARGUMENT`, since the old ones are yet to come as entries of their own.
 */
export function mapNodes<Entry extends NodeEntry>(
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  change: (entry: Entry) => TiogaNode | undefined,
): AsyncIterable<NodeEntry> {
  if (typeof change !== "function") {
    throw new TiogaError("BAD_ARGUMENT", `mapNodes takes a function, not ${quote(change)}`);
  }
  const source = readerOf(entries);
  const gathered = source instanceof MappingReader ? source.gathered : childCounts(entries);
  return entriesOf(new MappingReader(source, (entry) => change(entry as Entry), gathered));
}

class MappingReader implements EntryReader {
  private droppedDepth = Infinity;
  private drops = 0;
  /** The latest entry, if it has new children. The next will show whether the source has them. */
  private parent: NodeEntry | undefined;
  /** The new nodes that are being given, and the source's entry that waits for them. */
  private added: Iterator<NodeEntry, void> | undefined;
  private held: NodeEntry | undefined;

  constructor(
    private readonly source: EntryReader,
    private readonly change: (entry: NodeEntry) => TiogaNode | undefined,
    /** For entries that were gathered beforehand, and so won't show a change to the tree. */
    readonly gathered: Map<TiogaNode, number> | undefined,
  ) {}

  take(): NodeEntry | undefined {
    for (; this.drops < DROPS_PER_TURN; this.drops++) {
      const added = this.takeAdded();
      if (added || this.parent) return added;
      const entry = this.held ?? this.source.take();
      this.held = undefined;
      if (!entry) return undefined;
      const mapped = entry.depth > this.droppedDepth ? undefined : this.map(entry);
      if (mapped) return mapped;
    }
    return undefined;
  }

  async refill(): Promise<boolean> {
    if (this.drops === DROPS_PER_TURN) {
      await new Promise<void>((resolve) => nextTurn(resolve));
      this.drops = 0;
      return true;
    }
    if (await this.source.refill()) return true;
    this.startAdding();
    return this.added !== undefined;
  }

  close(): Promise<void> {
    this.parent = this.added = this.held = undefined;
    return this.source.close();
  }

  private map(entry: NodeEntry): NodeEntry | undefined {
    const { depth } = entry;
    const had = this.gathered?.get(entry.node) ?? entry.node.children?.length ?? 0;
    const node = this.change(entry);
    this.droppedDepth = node === undefined ? depth : Infinity;
    if (node === undefined) return undefined;
    const mapped = { node: checkResult(node), depth };
    const has = node.children?.length ?? 0;
    if (has === 0) return mapped;
    if (had === 0) this.parent = mapped;
    else if ((this.gathered && has > had) || hasMoreNodes(node.children!, entry.node.children)) {
      throw childrenWouldBeLost();
    }
    return mapped;
  }

  private takeAdded(): NodeEntry | undefined {
    if (this.parent && (this.held = this.source.take())) this.startAdding();
    const entry = this.added?.next().value;
    if (entry) return entry;
    this.added = undefined;
    return undefined;
  }

  /** A walk of a tree finds for itself what was added in place. */
  private startAdding(): void {
    const { parent, held } = this;
    this.parent = undefined;
    if (!parent) return;
    const isFound = held?.depth === parent.depth + 1 && held.node === parent.node.children?.[0];
    if (!isFound) this.added = descendants(parent);
  }
}

/** How many children each node has now, if the entries are an array. */
function childCounts(entries: NodeEntries): Map<TiogaNode, number> | undefined {
  if (!Array.isArray(entries)) return undefined;
  return new Map(
    entries.map((entry: NodeEntry) => [entry?.node, entry?.node?.children?.length ?? 0]),
  );
}

/** Whether a copy of a list of children has a node, at any depth, where the original has none. */
function hasMoreNodes(copy: TiogaNode[], original: TiogaNode[] | undefined): boolean {
  if (copy === original) return false;
  const pairs: [TiogaNode[]?, TiogaNode[]?][] = [[copy, original]];
  for (let pair; (pair = pairs.pop());) {
    const [now = [], before = []] = pair;
    if (now.length > before.length) return true;
    const kept = new Set(before);
    for (const [index, node] of now.entries()) {
      if (node?.children && !kept.has(node)) pairs.push([node.children, before[index].children]);
    }
  }
  return false;
}

function* descendants(top: NodeEntry): Generator<NodeEntry, void> {
  for (const { node, depth } of walkUnchecked(top.node)) {
    if (depth > 0) yield { node: checkResult(node), depth: top.depth + depth };
  }
}

function checkResult(node: TiogaNode): TiogaNode {
  if (typeof node?.text === "string") return node;
  const found = node instanceof Promise ? "a promise" : quote(node);
  const message = `The function given to mapNodes returned ${found}; it must return a node, with its text, or undefined`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function childrenWouldBeLost(): TiogaError {
  const message =
    "The function given to mapNodes added children to a copy of a node, or to one in an array of entries; insert them in the node itself during a walk, or yield them from a generator";
  return new TiogaError("BAD_ARGUMENT", message);
}
