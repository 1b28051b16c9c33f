// What makes a series of entries a document.

import { quote, TiogaError } from "../error.js";
import type { TiogaNode } from "../node.js";
import { TreeBuilder, type NodeEntry, type WalkEntry } from "../tree.js";
import { asyncDispose } from "./signals.js";

/** `previous` is the depth of the entry before, or -1 for the first. */
export function checkDepth(depth: number, previous: number): void {
  if (depth <= previous + 1) return;
  const message =
    previous < 0
      ? `The first entry has depth ${depth}; it must be the root, of depth 0`
      : `An entry of depth ${depth} follows one of depth ${previous}, so it has no parent`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

export function noEntries(): TiogaError {
  return new TiogaError("BAD_ARGUMENT", "There are no entries, and a document needs its root");
}

/** A shallow copy with no `children`, which come as entries of their own. */
export function ownFields(node: TiogaNode): TiogaNode {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const { children, ...own } = node;
  return own;
}

/** Gives a function that adds its path to each entry, in turn, of the subtree at `top`. */
export function pathNamer(top: readonly number[]): (entry: NodeEntry) => WalkEntry {
  const open: { prefix: string; children: number }[] = [];
  return ({ node, depth }) => {
    const parent = depth > 0 ? open[depth - 1] : undefined;
    const path = parent ? parent.prefix + parent.children++ : top.join("/");
    open[depth] = { prefix: path === "" ? "" : `${path}/`, children: 0 };
    return { node, depth, path };
  };
}

// A promise for each node costs about as much as decoding it. So our own stages hand entries on
// through readers, which wait only when they run dry, and show users an ordinary generator.

/** Nodes in document order, root first, as from `file.nodes()` or `walk(root)`. */
export type NodeEntries = Iterable<NodeEntry> | AsyncIterable<NodeEntry>;

/** How long closing waits for a source that is still making an entry, and may never finish. */
const PATIENCE_MS = 250;

/** The reader's entries for `for await`. `readerOf` gets the reader back. */
export function entriesOf(reader: EntryReader): AsyncGenerator<NodeEntry, void, undefined> {
  return new EntryIterator(reader);
}

export function readerOf(entries: NodeEntries): EntryReader {
  if (typeof entries === "object" && entries !== null) {
    if (entries instanceof EntryIterator) return entries.reader;
    if (Symbol.asyncIterator in entries) return new AsyncReader(entries[Symbol.asyncIterator]());
    if (Symbol.iterator in entries) return new SyncReader(entries[Symbol.iterator]());
  }
  const message = `The entries are ${quote(entries)}; they must be iterable, as file.nodes() and walk(root) are`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

type BatchSource = AsyncGenerator<NodeEntry[], void, undefined>;

/**
 * The entries of batches, none of which is empty. They stop with the reason of `signal`. However
 * they end, `release` is called, since a generator that waits can't be made to run its `finally`.
 */
export function batchedEntries(
  batches: BatchSource,
  signal?: AbortSignal,
  release?: () => Promise<void>,
): AsyncGenerator<NodeEntry, void, undefined> {
  return entriesOf(new BatchReader(batches, signal, release));
}

class BatchReader implements EntryReader {
  private batch: NodeEntry[] = [];
  private next = 0;
  private closed = false;

  constructor(
    private readonly batches: BatchSource,
    private readonly signal: AbortSignal | undefined,
    private readonly release: (() => Promise<void>) | undefined,
  ) {}

  take(): NodeEntry | undefined {
    if (this.next >= this.batch.length || this.signal?.aborted) return undefined;
    return this.batch[this.next++];
  }

  async refill(): Promise<boolean> {
    if (this.closed) return false;
    this.signal?.throwIfAborted();
    const { value } = await this.batches.next();
    this.batch = (!this.closed && value) || [];
    this.next = 0;
    return this.batch.length > 0;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    this.batch = [];
    this.batches.return().catch(() => {});
    await this.release?.();
  }
}

type State = "unstarted" | "idle" | "busy" | "ended";

class SyncReader implements EntryReader {
  private state: State = "unstarted";

  constructor(private readonly iterator: Iterator<NodeEntry>) {}

  take(): NodeEntry | undefined {
    if (this.state === "ended") return undefined;
    this.state = "ended";
    const step = this.iterator.next();
    if (step.done) return undefined;
    this.state = "idle";
    return checkEntry(step.value);
  }

  refill(): Promise<boolean> {
    return Promise.resolve(false);
  }

  async close(): Promise<void> {
    const { state } = this;
    this.state = "ended";
    if (state !== "ended") await finish(this.iterator, state);
  }
}

class AsyncReader implements EntryReader {
  private state: State = "unstarted";
  private held: NodeEntry | undefined;

  constructor(private readonly iterator: AsyncIterator<NodeEntry>) {}

  take(): NodeEntry | undefined {
    const { held } = this;
    this.held = undefined;
    return held;
  }

  async refill(): Promise<boolean> {
    if (this.state === "ended") return false;
    this.state = "busy";
    const step = await this.iterator.next();
    if (step.done) this.state = "ended";
    if (this.state !== "busy") return false;
    this.state = "idle";
    this.held = checkEntry(step.value as NodeEntry);
    return true;
  }

  async close(): Promise<void> {
    const { state } = this;
    this.state = "ended";
    this.held = undefined;
    if (state === "idle") await finish(this.iterator, state);
    else if (state !== "ended") await withPatience(finish(this.iterator, state));
  }
}

async function finish(
  iterator: Iterator<NodeEntry> | AsyncIterator<NodeEntry>,
  state: State,
): Promise<void> {
  // A generator that has not started would skip its `finally`, where it closes its file.
  if (state === "unstarted" && "throw" in iterator) await iterator.next();
  await iterator.return?.();
}

async function withPatience(work: Promise<void>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
  await Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}

function checkEntry(entry: NodeEntry): NodeEntry {
  if (typeof entry?.node === "object" && entry.node !== null) {
    if (Number.isInteger(entry.depth) && entry.depth >= 0) return entry;
    const message = `An entry's depth is ${quote(entry.depth)}; it must be a whole number of at least 0`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const message = `An entry is ${quote(entry)} with no node; it must be { node, depth }`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

/** Call `take` until it gives nothing, then `refill`, and so on. End with `close`. */
export interface EntryReader {
  /** The next entry, if it is at hand. */
  take(): NodeEntry | undefined;
  /** Waits for more. False at the end, and after `close`. */
  refill(): Promise<boolean>;
  /** Lets go of the source. It may come during a `refill`, and more than once. */
  close(): Promise<void>;
}

type Step = IteratorResult<NodeEntry, void>;

/**
 * A reader's entries for `for await`. An `async function*` would spend longer on each than decoding
 * it takes, and could not be ended before it has started or while it waits.
 */
export class EntryIterator implements AsyncGenerator<NodeEntry, void, undefined> {
  /** The latest call that had to wait, until it is over. Later calls queue behind it. */
  private waiting: Promise<Step> | undefined;
  private closing: Promise<void> | undefined;

  constructor(readonly reader: EntryReader) {}

  next(): Promise<Step> {
    if (this.waiting || this.closing) return this.enqueue(() => this.wait());
    try {
      const value = this.reader.take();
      return value ? Promise.resolve({ value, done: false }) : this.enqueue(() => this.wait());
    } catch (error) {
      return this.throw(error);
    }
  }

  async return(): Promise<Step> {
    if (!this.closing) await (this.closing = this.reader.close());
    return { value: undefined, done: true };
  }

  async throw(error: unknown): Promise<Step> {
    await this.return().catch(() => {});
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [asyncDispose](): Promise<void> {
    await this.return();
  }

  private enqueue(call: () => Promise<Step>): Promise<Step> {
    const step = this.waiting ? this.waiting.then(call, call) : call();
    const leave = (): void => {
      if (this.waiting === step) this.waiting = undefined;
    };
    step.then(leave, leave);
    return (this.waiting = step);
  }

  private async wait(): Promise<Step> {
    try {
      while (!this.closing) {
        const value = this.reader.take();
        if (value) return { value, done: false };
        if (!(await this.reader.refill())) break;
      }
    } catch (error) {
      if (!this.closing) return this.throw(error);
    }
    return this.return();
  }
}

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
