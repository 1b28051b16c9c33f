import { TiogaError } from "../document/error.js";
import { isBytes } from "./bytes.js";
import { encoder, rawDecoder, valueEnd } from "./message-pack.js";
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
  dataSums: number[];
  controlSums: number[];
  /** Only random access needs these, so they are decoded on demand. */
  landmarks: () => Landmarks;
}

export interface Landmarks {
  tables: Tables;
  index: IndexEntry[];
}

/** The result is valid until the next use of the shared encoder. */
export function encodeSymbolTable(symbols: SymbolTable): Uint8Array {
  const { tables, index } = symbols.landmarks();
  const { dataSums, controlSums } = symbols;
  const { formats, looks, properties } = tables;
  return encoder.encodeSharedRef([dataSums, controlSums, formats, looks, properties, index]);
}

/** `bytes` lie at `offset` in the file. Items after the sixth are left for later versions. */
export function decodeSymbolTable(bytes: Uint8Array, offset: number): SymbolTable {
  const listOf = <Item>(value: unknown, isItem: (item: unknown) => item is Item): Item[] => {
    if (Array.isArray(value) && value.every(isItem)) return value;
    throw badSymbolTable("it is not laid out as one", offset);
  };
  let items: unknown[];
  try {
    valueEnd(bytes);
    items = listOf(rawDecoder.decode(bytes), (item): item is unknown => item !== undefined);
  } catch (cause) {
    if (cause instanceof TiogaError) throw cause;
    throw badSymbolTable((cause as Error).message, offset, cause);
  }
  const names = (value: unknown): string[] => listOf(value, isBytes).map(decodeName);
  return {
    dataSums: listOf(items[0], isCount),
    controlSums: listOf(items[1], isCount),
    landmarks: () => ({
      tables: { formats: names(items[2]), looks: names(items[3]), properties: names(items[4]) },
      index: listOf(items[5], isIndexEntry),
    }),
  };
}

export function badSymbolTable(reason: string, offset: number, cause?: unknown): TiogaError {
  return new TiogaError("BAD_SYMBOL_TABLE", `The symbol table is wrong: ${reason}`, {
    offset,
    cause,
  });
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isIndexEntry(value: unknown): value is IndexEntry {
  return Array.isArray(value) && value.length > 3 && value.every(isCount);
}
