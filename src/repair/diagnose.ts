// Naming damage. A reader throws the first fault that it meets, and this says what led to it.

import {
  resultOrFault,
  TiogaError,
  unlessRefused,
  type TiogaErrorCode,
} from "../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { CR, LF, readWord32 } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { TRAILER_LENGTH } from "../format/trailer.js";
import { readLog } from "../log/reading/log-reader.js";
import { containerOf } from "../reader/container.js";
import { kindOfFile, trailerOf } from "../reader/file-kind.js";
import { callsForCr, crChangedToLf, lostCrs } from "../reader/line-ends.js";
import { NodeDecoder } from "../reader/node-decoder.js";
import { encodingOf, mayBeText, notText, nulsBecameSpaces } from "../reader/plain-text.js";
import { readRange, type ByteSource } from "../reader/sources.js";
import { readOrdinaryFile, type ReadOptions as FileOptions } from "../reader/whole-file.js";
import { nameLogDamage } from "./damaged-log.js";
import { startsLikeTioga } from "./guess-container.js";
import { isRaw, NodeScan } from "./node-scan.js";
import { findRepair, replaceCrlf, type Repair } from "./undo.js";

/** A file on disk or on a server is read whole, for the sake of a message, up to this size. */
const MAX_FETCHED_BYTES = 16 * 1024 * 1024;

/** What the ends of a classic and a tioga2 file become when their high bytes are replaced. */
// eslint-disable-next-line no-control-regex
const REPLACED_TRAILER = /\ufffd(\ufffd\0\0\0\0|[\0\x01][^]{2,4})[^]{5,10}\0[^]{1,3}$/;

/** Limits on the input, and how to read plain text or a log that is not whole. */
export interface ReadOptions extends FileOptions {
  /**
   * Takes the whole segments of a log that is still being written, or whose writer died, where
   * otherwise it is `TRUNCATED`. Damage that a valid segment follows is still an error. Default false.
   */
  unfinished?: boolean | undefined;
  /** Told when `unfinished` leaves out more of a log's end than the start of a segment. */
  onWarning?: ((message: string) => void) | undefined;
}

/** The document, or the first fault that a reader meets. Without `keepsTree` a log gives only its root. */
export function readOrFault(
  bytes: Uint8Array,
  options: ReadOptions,
  keepsTree = true,
): TiogaDocument | TiogaError {
  const isLog = kindOfFile(bytes) === "log";
  return resultOrFault(() =>
    isLog ? readLog(bytes, options, keepsTree) : readOrdinaryFile(bytes, options),
  );
}

/** The error to give a user when a read of `bytes` has failed with `fault`. */
export function causeOf(fault: TiogaError, bytes: Uint8Array, options: Limits): TiogaError {
  const kind = kindOfFile(bytes);
  if (!isDamage(fault) || kind === "log" || mayBeText(bytes)) return fault;
  const limits = resolveLimits(options, STREAMING_LIMITS);
  if (kind === "tioga") {
    return lineEndsBehind(fault, bytes, limits) ?? noNodes(fault, bytes) ?? fault;
  }
  const [cause] = diagnose(bytes, limits).damage;
  // Text that starts with UTF-16's byte-order mark has NULs by right.
  const isUtf16 = encodingOf(bytes) !== "utf-8";
  return cause.code === "NOT_TEXT" && isUtf16 ? fault : cause;
}

/** The same for a file that ends with its trailer and is not in memory. */
export async function causeInSource(
  error: unknown,
  source: ByteSource,
  options: Limits,
): Promise<unknown> {
  const { size } = source;
  if (!(error instanceof TiogaError) || !isDamage(error) || size > MAX_FETCHED_BYTES) return error;
  return causeOf(error, await readRange(source, { from: 0, to: size }), options);
}

/** Whether a read failed because of the bytes, and not a limit, the call or the source. */
export function isDamage({ code }: TiogaError): boolean {
  return /^(BAD_(?!ARGUMENT|PATH)|TRUNCATED|TRAILING_JUNK|NOT_TEXT|LINE_ENDS)/.test(code);
}

/** Every tioga2 document has a symbol table. In classic there is only the lack of a root to go by. */
function noNodes({ code, message, offset }: TiogaError, bytes: Uint8Array): TiogaError | undefined {
  const container = unlessRefused(() => containerOf(bytes));
  if (!container || code === "BAD_CHECKSUM") return undefined;
  const { dialect, symbols, control } = container;
  const isBare = dialect === "tioga2" ? !symbols || isRaw(container) : offset === control.from;
  const advice =
    "The container is valid, so this may be a bare FileWriter's file, which holds no document: openDocument gives its bytes";
  return isBare ? named(code, `${message}. ${advice}`, offset ?? 0) : undefined;
}

/** A change of each CR to LF explains `fault` when no CR is left, and an LF lies at the fault. */
function lineEndsBehind(
  fault: TiogaError,
  bytes: Uint8Array,
  limits: Required<Limits>,
): TiogaError | undefined {
  if (fault.code === "LINE_ENDS_CONVERTED" || bytes.includes(CR)) return undefined;
  const container = unlessRefused(() => containerOf(bytes));
  if (!container) {
    // The version of a tioga2 file is 13, which is a CR.
    const isStamp = fault.code === "BAD_VERSION" && bytes[fault.offset! + 1] === LF;
    return isStamp ? crChangedToLf(fault.offset! + 1, fault) : crsInLengths(bytes);
  }
  const decoder = new NodeDecoder(container, limits, bytes);
  if (unlessRefused(() => callsForCr(decoder))) return lostCrs(decoder, fault);
  const scan = new NodeScan(bytes, container, limits);
  scan.decoder.ops.onFault = undefined;
  const { offset } = scan.run().decoder.ops.cursor;
  const at = bytes.indexOf(LF, scan.lastNodeAt);
  return at >= 0 && at < offset ? crChangedToLf(at, fault) : undefined;
}

/** For a file whose lengths are wrong: they may be right with CRs in the place of its LFs. */
function crsInLengths(bytes: Uint8Array): TiogaError | undefined {
  if (bytes.includes(CR) || !trailerOf(bytes)) return undefined;
  const undone = bytes.map((byte) => (byte === LF ? CR : byte));
  const found = kindOfFile(undone) === "tioga" && resultOrFault(() => containerOf(undone));
  const isRight = found instanceof TiogaError ? found.code === "BAD_CHECKSUM" : found;
  return isRight ? crChangedToLf(bytes.indexOf(LF)) : undefined;
}

/** What happened to the bytes as a whole. Nothing did to a file with its trailer, a log or text. */
export function diagnose(bytes: Uint8Array, limits: Required<Limits>): Repair {
  const kind = kindOfFile(bytes);
  if (kind === "gzip") {
    return unproven(named("GZIP_COMPRESSED", "The file is compressed with gzip", 0), bytes);
  }
  const isWhole = kind !== "other" || mayBeText(bytes);
  if (isWhole) return { damage: [], bytes, whole: bytes, proven: true };
  const toLog = nameLogDamage(bytes);
  const repair = findRepair(bytes, limits);
  // The body of a segment whose header is damaged would pass for a file behind some junk.
  const isBody = toLog && repair?.damage.some(({ code }) => code === "LEADING_JUNK");
  if (repair && !isBody) return repair;
  const damage = toLog ?? crsInLengths(bytes) ?? nameDamage(bytes);
  // Undoing every CRLF takes a few of the file's own too, but leaves the most to salvage.
  const nearest = damage.code === "LINE_ENDS_CONVERTED" ? replaceCrlf(bytes, LF) : undefined;
  return unproven(damage, nearest ?? bytes);
}

function unproven(damage: TiogaError, bytes: Uint8Array): Repair {
  return { damage: [damage], bytes, whole: bytes, proven: false };
}

function named(code: TiogaErrorCode, message: string, offset: number): TiogaError {
  return new TiogaError(code, message, { offset });
}

/** For damage that can't be undone. */
function nameDamage(bytes: Uint8Array): TiogaError {
  const size = bytes.length;
  if (nulsBecameSpaces(bytes)) {
    const message = "Each NUL in the file was changed to a space, as by a text editor";
    return named("BAD_TRAILER", message, size - TRAILER_LENGTH);
  }
  const ending = new TextDecoder().decode(bytes.subarray(-4 * TRAILER_LENGTH));
  if (REPLACED_TRAILER.test(ending) && decodeUtf8(bytes) !== undefined) {
    const message = "The file was saved as UTF-8, and bytes that were not UTF-8 were replaced";
    const offset = bytes.findIndex((byte) => byte > 0x7f);
    return named("RESAVED_AS_UTF8", message, offset);
  }

  const isTioga = startsLikeTioga(bytes);
  const withLfs = replaceCrlf(bytes, LF);
  const trailer = trailerOf(bytes) ?? trailerOf(withLfs ?? bytes);
  if (trailer && (!isTioga || trailer.dataLength <= 2 * size)) {
    const lengths = `the trailer states a length of ${trailer.fileLength}, but the file has ${size} bytes`;
    if (size < trailer.fileLength || !withLfs) {
      return named("BAD_LENGTH", `Bytes were added, lost or changed: ${lengths}`, size - 4);
    }
    const message = `Line ends were changed to CRLF, and some can't be told from the file's own: ${lengths}`;
    return named("LINE_ENDS_CONVERTED", message, bytes.indexOf(LF) - 1);
  }
  if (!isTioga) return notText(bytes.indexOf(0));
  // A classic header ends with a length too, but only a trailer has the data's before it.
  if (readWord32(bytes, size - 4) === size && bytes[readWord32(bytes, size - 8)] === 0) {
    const message = "The first two bytes of the trailer are wrong";
    return named("BAD_TRAILER", message, size - TRAILER_LENGTH);
  }
  return named("TRUNCATED", "The file is cut short: it ends before its trailer does", size);
}
