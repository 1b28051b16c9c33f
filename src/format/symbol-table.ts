// A symbol table is three MessagePack values: the landmarks, the page checksums and the seal. The
// last two have known sizes, so a reader finds them from the end and need not decode the first.

import { TiogaError } from "../document/error.js";
import { isBytes } from "../document/type-tests.js";
import { readBigEndian, readWord32 } from "./bytes/byte-arrays.js";
import type { ByteBuffer } from "./bytes/byte-buffer.js";
import { decodeRaw, valueEnd } from "./message-pack.js";
import { packArrayHead, packCounts, packStrings } from "./packed-lists.js";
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
