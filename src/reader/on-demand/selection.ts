// A selection: the nodes that one call asks for, picked out as a file's nodes go by.

import type { TiogaNode } from "../../document/node.js";
import type { Batch } from "../../document/streaming/entries.js";
import type { NodeEntry, WalkEntry } from "../../document/tree.js";
import { newEntry, newList } from "../../document/v8-tuning.js";

/** Decoding this many nodes and then using them is a sixth faster than taking turns. */
const NODES_AHEAD = 256;

/** Nodes in document order, from a file or from a log's segments. */
export interface NodeSource {
  /** The depth of the node that `next` would give, or -1 if there is none at hand. */
  nextDepth(): number;
  next(): TiogaNode | undefined;
  /** Passes that node without reading its text. */
  skip(): void;
}

/**
 * Finds the node at the path `first`, and gives it and those after it until one is no deeper than
 * `topDepth`. Entries count their depth from there. By default it gives the whole document.
 */
export class Selection {
  /** Whether the first node has been reached. */
  isFound = false;
  /** Whether no later node can be selected. */
  isOver = false;
  private hasGivenFirst = false;
  /** The path of the first node, after a 0 for the root, so that the root is found like any other. */
  private readonly target: readonly number[];
  /** How many of the target's ancestors the search is inside. */
  private matched = 0;
  /** The index of the next child of the innermost of them. */
  private nextChild = 0;
  private readonly addPath: ((entry: NodeEntry) => WalkEntry) | undefined;

  constructor(
    readonly first: readonly number[] = [],
    private readonly topDepth = 0,
    private readonly maxDepth = Infinity,
    hasPaths = false,
  ) {
    this.target = [0, ...first];
    this.addPath = hasPaths ? pathNamer(first, topDepth) : undefined;
  }

  /** After a search that found nothing: how many children the parent has, if that exists. */
  get siblingCount(): number | undefined {
    return this.matched === this.first.length ? this.nextChild : undefined;
  }

  /** Says that the nodes will start with the one at `path`, which must not come after `first`. */
  startAt(path: readonly number[]): void {
    const steps = [0, ...path];
    let level = 0;
    while (level < path.length && steps[level] === this.target[level]) level++;
    this.matched = level;
    this.nextChild = level < path.length ? steps[level] + 1 : steps[level];
  }

  /** The next entry that `source` has at hand. If that throws for lack of bytes, call this again. */
  take(source: NodeSource): NodeEntry | undefined {
    this.isFound ||= this.search(source);
    for (let next; this.isFound && (next = source.nextDepth()) >= 0; source.skip()) {
      const depth = next - this.topDepth;
      this.isOver = depth <= 0 && this.hasGivenFirst;
      if (this.isOver) break;
      if (depth > this.maxDepth) continue;
      const entry = newEntry(source.next()!, depth);
      this.hasGivenFirst = true;
      return this.addPath ? this.addPath(entry) : entry;
    }
    return undefined;
  }

  /** The same entries, decoded ahead. An error is thrown only after the entries before it. */
  batch(source: NodeSource): Batch {
    let entries: NodeEntry[] = [];
    let next = 0;
    let failure: Error | undefined;
    return () => {
      if (next === entries.length && !failure) {
        [entries, next] = [newList(0), 0];
        try {
          for (let entry; entries.length < NODES_AHEAD && (entry = this.take(source));) {
            entries.push(entry);
          }
        } catch (error) {
          failure = error as Error;
        }
      }
      if (next < entries.length) return entries[next++];
      if (failure) throw failure;
      return undefined;
    };
  }

  /** Skips to the first node. False if the source runs out, or has passed the place for it. */
  private search(source: NodeSource): boolean {
    for (let depth; (depth = source.nextDepth()) >= 0;) {
      this.isOver = depth < this.matched;
      if (this.isOver) return false;
      const isOnPath = depth === this.matched && this.nextChild === this.target[depth];
      if (isOnPath && depth === this.first.length) return true;
      source.skip();
      if (isOnPath) {
        this.matched++;
        this.nextChild = 0;
      } else if (depth === this.matched) {
        this.nextChild++;
      }
    }
    return false;
  }
}

/** Gives a function that adds its path to each entry in turn, from the node at `first` on. */
function pathNamer(first: readonly number[], topDepth: number): (entry: NodeEntry) => WalkEntry {
  // For each open node from the root down: how its children's paths start, and the next one's index.
  let prefix = "";
  const open = first.map((step, level) => {
    const ancestor = { prefix, next: level < first.length - 1 ? step + 1 : step };
    prefix += `${step}/`;
    return ancestor;
  });
  return ({ node, depth }) => {
    const level = topDepth + depth;
    const path = level > 0 ? open[level - 1].prefix + open[level - 1].next++ : "";
    open[level] = { prefix: level > 0 ? `${path}/` : "", next: 0 };
    return { node, depth, path };
  };
}

/** Whether the node at the path `a` comes after the one at `b` in document order. */
export function comesAfter(a: readonly number[], b: readonly number[]): boolean {
  const level = b.findIndex((step, level) => step !== a[level]);
  return level < 0 ? a.length > b.length : a[level] > b[level];
}
