// A document as a series of entries, and how the library's own stages hand those on.
//
// An `async function*` halves the speed of a copy, since it waits for every node, and can't be ended
// before it has started or while it waits. So the stages use readers, which wait only when they run
// dry, and show users something that behaves as a generator.

import { badArgument, quote, TiogaError, wrongValue } from "../error.js";
import type { TiogaNode } from "../node.js";
import { TreeBuilder, walkers, type NodeEntry } from "../tree.js";
import { asyncDispose, onAbort, unlessAborted } from "./signals.js";

/** Nodes in document order, root first, as from `file.nodes()` or `walk(root)`. */
export type NodeEntries = Iterable<NodeEntry> | AsyncIterable<NodeEntry>;

/** Call `take` until it gives nothing, then `refill`, and so on. End with `close`. */
export interface EntryReader {
  /** The next entry, if it is at hand. */
  take(): NodeEntry | undefined;
  /** Waits for more. False at the end, and after `close`. */
  refill(): Promise<boolean>;
  /** Lets go of the source. It may come during a `refill`, and more than once. */
  close(): Promise<void>;
}

/**
 * Links entries into a tree: the inverse of {@link walk}. Its nodes are shallow copies, so those
 * given do not change. As for {@link writeNodes}, a node's own `children` are ignored, and several
 * documents join under the first root. When it rejects, the entries' iterator has been ended.
 */
export async function buildTree(entries: NodeEntries): Promise<TiogaNode> {
  const reader = readerOf(entries);
  const tree = new TreeBuilder();
  let previous = -1;
  try {
    do {
      for (let entry; (entry = reader.take()); previous = entry.depth) {
        const { node, depth } = entry;
        checkDepth(depth, previous);
        if (depth > 0 || previous < 0) tree.add(ownFields(node), depth);
        // A document has one root, so another that says anything is kept as a leaf.
        else if (node.text !== "" || node.data !== undefined) tree.add(ownFields(node), 1);
      }
    } while (await reader.refill());
  } finally {
    await reader.close().catch(() => {});
  }
  if (previous < 0) throw noEntries();
  return tree.finish();
}

/** `previous` is the depth of the entry before, or -1 for the first. */
export function checkDepth(depth: number, previous: number): void {
  if (depth <= previous + 1) return;
  const message =
    previous < 0
      ? `The first entry has depth ${depth}; it must be the root, of depth 0`
      : `An entry of depth ${depth} follows one of depth ${previous}, so it has no parent`;
  throw badArgument(message);
}

export function noEntries(): TiogaError {
  return badArgument("There are no entries, and a document needs its root");
}

/** A shallow copy with no `children`, which come as entries of their own. */
export function ownFields(node: TiogaNode): TiogaNode {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const { children, ...own } = node;
  return own;
}

export function checkEntries(entries: NodeEntries): void {
  const isObject = typeof entries === "object" && entries !== null;
  if (isObject && (Symbol.asyncIterator in entries || Symbol.iterator in entries)) return;
  const message = `The entries are ${quote(entries)}; they must be iterable, as file.nodes() and walk(root) are`;
  throw badArgument(message);
}

export function readerOf(entries: NodeEntries): EntryReader {
  checkEntries(entries);
  if (entries instanceof BatchedEntries) return entries;
  return Symbol.asyncIterator in entries
    ? new IteratorReader(entries[Symbol.asyncIterator](), false)
    : new IteratorReader(entries[Symbol.iterator](), true);
}

/** The same for a stage that is done with each entry, though not its node, before it takes the next. */
export function borrowingReaderOf(entries: NodeEntries): EntryReader {
  const walker = walkers.get(entries);
  if (!walker) return readerOf(entries);
  const take = (): NodeEntry | undefined => {
    const entry = walker();
    return entry && checkEntry(entry);
  };
  return { take, refill: () => Promise.resolve(false), close: () => readerOf(entries).close() };
}

/** How long closing waits for a source that is still making an entry, and may never finish. */
const PATIENCE_MS = 250;

/** Reads a user's iterator, and checks each entry. */
class IteratorReader implements EntryReader {
  private state: "unstarted" | "idle" | "busy" | "ended" = "unstarted";
  private held: NodeEntry | undefined;

  constructor(
    private readonly iterator: Iterator<NodeEntry> | AsyncIterator<NodeEntry>,
    private readonly isSync: boolean,
  ) {}

  take(): NodeEntry | undefined {
    if (this.state === "ended") return undefined;
    if (this.isSync) return this.accept(this.step() as IteratorResult<NodeEntry>);
    const { held } = this;
    this.held = undefined;
    return held;
  }

  async refill(): Promise<boolean> {
    if (!this.isSync && this.state !== "ended") this.held = this.accept(await this.step());
    return this.state !== "ended";
  }

  async close(): Promise<void> {
    const { state, iterator } = this;
    if (state === "ended") return;
    this.state = "ended";
    const finish = async (): Promise<void> => {
      // A generator that has not started would skip its `finally`, where it closes its file.
      if (state === "unstarted" && "throw" in iterator) await iterator.next();
      await iterator.return?.();
    };
    if (state === "idle") return finish();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
    await Promise.race([finish(), timeout]).finally(() => clearTimeout(timer));
  }

  private step(): IteratorResult<NodeEntry> | Promise<IteratorResult<NodeEntry>> {
    this.state = "busy";
    return this.iterator.next();
  }

  private accept(step: IteratorResult<NodeEntry>): NodeEntry | undefined {
    if (this.state !== "ended") this.state = step.done ? "ended" : "idle";
    return step.done ? undefined : checkEntry(step.value);
  }
}

function checkEntry(entry: NodeEntry): NodeEntry {
  if (typeof entry?.node === "object" && entry.node !== null) {
    if (Number.isInteger(entry.depth) && entry.depth >= 0) return entry;
    throw wrongValue("An entry's depth", entry.depth, "a whole number of at least 0");
  }
  throw badArgument(`An entry is ${quote(entry)} with no node; it must be { node, depth }`);
}

/** Gives the next entry that can be made without waiting, if there is one. */
export type Batch = () => NodeEntry | undefined;

/**
 * The library's own streams are generators of batches. One goes on from a `yield` when that batch is
 * used up. If the batch throws, the error is thrown at that `yield`.
 */
export type Batches = AsyncGenerator<Batch, void, undefined>;

type Step = IteratorResult<NodeEntry, void>;

/** The entries of batches: a reader to the library's next stage, and a generator to users. */
export class BatchedEntries implements EntryReader, AsyncGenerator<NodeEntry, void, undefined> {
  private batch: Batch | void = undefined;
  /** What the batch threw. It waits for `refill`, so that the entries before it are used first. */
  private failure: { error: unknown } | undefined;
  /** The latest `next` that had to wait, until it is over. Later calls queue behind it. */
  private waiting: Promise<Step> | undefined;
  private closing: Promise<unknown> | undefined;
  private readonly stopWatching: (() => void) | undefined;

  /**
   * The entries stop with the reason of `signal`. However they end, `release` is called at once,
   * since a generator that is waiting can't be made to run its `finally`.
   */
  constructor(
    private readonly batches: Batches,
    private readonly signal?: AbortSignal,
    private readonly release?: () => unknown,
  ) {
    if (release) this.stopWatching = onAbort(signal, () => void this.close().catch(() => {}));
  }

  take(): NodeEntry | undefined {
    try {
      if (this.batch && !this.signal?.aborted) return this.batch();
    } catch (error) {
      this.batch = undefined;
      this.failure = { error };
    }
    return undefined;
  }

  async refill(): Promise<boolean> {
    const { batches, signal, failure } = this;
    signal?.throwIfAborted();
    if (this.closing) return false;
    this.failure = undefined;
    try {
      const step = failure ? batches.throw(failure.error) : batches.next();
      const { value } = await unlessAborted(step, signal);
      if (!this.closing) this.batch = value;
    } catch (error) {
      // What fails because the loop has been left is no fault.
      if (!this.closing || signal?.aborted) throw error;
    }
    return this.batch !== undefined;
  }

  async close(): Promise<void> {
    this.batch = undefined;
    this.stopWatching?.();
    this.batches.return().catch(() => {});
    await (this.closing ??= Promise.resolve(this.release?.()));
  }

  next(): Promise<Step> {
    const value = !this.waiting && this.take();
    if (value) return Promise.resolve({ value, done: false });
    const step = this.nextAfter(this.waiting).finally(() => {
      if (this.waiting === step) this.waiting = undefined;
    });
    return (this.waiting = step);
  }

  async return(): Promise<Step> {
    await this.close();
    return { value: undefined, done: true };
  }

  async throw(error: unknown): Promise<Step> {
    await this.close().catch(() => {});
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }

  private async nextAfter(earlier: Promise<Step> | undefined): Promise<Step> {
    if (earlier) await earlier.catch(() => {});
    try {
      do {
        const value = this.take();
        if (value) return { value, done: false };
      } while (await this.refill());
    } catch (error) {
      return this.throw(error);
    }
    return this.return();
  }
}
