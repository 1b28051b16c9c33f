import type { Dialect, TiogaNode } from "../../document/node.js";
import type { NodePath } from "../../document/path.js";
import type { asyncDispose } from "../../document/streaming/dispose.js";
import type { NodeEntry } from "../../document/walk.js";
import type { PartName } from "../verify-pages.js";

/** The bytes in each part of a file. Headers, marks and the trailer make up the rest. */
export interface PartSizes {
  /** The text of the nodes that are not comments. */
  data: number;
  /** Classic only: the text of the comments. */
  comments: number;
  /** The ops, and in tioga2 the text of the comments. */
  control: number;
  /** The file properties. */
  props: number;
  /** tioga2 only: tables, index and checksums. */
  symbolTable: number;
}

/** An open file that is read on demand. Any number of calls and loops may be under way at once. */
export interface DocumentFile {
  /** `"plain"` for a text file with no trailer, which is read whole on opening. */
  readonly dialect: Dialect | "plain";
  /** The file's length in bytes. */
  readonly size: number;
  /** How those bytes are divided. */
  readonly parts: PartSizes;
  /** The file properties, if it has any. */
  readonly props?: Record<string, unknown>;
  /** Every node in document order, root first, each without its children. */
  nodes(): AsyncGenerator<NodeEntry, void, undefined>;
  /** One node with its subtree. Rejects with `NO_SUCH_NODE` when there is none. */
  nodeAt(path: NodePath): Promise<TiogaNode>;
  /** The data part as text, in pieces: each node that is not a comment, then LF. */
  text(): AsyncGenerator<string, void, undefined>;
  /** One part as it is stored, in pieces. It serves also for a file that holds no document. */
  bytes(part: PartName): AsyncGenerator<Uint8Array, void, undefined>;
  /** Closes the source. Later reads reject with `CLOSED`. */
  close(): Promise<void>;
  /** For `await using`: closes the source. */
  [asyncDispose](): Promise<void>;
}
