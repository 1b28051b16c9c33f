// A symbol table is three MessagePack values: the landmarks, the page checksums and the seal. The
// last two have known sizes, so a reader finds them from the end and need not decode the first.

import { TiogaError } from "../document/error.js";
import { readBigEndian, readWord32 } from "./bytes/byte-arrays.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { ByteCursor } from "./bytes/byte-cursor.js";
import { pack, unpack } from "./message-pack.js";
import type { Tables } from "./ops.js";

/**
 * A node at which decoding can start. Its path is the first `shared` steps of the previous entry's
 * path, then `steps`, which keeps the index small at any depth. Offsets count from the first byte
 * written to each channel.
 */
export type IndexEntry = [control: number, data: number, shared: number, ...steps: number[]];

/** What a tioga2 document stores after its file properties. */
export interface SymbolTable {
  /** For each page of the data, then for each page of the control part. */
  sums: number[];
  /** Only random access needs these, so they are decoded on demand. */
  landmarks: () => Landmarks;
}

export interface Landmarks {
  tables: Tables;
  index: IndexEntry[];
  /** The channels hold whatever a program wrote through a `FileWriter`, and not nodes. */
  raw?: true;
}

/** The checksums are always a bin 32: this byte, then their length in four bytes, high first. */
const BIN_32 = 0xc6;
const BIN_32_HEAD = 5;
export const SUM_LENGTH = 4;

/** All but the seal. */
export function writeSymbolTable(symbols: SymbolTable, out: ByteBuffer): void {
  const { tables, index, raw } = symbols.landmarks();
  const items: unknown[] = [tables.formats, tables.looks, tables.properties, index];
  if (raw || tables.keys.length > 1) items.push(tables.keys);
  if (raw) items.push(true);
  pack(items, out);

  out.byte(BIN_32);
  out.bigEndian(symbols.sums.length * SUM_LENGTH, 4);
  for (const sum of symbols.sums) out.word32(sum);
}

/** The table lies between `from` and the seal at `to` in `bytes`, and at `offset` in the file. */
export function decodeSymbolTable(
  bytes: Uint8Array,
  from: number,
  to: number,
  offset: number,
  pages: number,
): SymbolTable {
  const sumsAt = to - pages * SUM_LENGTH;
  const headAt = sumsAt - BIN_32_HEAD;
  if (
    headAt < from ||
    bytes[headAt] !== BIN_32 ||
    readBigEndian(bytes, headAt + 1, 4) !== to - sumsAt
  ) {
    throw badSymbolTable("it does not have one checksum for each page", offset);
  }
  const sums: number[] = [];
  for (let at = sumsAt; at < to; at += SUM_LENGTH) sums.push(readWord32(bytes, at));
  return { sums, landmarks: () => decodeLandmarks(bytes.subarray(from, headAt), offset) };
}

export function badSymbolTable(reason: string, offset: number, cause?: unknown): TiogaError {
  return new TiogaError("BAD_SYMBOL_TABLE", `The symbol table is wrong: ${reason}`, {
    offset,
    cause,
  });
}

/** Items after the sixth are left for later versions. */
function decodeLandmarks(bytes: Uint8Array, offset: number): Landmarks {
  const listOf = <Item>(value: unknown, isItem: (item: unknown) => item is Item): Item[] => {
    if (Array.isArray(value) && value.every(isItem)) return value;
    throw new RangeError("it is not laid out as one");
  };
  const names = (value: unknown): string[] => listOf(value, (item) => typeof item === "string");
  try {
    const packed = unpack(new ByteCursor("array", { from: 0, to: bytes.length }, bytes));
    const items = listOf(packed, (item): item is unknown => item !== undefined);
    const [formats, looks, properties] = [0, 1, 2].map((at) => names(items[at]));
    const tables = { formats, looks, properties, keys: names(items[4] ?? [""]) };
    const landmarks = { tables, index: listOf(items[3], isIndexEntry) };
    return items[5] === true ? { ...landmarks, raw: true } : landmarks;
  } catch (cause) {
    throw badSymbolTable((cause as Error).message, offset, cause);
  }
}

function isIndexEntry(value: unknown): value is IndexEntry {
  const isCount = (item: number): boolean => Number.isInteger(item) && item >= 0;
  return Array.isArray(value) && value.length > 3 && value.every(isCount);
}

/** A reader decodes at most this many nodes, or about this many bytes, to reach any node. */
const NODES_PER_ENTRY = 1024;
const CONTROL_BYTES_PER_ENTRY = 64 * 1024;

/** Chooses the nodes of the sparse index as they are written. */
export class IndexBuilder {
  readonly entries: IndexEntry[] = [];
  private nodesSince = 0;
  private lastControl = 0;
  /** The least depth since the last entry: steps above it are shared with that entry's path. */
  private shallowest = 1;
  readonly reset = this.mark();

  /** For a node that is about to be written. Each step of its path is one less than a count. */
  note(childCounts: readonly number[], control: ByteBuffer, data: ByteBuffer): void {
    if (childCounts.length < this.shallowest) this.shallowest = childCounts.length;
    const bytesSince = control.offset - this.lastControl;
    if (++this.nodesSince < NODES_PER_ENTRY && bytesSince < CONTROL_BYTES_PER_ENTRY) return;
    this.add(childCounts, control.offset, data.offset);
  }

  private add(childCounts: readonly number[], control: number, data: number): void {
    const shared = this.shallowest - 1;
    this.entries.push([control, data, shared, ...childCounts.slice(shared).map((n) => n - 1)]);
    this.nodesSince = 0;
    this.lastControl = control;
    this.shallowest = childCounts.length + 1;
  }

  /** Returns what forgets the nodes that are noted from now on. */
  mark(): () => void {
    const { entries, nodesSince, lastControl, shallowest } = this;
    const count = entries.length;
    return () => {
      if (entries.length > count) entries.length = count;
      this.nodesSince = nodesSince;
      this.lastControl = lastControl;
      this.shallowest = shallowest;
    };
  }
}
