import { checkInteger, checkOptions } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import type { Dialect, TiogaNode } from "../../document/node.js";
import { parsePath, type NodePath } from "../../document/path.js";
import { asyncDispose } from "../../document/streaming/dispose.js";
import { pathNamer } from "../../document/streaming/entries.js";
import { batchedEntries } from "../../document/streaming/entry-reader.js";
import { TreeBuilder } from "../../document/tree-builder.js";
import type { NodeEntry, WalkEntry } from "../../document/walk.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import type { ByteSource } from "../byte-source.js";
import type { PartName } from "../verify-pages.js";
import type { ByteRange, DocumentFile, NodesOptions, PartSizes } from "./document-file.js";

/** What any kind of file is opened with. */
export interface Opening {
  source: ByteSource;
  /** As given, since a tree and a stream have different defaults. */
  limits: Limits;
  cachePages: number;
  signal: AbortSignal | undefined;
}

export type Batches = AsyncGenerator<NodeEntry[], void, undefined>;

/** What every kind of open file does alike. A kind supplies the nodes of a subtree, and bytes. */
export abstract class OpenFile implements DocumentFile {
  abstract readonly dialect: Dialect | "plain";
  abstract readonly parts: PartSizes;
  readonly props?: Record<string, unknown>;
  readonly log: boolean = false;
  readonly size: number;
  private closed = false;

  constructor(protected readonly opening: Opening) {
    this.size = opening.source.size;
  }

  /** The subtree at `top`, with depths that count from there. No batch is empty. */
  protected abstract batches(top: readonly number[], maxDepth: number): Batches;

  /** A range within a part, in pieces that are the caller's to keep. */
  protected abstract pieces(
    part: PartName,
    range: Range,
  ): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

  nodes(options: NodesOptions & { paths: true }): AsyncGenerator<WalkEntry, void, undefined>;
  nodes(options?: NodesOptions): AsyncGenerator<NodeEntry, void, undefined>;
  nodes(options: NodesOptions = {}): AsyncGenerator<NodeEntry, void, undefined> {
    return batchedEntries(this.select(options), this.opening.signal);
  }

  async nodeAt(path: NodePath): Promise<TiogaNode> {
    const { maxNodes } = resolveLimits(this.opening.limits);
    const tree = new TreeBuilder();
    let count = 0;
    for await (const batch of this.select({ from: parsePath(path) })) {
      if ((count += batch.length) > maxNodes) throw limitExceeded("maxNodes", maxNodes);
      for (const { node, depth } of batch) tree.add(node, depth);
    }
    return tree.finish();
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
      const message = `The part is ${quote(part)}; it must be "data", "comments" or "control"`;
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    const { from, to } = resolveRange(range, part, this.parts[part]);
    this.checkOpen();
    if (from === to) return;
    let offset = from;
    for await (const piece of this.pieces(part, { from, to })) {
      offset += piece.length;
      yield piece;
      if (offset < to) this.checkOpen();
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.opening.source.close?.();
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }

  protected checkOpen(): void {
    this.opening.signal?.throwIfAborted();
    if (this.closed) throw new TiogaError("CLOSED", "The document has been closed");
  }

  /** What `nodes` gives, in batches. */
  async *select(options: NodesOptions): Batches {
    checkOptions(options);
    const { from = [], maxDepth = Infinity, paths } = options;
    const top = [...parsePath(from)];
    if (maxDepth !== Infinity) checkInteger("maxDepth", maxDepth, 0);
    const addPath = paths ? pathNamer(top) : undefined;
    this.checkOpen();
    for await (const batch of this.batches(top, maxDepth)) {
      yield addPath ? batch.map(addPath) : batch;
      this.checkOpen();
    }
  }
}

function resolveRange(range: ByteRange, part: PartName, size: number): Range {
  checkOptions(range);
  const from = checkInteger("from", range.from ?? 0, 0);
  const to = checkInteger("to", range.to ?? size, 0);
  if (from <= to && to <= size) return { from, to };
  const message = `The range from ${from} to ${to} does not lie within the ${size} bytes of the ${part} part`;
  throw new TiogaError("BAD_ARGUMENT", message);
}
