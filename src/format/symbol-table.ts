// A symbol table is three MessagePack values: the landmarks, the page checksums and the seal. The
// last two have known sizes, so a reader finds them from the end and need not decode the first.

import { isBytes } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { unitAt, unitCount } from "../document/v8-tuning.js";
import { readBigEndian, readWord32 } from "./bytes/byte-arrays.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { encodeUtf8 } from "./characters/unicode.js";
import { decodeRaw, valueEnd } from "./message-pack.js";
import { decodeName } from "./names.js";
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
}

/** The checksums are always a bin 32: this byte, then their length in four bytes, high first. */
const BIN_32 = 0xc6;
const BIN_32_HEAD = 5;
export const SUM_LENGTH = 4;

/** All but the seal. */
export function writeSymbolTable(symbols: SymbolTable, out: ByteBuffer): void {
  const { tables, index } = symbols.landmarks();
  packArrayHead(4, out);
  packStrings(tables.formats, out);
  packStrings(tables.looks, out);
  packStrings(tables.properties, out);
  packArrayHead(index.length, out);
  for (const entry of index) packCounts(entry, out);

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

/** Items after the fourth are left for later versions. */
function decodeLandmarks(bytes: Uint8Array, offset: number): Landmarks {
  const listOf = <Item>(value: unknown, isItem: (item: unknown) => item is Item): Item[] => {
    if (Array.isArray(value) && value.every(isItem)) return value;
    throw new RangeError("it is not laid out as one");
  };
  const names = (value: unknown): string[] => listOf(value, isBytes).map(decodeName);
  try {
    valueEnd(bytes);
    const items = listOf(decodeRaw(bytes), (item): item is unknown => item !== undefined);
    return {
      tables: { formats: names(items[0]), looks: names(items[1]), properties: names(items[2]) },
      index: listOf(items[3], isIndexEntry),
    };
  } catch (cause) {
    throw badSymbolTable((cause as Error).message, offset, cause);
  }
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isIndexEntry(value: unknown): value is IndexEntry {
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
  note(childCounts: readonly number[], control: number, data: number): void {
    const depth = childCounts.length;
    if (depth < this.shallowest) this.shallowest = depth;
    if (
      ++this.nodesSince < NODES_PER_ENTRY &&
      control - this.lastControl < CONTROL_BYTES_PER_ENTRY
    ) {
      return;
    }
    const shared = this.shallowest - 1;
    this.entries.push([control, data, shared, ...childCounts.slice(shared).map((n) => n - 1)]);
    this.nodesSince = 0;
    this.lastControl = control;
    this.shallowest = depth + 1;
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

// The MessagePack of a symbol table's lists, each value in its shortest form. Every tioga2 file has
// them, and a general encoder would take longer over them than a small document takes in all.

const FIX_ARRAY = 0x90;
const FIX_STRING = 0xa0;
const UINT_8 = 0xcc;
const STRING_8 = 0xd9;
const ARRAY_16 = 0xdc;
const ARRAY_32 = 0xdd;

export function packArrayHead(length: number, out: ByteBuffer): void {
  if (length < 16) return out.byte(FIX_ARRAY + length);
  out.byte(length < 2 ** 16 ? ARRAY_16 : ARRAY_32);
  out.bigEndian(length, length < 2 ** 16 ? 2 : 4);
}

export function packStrings(strings: readonly string[], out: ByteBuffer): void {
  packArrayHead(strings.length, out);
  for (let i = 0; i < strings.length; i++) {
    if (!packShortAscii(strings[i], out)) packString(strings[i], out);
  }
}

/** Writes nothing, and returns false, for any other string. */
function packShortAscii(string: string, out: ByteBuffer): boolean {
  const length = unitCount(string);
  if (length >= 32) return false;
  out.reserve(1 + length);
  const { bytes, length: at } = out;
  bytes[at] = FIX_STRING + length;
  for (let i = 0; i < length; i++) {
    const unit = unitAt(string, i);
    if (unit >= 0x80) return false;
    bytes[at + 1 + i] = unit;
  }
  out.length = at + 1 + length;
  return true;
}

function packString(string: string, out: ByteBuffer): void {
  const bytes = encodeUtf8(string);
  if (bytes.length < 32) out.byte(FIX_STRING + bytes.length);
  else packSized(STRING_8, bytes.length, out);
  out.append(bytes);
}

/** For whole numbers from 0 that fit in 32 bits. */
export function packCounts(counts: readonly number[], out: ByteBuffer): void {
  packArrayHead(counts.length, out);
  for (const count of counts) {
    if (count < 128) out.byte(count);
    else packSized(UINT_8, count, out);
  }
}

/** The types for 16 and 32 bits follow that for 8. */
function packSized(type8: number, value: number, out: ByteBuffer): void {
  const step = value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : 2;
  out.byte(type8 + step);
  out.bigEndian(value, 1 << step);
}
