// A promise for each node costs about as much as decoding it. So our own stages hand entries on
// through readers, which wait only when they run dry, and show users an ordinary generator.

import { quote, TiogaError } from "../error.js";
import type { NodeEntry } from "../walk.js";
import { EntryIterator, type EntryReader } from "./entry-iterator.js";

export type { EntryReader };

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
