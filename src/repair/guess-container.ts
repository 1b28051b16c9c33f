// Finds the parts of a file whose trailer or headers are missing or wrong.

import { unlessRefused } from "../document/error.js";
import { DEFAULT_LIMITS } from "../document/limits.js";
import type { Dialect, Range } from "../document/node.js";
import { CR, LF, readWord32 } from "../format/bytes/byte-arrays.js";
import { ByteCursor } from "../format/bytes/byte-cursor.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import * as Op from "../format/ops.js";
import {
  COMMENTS_ID,
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  hasMark,
  HEADER_LENGTH,
  TRAILER_LENGTH,
} from "../format/trailer.js";
import { containerOf, type Container } from "../reader/container.js";
import { kindOfFile, trailerOf } from "../reader/file-kind.js";
import { NO_TEXT, OpDecoder } from "../reader/op-decoder.js";

const ROOT_OPS = [Op.START_NEW_FORMAT, Op.START_FORMAT, Op.LEAF_NEW_FORMAT, Op.LEAF_FORMAT];

/** A file, or the body of a segment, and where its parts are thought to be. */
export interface Parts {
  bytes: Uint8Array;
  container: Container;
  /** The container is not the file's own account of itself. */
  guessed: boolean;
  isCut: boolean;
  /** Its front and its end may be those of two segments, between which bytes were lost. */
  isSpliced?: boolean;
}

/** Where the parts of a file are. It guesses only if the file's own account can't be read. */
export function locateParts(bytes: Uint8Array, isCut: boolean, dialect?: Dialect): Parts {
  const own = kindOfFile(bytes) === "tioga" ? unlessRefused(() => containerOf(bytes)) : undefined;
  return { bytes, container: own ?? guessContainer(bytes, dialect), guessed: !own, isCut };
}

function guessContainer(bytes: Uint8Array, dialect?: Dialect): Container {
  const trailer = trailerOf(bytes);
  const end = bytes.length - (trailer ? TRAILER_LENGTH : 0);
  const range = (from: number, to = end): Range => ({ from: Math.min(from, to), to });
  const dataEnd = Math.min(guessDataEnd(bytes) ?? end, end);
  const data = range(0, dataEnd);
  dialect ??= trailer?.dialect ?? (startsTioga2(bytes, dataEnd) ? "tioga2" : "classic");
  if (dialect === "tioga2") {
    const control = range(dataEnd + CONTROL_MARK_LENGTH);
    return { dialect, data, comments: range(control.from, control.from), control };
  }
  const markAt = linkedControl(bytes, dataEnd) ?? indexOfMark(bytes, CONTROL_ID, dataEnd);
  // With no mark there are no ops to read, and a zero ends the comments.
  const commentsEnd = markAt < 0 ? bytes.indexOf(0, dataEnd + 2 * HEADER_LENGTH) : markAt;
  const comments = range(dataEnd + HEADER_LENGTH, commentsEnd < 0 ? end : commentsEnd);
  return { dialect, data, comments, control: range(markAt < 0 ? end : markAt + HEADER_LENGTH) };
}

/** Whether bytes with no trailer have text, and then what follows it in either dialect. */
export function startsLikeTioga(bytes: Uint8Array): boolean {
  const dataEnd = firstDataEnd(bytes);
  if (dataEnd === undefined) return false;
  if (startsTioga2(bytes, dataEnd) || linkedControl(bytes, dataEnd)) return true;
  // Otherwise it may be cut within the comments, which have no zeros, and then padded.
  const last = Math.max(bytes.findLastIndex(Boolean) - 1, 0);
  const body = bytes.subarray(dataEnd + HEADER_LENGTH, last);
  const header = bytes.subarray(dataEnd, dataEnd + HEADER_LENGTH);
  const isPadding = header.length === HEADER_LENGTH && header.every((byte) => byte === 0);
  const isUtf16 = header.length < 2 && bytes.indexOf(0) < dataEnd - 1;
  return !isPadding && !isUtf16 && !body.includes(0) && (dataEnd > 0 || body.length > 0);
}

/** After bytes are lost or added, the data's length still holds from one end of the file. */
function guessDataEnd(bytes: Uint8Array): number | undefined {
  const [trailer, first] = [trailerOf(bytes), firstDataEnd(bytes)];
  if (!trailer) return first;
  const { dialect, dataLength, fileLength } = trailer;
  const fromEnd = dataLength + bytes.length - fileLength;
  const isFollowed = dialect === "classic" ? linkedControl : startsTioga2;
  const found = [first, dataLength, fromEnd].find((at) => at && isFollowed(bytes, at));
  if (found !== undefined || fromEnd === dataLength) return found ?? first ?? dataLength;
  return fromEnd < 0 && dialect === "tioga2" ? 0 : first;
}

/** The data ends with a newline and perhaps a pad, and zeros follow in both dialects. */
function firstDataEnd(bytes: Uint8Array): number | undefined {
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) {
    const followsNewline = at === 0 || bytes[at - 1] === CR || bytes[at - 1] === LF;
    if (followsNewline && (bytes[at + 1] ?? 0) === 0) return at + (at % 2);
  }
  return undefined;
}

/** The control header, if the length in the comments header leads to it. */
function linkedControl(bytes: Uint8Array, dataEnd: number): number | undefined {
  const at = dataEnd + readWord32(bytes, dataEnd + COMMENTS_ID.length);
  return hasMark(bytes, at, CONTROL_ID) ? at : undefined;
}

/** Whether a root follows the zeros: a whole one, or a root's op after UTF-8 lines. */
function startsTioga2(bytes: Uint8Array, dataEnd: number): boolean {
  const from = dataEnd + CONTROL_MARK_LENGTH;
  const cursor = new ByteCursor("control part", { from, to: bytes.length }, bytes);
  const ops = new OpDecoder(cursor, "tioga2", DEFAULT_LIMITS);
  if (unlessRefused(() => ops.next()) && ops.textLength !== NO_TEXT) return true;
  if (!ROOT_OPS.includes(bytes[from]) || hasMark(bytes, from + 2, COMMENTS_ID)) return false;
  return /^[^\0]*\n\0?$/.test(decodeUtf8(bytes.subarray(0, dataEnd)) ?? "");
}

export function indexOfMark(bytes: Uint8Array, mark: readonly number[], from: number): number {
  for (let at = bytes.indexOf(mark[0], from); at >= 0; at = bytes.indexOf(mark[0], at + 1)) {
    if (hasMark(bytes, at, mark)) return at;
  }
  return -1;
}
