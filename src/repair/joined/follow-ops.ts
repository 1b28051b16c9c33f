// What a file's ops tell of its extent, when its trailer is gone and its start is in doubt.

import { TiogaError } from "../../document/error.js";
import { DEFAULT_LIMITS } from "../../document/limits.js";
import type { Dialect } from "../../document/node.js";
import { ByteCursor, WindowTooShort } from "../../format/bytes/byte-cursor.js";
import { CONTROL_MARK_LENGTH, HEADER_LENGTH } from "../../format/trailer.js";
import { NO_TEXT, OpDecoder } from "../../reader/op-decoder.js";
import { firstDataEnd, linkedHeaders } from "../damage/guess-container.js";

export interface FollowedOps {
  nodes: number;
  /** Of the texts in the data part. */
  lengths: number[];
  /** Where the last sound op ends. */
  end: number;
  /** That op is `endOfFile`. */
  complete: boolean;
  /** If the bytes end inside an op: how far it needs them to go. */
  wanted?: number;
  /** That op is the text of a comment. */
  isInComment?: boolean;
}

/** The first byte of a MessagePack bin, and the size of the length that follows it. */
const BIN_HEADERS = [
  [0xc4, 1],
  [0xc5, 2],
  [0xc6, 4],
];

export function followOps(bytes: Uint8Array, from: number, dialect: Dialect): FollowedOps {
  const cursor = new ByteCursor("control part", { from, to: Infinity }, bytes);
  const ops = new OpDecoder(cursor, dialect, DEFAULT_LIMITS);
  const followed: FollowedOps = { nodes: 0, lengths: [], end: from, complete: false };
  try {
    while (ops.next()) {
      // Many a letter is also the op of a node with no text, which no known writer makes.
      if (ops.textLength === NO_TEXT) return followed;
      if (!ops.comment) followed.lengths.push(ops.textLength);
      followed.nodes++;
      followed.end = cursor.offset;
    }
    return { ...followed, end: cursor.offset + 1, complete: true };
  } catch (error) {
    if (error instanceof TiogaError) return followed;
    if (!(error instanceof WindowTooShort)) throw error;
    const isInComment = ops.comment && error.upTo - cursor.offset === ops.textLength;
    return { ...followed, wanted: error.upTo, isInComment };
  }
}

/**
 * For the front of a file: how many more bytes belong to the property in whose value it ends.
 * A log that fits in those is quoted there, and is not joined to it.
 */
export function restOfValue(front: Uint8Array): number {
  const dataEnd = firstDataEnd(front);
  const linked = linkedHeaders(front);
  return Math.max(
    dataEnd === undefined ? 0 : restAfter(front, dataEnd + CONTROL_MARK_LENGTH, "tioga2"),
    linked ? restAfter(front, linked.controlAt + HEADER_LENGTH, "classic") : 0,
  );
}

function restAfter(front: Uint8Array, opsAt: number, dialect: Dialect): number {
  if (opsAt >= front.length) return 0;
  const { complete, wanted = 0, isInComment } = followOps(front, opsAt, dialect);
  if (!complete) return isInComment ? 0 : Math.max(wanted - front.length, 0);
  const [, size = 0] = BIN_HEADERS.find(([type, size]) => front.at(-1 - size) === type) ?? [];
  return front.subarray(front.length - size).reduce((length, byte) => length * 256 + byte, 0);
}
