// The nodes in a log's segments: one at a time, in batches, or as a tree.

import { TiogaError } from "../../document/error.js";
import {
  limitExceeded,
  resolveLimits,
  STREAMING_LIMITS,
  type Limits,
} from "../../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { advancePath } from "../../document/path.js";
import type { Batches } from "../../document/streaming/entries.js";
import { TreeBuilder } from "../../document/tree.js";
import { LASTING_BYTES } from "../../document/v8-tuning.js";
import type { FileProps } from "../../format/file-props.js";
import { badSegment, MAX_LOG_DEPTH, type SegmentHeader } from "../../format/log-header.js";
import { NodeDecoder } from "../../reader/node-decoder.js";
import type { NodeSource, Selection } from "../../reader/on-demand/selection.js";
import { noWholeSegment } from "./breach.js";
import { inSegment, SegmentReader, type Segment, type SegmentOptions } from "./segment.js";

/** Where each reading in batches ended, by the root that it gave, for a writer that gets that root. */
export const lastHeaderByRoot = new WeakMap<TiogaNode, SegmentHeader>();

/** A text may keep a body this small alive, since a copy of its own would save next to nothing. */
const SMALL_BODY = 512;

/**
 * Gives the real nodes of one segment after another, each without its children. It may start with
 * any segment, and makes sure that each later one takes up the tree where the last left off.
 */
export class LogReader implements NodeSource {
  /** The path of the latest node. Before the first, it is one step short of that node's. */
  path: number[] = [];
  /** The header of the latest segment, and how many of its nodes have been given or skipped. */
  header: SegmentHeader | undefined;
  passed = 0;
  /** The file properties in the latest closing segment. */
  props: FileProps | undefined;
  private segments: Iterator<Segment, void> | undefined;
  /** Undefined between segments. */
  private decoder: NodeDecoder | undefined;
  private depth = 0;
  private root: TiogaNode | undefined;

  /** Give `tree` if the nodes are all to be kept, and say whether they are very many. */
  constructor(
    private readonly limits: Required<Limits> = STREAMING_LIMITS,
    private readonly tree?: { isLasting: boolean },
  ) {}

  /** A batch for each chunk, of what `selection` takes from the segments that the chunk completes. */
  async *batches(
    chunks: AsyncIterable<Uint8Array>,
    segments: SegmentReader,
    selection: Pick<Selection, "batch" | "isOver">,
  ): Batches {
    try {
      for await (const chunk of chunks) {
        yield selection.batch(this.feed(segments.read(chunk)));
        if (selection.isOver) return;
      }
    } catch (error) {
      throw this.located(error);
    }
    segments.finish();
    if (this.root) lastHeaderByRoot.set(this.root, segments.last!);
  }

  /** Call it when the segments before have given all their nodes. */
  feed(segments: Iterator<Segment, void>): this {
    this.segments = segments;
    return this;
  }

  nextDepth(): number {
    for (let decoder; (decoder = this.decoder ?? this.startSegment()); this.decoder = undefined) {
      this.depth = decoder.nextDepth();
      if (this.depth > MAX_LOG_DEPTH) {
        const message = `A node is over ${MAX_LOG_DEPTH} levels deep, which a log does not allow`;
        throw new TiogaError("BAD_OP", message, { offset: decoder.ops.cursor.offset });
      }
      if (this.depth >= 0) return this.depth;
      decoder.finish();
    }
    return -1;
  }

  next(): TiogaNode {
    const node = this.advance().next()!;
    if (this.depth === 0) this.root = node;
    return node;
  }

  skip(): void {
    this.advance().skip();
  }

  /** The decoder counts offsets from the start of a segment's body, and users from the log's. */
  located(error: unknown): unknown {
    return this.decoder && error instanceof TiogaError ? inSegment(this.header!, error) : error;
  }

  private advance(): NodeDecoder {
    advancePath(this.path, this.depth);
    this.passed++;
    return this.decoder!;
  }

  private startSegment(): NodeDecoder | undefined {
    const segment = this.segments?.next().value;
    if (!segment) return undefined;
    const { header, body, container } = segment;
    const { path, offset } = header;
    if (!this.header) this.path = pathBefore(path);
    for (let level = 0; level < path.length; level++) {
      const step = level < path.length - 1 ? path[level] : path[level] - 1;
      if (step === (this.path[level] ?? -1)) continue;
      throw badSegment(offset, "does not start where the nodes before it end");
    }
    this.header = header;
    this.passed = 0;
    if (header.closes) this.props = container.props;
    const copiesStrings = !this.tree && body.length > SMALL_BODY;
    const decoder = (this.decoder = new NodeDecoder(container, this.limits, body, copiesStrings));
    decoder.ops.isLasting = this.tree?.isLasting ?? false;
    if (passPlaceholders(decoder, header)) return decoder;
    throw new TiogaError("BAD_HEADER", "It lacks the placeholders that its path calls for");
  }
}

/** The path that a node's previous sibling has, or would have. */
export function pathBefore(path: readonly number[]): number[] {
  return path.map((step, level) => (level < path.length - 1 ? step : step - 1));
}

/** False unless they are there, and are followed by a node under the last, or by a log's end. */
function passPlaceholders(decoder: NodeDecoder, { path, closes }: SegmentHeader): boolean {
  for (let depth = 0; depth < path.length; depth++) {
    if (decoder.nextDepth() !== depth) return false;
    decoder.skip();
    if (decoder.ops.textLength !== 0 || decoder.ops.comment) return false;
  }
  const depth = decoder.nextDepth();
  return depth === path.length || (depth < 0 && closes && path.length === 1);
}

/** A reader that has skipped all the nodes of one segment, to tell their count and the last path. */
export function skipSegment(segment: Segment): LogReader {
  const nodes = new LogReader().feed([segment].values());
  while (nodes.nextDepth() >= 0) nodes.skip();
  return nodes;
}

/**
 * Reads a log in memory into a tree. The limits count the whole log. Without `keepsTree` every node is
 * decoded, to check it, but only the root is kept.
 */
export function readLog(
  bytes: Uint8Array,
  options: Limits & SegmentOptions = {},
  keepsTree = true,
): TiogaDocument {
  const limits = resolveLimits(options);
  const { maxBytes, maxNodes } = limits;
  if (bytes.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
  const segments = new SegmentReader(options);
  const isLasting = keepsTree && bytes.length >= LASTING_BYTES;
  const nodes = new LogReader(limits, { isLasting }).feed(segments.read(bytes));
  const tree = new TreeBuilder();
  let count = 0;
  try {
    for (let depth; (depth = nodes.nextDepth()) >= 0 && ++count <= maxNodes;) {
      const node = nodes.next();
      if (keepsTree || depth === 0) tree.add(node, depth);
    }
  } catch (error) {
    throw nodes.located(error);
  }
  if (count > maxNodes) throw limitExceeded("maxNodes", maxNodes, segments.last?.offset);
  segments.finish();
  if (!segments.last) throw noWholeSegment(bytes.length);

  const document: TiogaDocument = { root: tree.finish(), dialect: "tioga2", log: true };
  if (nodes.props) document.props = nodes.props;
  return document;
}
