// An open document: its public interface, and what every kind of open file does alike.

import { checkInteger, checkOptions } from "../../document/arguments.js";
import { badArgument, TiogaError, wrongValue } from "../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import type { Dialect, Range, TiogaNode } from "../../document/node.js";
import { noSuchNode, parsePath, type NodePath } from "../../document/path.js";
import { BatchedEntries, type Batches } from "../../document/streaming/entries.js";
import { asyncDispose } from "../../document/streaming/signals.js";
import { TreeBuilder, type NodeEntry, type WalkEntry } from "../../document/tree.js";
import type { GuardedSource } from "../sources.js";
import type { PartName } from "../container.js";
import { Selection } from "./selection.js";

/**
 * The bytes in each part of a file. Headers, marks and the trailer make up the rest. A log's parts
 * are those of its segments, joined.
 */
export interface PartSizes {
  /** The text of the nodes that are not comments. */
  data: number;
  /** Classic only: the text of the comments. */
  comments: number;
  /** The ops, and in tioga2 the text of the comments. */
  control: number;
  /** The file properties. */
  props: number;
  /** tioga2 only: tables, index and checksums. In a log, all that is in no other part. */
  symbolTable: number;
}

/** Options of {@link DocumentFile.nodes}. */
export interface NodesOptions {
  /** The top of the one subtree to give, which then has depth 0. Default: the root. */
  from?: NodePath | undefined;
  /** In place of `from`: gives this node and all that follow it in the document, at their true depths. */
  start?: NodePath | undefined;
  /** Leaves out the entries whose depth would be more than this. */
  maxDepth?: number | undefined;
  /** Gives each entry the `path` from the document's root, as `nodeAt` takes it. Default false. */
  paths?: boolean | undefined;
}

/** Offsets into a part. A range that does not lie within it is `BAD_ARGUMENT`. */
export interface ByteRange {
  /** The first byte. Default 0. */
  from?: number | undefined;
  /** One past the last. Default: the part's size. */
  to?: number | undefined;
}

/** An open file that is read on demand. Any number of calls and loops may be under way at once. */
export interface DocumentFile {
  /** `"plain"` for a text file with no trailer, which is read whole on opening. */
  readonly dialect: Dialect | "plain";
  /** Whether it is a log, whose dialect is `"tioga2"`. */
  readonly log?: boolean;
  /** The file's length in bytes. */
  readonly size: number;
  /** How those bytes are divided. */
  readonly parts: PartSizes;
  /** The file properties, if it has any. */
  readonly props?: Record<string, unknown>;
  /** Nodes in document order, each without its children and with its path. */
  nodes(options: NodesOptions & { paths: true }): AsyncGenerator<WalkEntry, void, undefined>;
  /**
   * Nodes in document order, each without its children. A fault is thrown when it is reached, after
   * the nodes before it. That a classic file's CRs all became LFs shows only in the whole of it, so
   * that is checked when its nodes end or fail.
   */
  nodes(options?: NodesOptions): AsyncGenerator<NodeEntry, void, undefined>;
  /** One node with its subtree. Rejects with `NO_SUCH_NODE` when there is none. */
  nodeAt(path: NodePath): Promise<TiogaNode>;
  /**
   * How many children a node has; by default the root. Rejects with `NO_SUCH_NODE` when there is
   * none. It takes a few reads in a tioga2 file or a log of any size.
   */
  childCount(path?: NodePath): Promise<number>;
  /** The data part as text, in pieces: each node that is not a comment, then LF. */
  text(): AsyncGenerator<string, void, undefined>;
  /**
   * One part as it is stored, in pieces, or a range of it, for which only the pages that hold it are
   * read. It serves also for a file that holds no document. Classic's `"data"` and `"comments"`
   * include the NUL that pads an odd length.
   */
  bytes(part: PartName, range?: ByteRange): AsyncGenerator<Uint8Array, void, undefined>;
  /** Closes the source. Later reads reject with `CLOSED`. */
  close(): Promise<void>;
  /** For `await using`: closes the source. */
  [asyncDispose](): Promise<void>;
}

/** What any kind of file is opened with. */
export interface Opening {
  source: GuardedSource;
  /** As given, since a tree and a stream have different defaults. */
  limits: Limits;
  cachePages: number;
  signal: AbortSignal | undefined;
  /** Given a structural fault, finds the error that names the damage behind it. */
  findCause: (fault: unknown) => Promise<unknown>;
}

/** What every kind of open file does alike. A kind supplies its nodes and its bytes. */
export abstract class OpenFile implements DocumentFile {
  abstract readonly dialect: Dialect | "plain";
  abstract readonly parts: PartSizes;
  readonly props?: Record<string, unknown>;
  readonly log: boolean = false;
  readonly size: number;

  constructor(protected readonly opening: Opening) {
    this.size = opening.source.size;
  }

  /** Shows `selection` the nodes, from any place that is not past its first, until it is over. */
  protected abstract batches(selection: Selection): Batches;

  /** A range within a part, in pieces that are the caller's to keep. */
  protected abstract pieces(
    part: PartName,
    range: Range,
  ): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

  nodes(options: NodesOptions & { paths: true }): AsyncGenerator<WalkEntry, void, undefined>;
  nodes(options?: NodesOptions): AsyncGenerator<NodeEntry, void, undefined>;
  nodes(options: NodesOptions = {}): AsyncGenerator<NodeEntry, void, undefined> {
    return new BatchedEntries(this.select(options), this.opening.signal);
  }

  async nodeAt(path: NodePath): Promise<TiogaNode> {
    const { maxNodes } = resolveLimits(this.opening.limits);
    const reader = new BatchedEntries(this.select({ from: parsePath(path) }));
    const tree = new TreeBuilder();
    for (let count = 0; await reader.refill();) {
      for (let entry; (entry = reader.take()); tree.add(entry.node, entry.depth)) {
        if (++count > maxNodes) throw limitExceeded("maxNodes", maxNodes);
      }
    }
    return tree.finish();
  }

  async childCount(path: NodePath = []): Promise<number> {
    const parent = [...parsePath(path)];
    this.opening.source.checkOpen();
    // A search for a child that can't exist passes all those that do, and gives no entry.
    const selection = new Selection([...parent, Infinity]);
    await new BatchedEntries(this.batches(selection)).next();
    if (selection.siblingCount === undefined) throw noSuchNode(parent);
    return selection.siblingCount;
  }

  async *text(): AsyncGenerator<string, void, undefined> {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    let offset = 0;
    const decode = (piece?: Uint8Array): string => {
      try {
        return decoder.decode(piece, { stream: piece !== undefined });
      } catch (cause) {
        throw new TiogaError("BAD_TEXT", "The data part is not UTF-8", { offset, cause });
      }
    };
    for await (const piece of this.bytes("data")) {
      yield decode(piece);
      offset += piece.length;
    }
    decode();
  }

  async *bytes(part: PartName, range: ByteRange = {}): AsyncGenerator<Uint8Array, void, undefined> {
    if (part !== "data" && part !== "comments" && part !== "control") {
      throw wrongValue("The part", part, '"data", "comments" or "control"');
    }
    const { from, to } = resolveRange(range, part, this.parts[part]);
    this.opening.source.checkOpen();
    if (from < to) yield* this.pieces(part, { from, to });
  }

  close(): Promise<void> {
    return this.opening.source.close();
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }

  /** What `nodes` gives, in batches. */
  async *select(options: NodesOptions): Batches {
    checkOptions(options);
    const { from, start, maxDepth = Infinity, paths } = options;
    if (from !== undefined && start !== undefined) {
      const message =
        "Give from, for one subtree, or start, for the rest of the document, but not both";
      throw badArgument(message);
    }
    const first = [...parsePath(from ?? start ?? [])];
    const topDepth = start === undefined ? first.length : 0;
    if (maxDepth !== Infinity) checkInteger("maxDepth", maxDepth, 0);
    const selection = new Selection(first, topDepth, maxDepth, paths);
    this.opening.source.checkOpen();
    yield* this.batches(selection);
    if (!selection.isFound) throw noSuchNode(first);
  }
}

export function sizeOf(range: Range | undefined): number {
  return range ? range.to - range.from : 0;
}

function resolveRange(range: ByteRange, part: PartName, size: number): Range {
  checkOptions(range);
  const from = checkInteger("from", range.from ?? 0, 0);
  const to = checkInteger("to", range.to ?? size, 0);
  if (from <= to && to <= size) return { from, to };
  const message = `The range from ${from} to ${to} does not lie within the ${size} bytes of the ${part} part`;
  throw badArgument(message);
}
