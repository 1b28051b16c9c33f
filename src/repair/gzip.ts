// zlib's own gunzip gives nothing of a file that is cut or has other bytes after it, so it is given
// the deflated data alone. A byte of that can be a thousand, so the first are looked at first.

import { concatBytes, NO_BYTES, plainView } from "../format/bytes/byte-arrays.js";
import { crc32 } from "../format/bytes/checksums.js";
import { nodeZlib } from "#platform";
import { kindOfStart } from "../reader/file-kind.js";
import { isArchive } from "./archives.js";
import { guessContainer } from "./damage/guess-container.js";

const HEAD_BYTES = 1024;
/** Text packs to about a quarter; only repetition packs this well. */
const REPETITIVE_RATIO = 100;
/** Deflate can do no better. */
const MAX_RATIO = 1032;

// What a search will unpack. No real document is over 1 MiB.
const FREE_BYTES = 1024 * 1024;
const BYTES_PER_PACKED_BYTE = 32;
const MAX_SEARCHED_BYTES = 32 * 1024 * 1024;

// RFC 1952: a header, the optional fields that its flags name, the data, and a CRC and a length.
const HEADER_LENGTH = 10;
const FLAGS_AT = 3;
const [HAS_HEADER_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];
const FOOTER_LENGTH = 8;

export interface Unpacked {
  bytes: Uint8Array;
  /** Where the packed bytes end. */
  end: number;
  /** They are all there, and match their checksum. */
  isSound: boolean;
}

/**
 * What the members that start a file hold. Undefined in a browser, for data that is broken or too
 * long, and for a file that starts with mere filling.
 */
export function gunzip(file: Uint8Array, maxLength: number): Unpacked | undefined {
  if (isFilling(gunzipHead(file))) return undefined;
  const pieces: Uint8Array[] = [];
  let end = 0;
  let isSound = true;
  while (isSound && kindOfStart(file.subarray(end)) === "gzip") {
    const member = unpackMember(file.subarray(end), maxLength);
    if (!member) break;
    pieces.push(member.bytes);
    maxLength -= member.bytes.length;
    end += member.end;
    isSound = member.isSound;
  }
  if (pieces.length === 0) return undefined;
  return { bytes: pieces.length === 1 ? pieces[0] : concatBytes(pieces), end, isSound };
}

/** For a file that was merely found in a folder. Undefined for an archive, or what is too long. */
export function gunzipForSearch(file: Uint8Array): Uint8Array | undefined {
  if (isArchive(gunzipHead(file))) return undefined;
  const most = FREE_BYTES + BYTES_PER_PACKED_BYTE * file.length;
  return gunzip(file, Math.min(most, MAX_SEARCHED_BYTES))?.bytes;
}

function gunzipHead(file: Uint8Array): Uint8Array {
  return unpackMember(file.subarray(0, HEAD_BYTES), MAX_RATIO * HEAD_BYTES)?.bytes ?? NO_BYTES;
}

function isFilling(head: Uint8Array): boolean {
  const isRepetitive = head.length > REPETITIVE_RATIO * HEAD_BYTES;
  if (!isRepetitive || !head.includes(0) || kindOfStart(head) === "log") return false;
  return !isArchive(head) && !guessContainer(head);
}

function unpackMember(file: Uint8Array, maxOutputLength: number): Unpacked | undefined {
  if (!nodeZlib) return undefined;
  const dataAt = headerLength(file);
  const options = { maxOutputLength, finishFlush: nodeZlib.constants.Z_SYNC_FLUSH, info: true };
  try {
    // Only zlib's engine tells how far it came.
    const result: unknown = nodeZlib.inflateRawSync(file.subarray(dataAt), options);
    const { buffer, engine } = result as { buffer: Buffer; engine: { bytesWritten: number } };
    const bytes = plainView(buffer);
    const footerAt = dataAt + engine.bytesWritten;
    const end = Math.min(footerAt + FOOTER_LENGTH, file.length);
    const isSound =
      end - footerAt === FOOTER_LENGTH &&
      littleEndian(file, footerAt, 4) === crc32(bytes) &&
      littleEndian(file, footerAt + 4, 4) === bytes.length;
    return { bytes, end, isSound };
  } catch {
    return undefined;
  }
}

function headerLength(file: Uint8Array): number {
  const flags = file[FLAGS_AT];
  let at = HEADER_LENGTH;
  if (flags & HAS_EXTRA) at += 2 + littleEndian(file, at, 2);
  for (const flag of [HAS_NAME, HAS_COMMENT]) {
    if (flags & flag) at = file.indexOf(0, at) + 1 || file.length;
  }
  return flags & HAS_HEADER_CRC ? at + 2 : at;
}

function littleEndian(bytes: Uint8Array, at: number, size: number): number {
  return bytes.subarray(at, at + size).reduceRight((value, byte) => value * 256 + byte, 0);
}
