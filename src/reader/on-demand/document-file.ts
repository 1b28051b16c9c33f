import type { Dialect, TiogaNode } from "../../document/node.js";
import type { NodePath } from "../../document/path.js";
import type { asyncDispose } from "../../document/streaming/dispose.js";
import type { NodeEntry, WalkEntry } from "../../document/walk.js";
import type { PartName } from "../verify-pages.js";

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
  /** Leaves out the nodes that are deeper than this, counting from that top. */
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
