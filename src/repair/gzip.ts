// A byte of gzip can be a thousand, so its first bytes are looked at before the rest is unpacked.

import { concatBytes, NO_BYTES, plainView } from "../format/bytes/byte-arrays.js";
import { nodeZlib } from "../format/native.js";
import { guessContainer } from "../reader/damage/guess-container.js";
import { isArchive } from "./archives.js";

const HEAD_BYTES = 1024;
/** Text packs to about a quarter; only repetition packs this well. */
const REPETITIVE_RATIO = 100;

// What a search will unpack. No real document is over 1 MiB.
const FREE_BYTES = 1024 * 1024;
const BYTES_PER_PACKED_BYTE = 32;
const MAX_SEARCHED_BYTES = 32 * 1024 * 1024;

/**
 * The content, followed by any bytes that come after the packed ones. Undefined in a browser, for
 * a broken or oversized file, and for one that starts with mere filling.
 */
export function gunzip(file: Uint8Array, maxOutputLength: number): Uint8Array | undefined {
  const unpacked = isFilling(gunzipHead(file)) ? undefined : unpack(file, { maxOutputLength });
  if (!unpacked) return undefined;
  const rest = file.subarray(unpacked.bytesRead);
  return rest.some((byte) => byte !== 0) ? concatBytes([unpacked.bytes, rest]) : unpacked.bytes;
}

/** For a file that was merely found in a folder. Undefined for an archive, or what is too long. */
export function gunzipForSearch(file: Uint8Array): Uint8Array | undefined {
  if (isArchive(gunzipHead(file))) return undefined;
  const most = FREE_BYTES + BYTES_PER_PACKED_BYTE * file.length;
  return gunzip(file, Math.min(most, MAX_SEARCHED_BYTES));
}

function gunzipHead(file: Uint8Array): Uint8Array {
  const finishFlush = nodeZlib?.constants.Z_SYNC_FLUSH;
  return unpack(file.subarray(0, HEAD_BYTES), { finishFlush })?.bytes ?? NO_BYTES;
}

function isFilling(head: Uint8Array): boolean {
  const isRepetitive = head.length > REPETITIVE_RATIO * HEAD_BYTES;
  return isRepetitive && head.includes(0) && !isArchive(head) && !guessContainer(head);
}

function unpack(
  file: Uint8Array,
  options: { finishFlush?: number; maxOutputLength?: number },
): { bytes: Uint8Array; bytesRead: number } | undefined {
  if (!nodeZlib) return undefined;
  try {
    // zlib stops at a NUL after the packed bytes, and only its engine tells how far it came.
    const result: unknown = nodeZlib.gunzipSync(file, { ...options, info: true });
    const { buffer, engine } = result as { buffer: Uint8Array; engine: { bytesWritten: number } };
    return { bytes: plainView(buffer), bytesRead: engine.bytesWritten };
  } catch {
    return undefined;
  }
}
