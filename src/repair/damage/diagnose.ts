// Says what happened to a file that has no trailer and is not text.

import { TiogaError, type TiogaErrorCode } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import { CR, LF, readWord32, writeWord32 } from "../../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import {
  CONTROL_ID,
  hasMark,
  readTrailer,
  TRAILER_LENGTH,
  type Trailer,
} from "../../format/trailer.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { crChangedToLf } from "../../reader/line-ends.js";
import { findRepair, type Repair } from "./find-repair.js";
import { guessContainer } from "./guess-container.js";
import { nameLogDamage } from "./log-marks.js";
import { replaceCrlf } from "./undo.js";

const SPACE = 0x20;

/** What the ends of a classic and a tioga2 file become when their high bytes are replaced. */
// eslint-disable-next-line no-control-regex
const REPLACED_TRAILER = /\ufffd(\ufffd\0\0\0\0|[\0\x01][^]{2,4})[^]{5,10}\0[^]{1,3}$/;

/** Damage that may leave no NUL byte behind, so that the file would pass for text. */
export function showsDamage(bytes: Uint8Array): boolean {
  return kindOfFile(bytes) === "gzip" || nulsBecameSpaces(bytes);
}

/** `bytes` is the file itself where nothing could be undone. */
export function diagnose(bytes: Uint8Array, limits: Required<Limits>): Repair {
  const isPacked = kindOfFile(bytes) === "gzip";
  const toLog = isPacked ? undefined : nameLogDamage(bytes);
  const repair = isPacked ? undefined : findRepair(bytes, limits);
  // The body of a segment whose head is damaged would pass for a file behind some junk.
  if (repair && !(toLog && repair.damage.some(({ code }) => code === "LEADING_JUNK"))) {
    return repair;
  }
  const damage = toLog ?? nameDamage(bytes);
  // Undoing every CRLF takes a few of the file's own too, but leaves the most to salvage.
  const nearest = damage.code === "LINE_ENDS_CONVERTED" ? replaceCrlf(bytes, LF) : undefined;
  const whole = nearest ?? bytes;
  return { damage: [damage], bytes: whole, whole, proven: false };
}

function nameDamage(bytes: Uint8Array): TiogaError {
  const size = bytes.length;
  const named = (code: TiogaErrorCode, message: string, offset: number): TiogaError =>
    new TiogaError(code, message, { offset });
  if (kindOfFile(bytes) === "gzip") {
    return named("GZIP_COMPRESSED", "The file is compressed with gzip", 0);
  }
  if (nulsBecameSpaces(bytes)) {
    const message = "Each NUL in the file was changed to a space, as by a text editor";
    return named("BAD_TRAILER", message, size - TRAILER_LENGTH);
  }
  const replacedAt = replacedHighByte(bytes);
  if (replacedAt !== undefined) {
    const message = "The file was saved as UTF-8, and bytes that were not UTF-8 were replaced";
    return named("RESAVED_AS_UTF8", message, replacedAt);
  }

  const container = guessContainer(bytes);
  const trailer = nearTrailer(bytes);
  if (trailer && (trailer.dialect === "classic" || container)) return wrongLength(bytes, trailer);
  if (!container) {
    const message = "The file holds NUL bytes and has no trailer: it is neither Tioga nor text";
    return named("NOT_TEXT", message, bytes.indexOf(0));
  }
  // A classic header ends with a length too, which may happen to be that of a file cut there.
  const hasRoomForTrailer = container.control.from <= size - TRAILER_LENGTH;
  if (hasRoomForTrailer && readWord32(bytes, size - 4) === size) {
    return named("BAD_TRAILER", "The trailer's id bytes are wrong", size - TRAILER_LENGTH);
  }
  return named("TRUNCATED", "The file is cut short: it ends before its trailer does", size);
}

/** A trailer at the end, allowing for a few line ends converted inside it. */
function nearTrailer(bytes: Uint8Array): Trailer | undefined {
  const ending = [...bytes.subarray(-2 * TRAILER_LENGTH)];
  const withoutCrlf = ending.filter((byte, at) => byte !== CR || ending[at + 1] !== LF);
  return [ending, withoutCrlf]
    .map((candidate) => readTrailer(Uint8Array.from(candidate), candidate.length - TRAILER_LENGTH))
    .find((trailer) => trailer !== undefined && trailer.dataLength <= 2 * bytes.length);
}

function wrongLength(bytes: Uint8Array, { fileLength }: Trailer): TiogaError {
  const size = bytes.length;
  const trueLength = new Uint8Array(4);
  writeWord32(trueLength, 0, size);
  const converted = trueLength.map((byte) => (byte === CR ? LF : byte));
  if (readWord32(converted, 0) === fileLength && !bytes.includes(CR)) {
    return crChangedToLf(bytes.indexOf(LF));
  }
  const lengths = `the trailer states a length of ${fileLength}, but the file has ${size} bytes`;
  if (size > fileLength && replaceCrlf(bytes, LF)) {
    const message = `Line ends were changed to CRLF, and some can't be told from the file's own: ${lengths}`;
    return new TiogaError("LINE_ENDS_CONVERTED", message, { offset: bytes.indexOf(LF) - 1 });
  }
  const message = `Bytes were added, lost or changed: ${lengths}`;
  return new TiogaError("BAD_LENGTH", message, { offset: size - 4 });
}

function nulsBecameSpaces(bytes: Uint8Array): boolean {
  const at = bytes.length - TRAILER_LENGTH;
  return (
    readTrailer(bytes, at) !== undefined &&
    hasMark(bytes, at + 2, [SPACE, SPACE, SPACE, SPACE]) &&
    bytes.some((_, index) => hasMark(bytes, index, CONTROL_ID)) &&
    decodeUtf8(bytes) === undefined
  );
}

function replacedHighByte(bytes: Uint8Array): number | undefined {
  const ending = new TextDecoder().decode(bytes.subarray(-4 * TRAILER_LENGTH));
  if (!REPLACED_TRAILER.test(ending) || decodeUtf8(bytes) === undefined) return undefined;
  return bytes.findIndex((byte) => byte > 0x7f);
}
