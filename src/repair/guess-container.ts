// Finds the parts of a file whose trailer or headers are missing or wrong.

import { DEFAULT_LIMITS } from "../document/limits.js";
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
import type { Container } from "../reader/container.js";
import { trailerOf } from "../reader/file-kind.js";
import { NO_TEXT, OpDecoder } from "../reader/op-decoder.js";
import { attempt } from "./node-scan.js";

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

/** Undefined when nothing in the bytes looks like a Tioga file. */
export function guessContainer(bytes: Uint8Array): Container | undefined {
  const trailer = trailerOf(bytes);
  const end = bytes.length - (trailer ? TRAILER_LENGTH : 0);
  const statedEnd =
    trailer?.fileLength === bytes.length && trailer.dataLength <= end
      ? trailer.dataLength
      : undefined;
  const dataEnds = [statedEnd, firstDataEnd(bytes)].filter((at) => at !== undefined);

  const tioga2At = dataEnds.find((at) => startsWithNode(bytes, at + CONTROL_MARK_LENGTH));
  if (tioga2At !== undefined && trailer?.dialect !== "classic") {
    return tioga2Container(tioga2At, end);
  }
  const linked = linkedHeaders(bytes);
  if (linked) return classic(linked.commentsAt, linked.controlAt, end);

  const dataEnd = dataEnds.at(0);
  if (dataEnd === undefined) return trailer && classic(end, end, end);
  if (trailer?.dialect === "tioga2") return tioga2Container(dataEnd, end);
  const controlAt = indexOfMark(bytes, CONTROL_ID, dataEnd);
  if (trailer || looksCutShort(bytes, dataEnd)) {
    return classic(dataEnd, controlAt < 0 ? end : controlAt, end);
  }
  const rootAt = rootAfterText(bytes);
  return rootAt === undefined ? undefined : tioga2Container(rootAt - CONTROL_MARK_LENGTH, end);
}

/** For a file known to be Tioga whose marks are gone: the text around its first zeros, no ops. */
export function textOnlyContainer(bytes: Uint8Array): Container {
  const zeroFrom = (from: number): number => (bytes.indexOf(0, from) + 1 || bytes.length + 1) - 1;
  const dataEnd = zeroFrom(0);
  // A header's length may have grown by a few bytes, but it ends with zeros.
  const commentsAt = Math.max(bytes.lastIndexOf(0, dataEnd + 2 * HEADER_LENGTH) + 1, dataEnd);
  return {
    ...classic(dataEnd, bytes.length, bytes.length),
    comments: { from: commentsAt, to: zeroFrom(commentsAt) },
  };
}

/** For the body of a log's segment, which is always tioga2. */
export function guessBodyContainer(bytes: Uint8Array): Container {
  const trailer = trailerOf(bytes);
  // Counted from the end, the length of the data holds even when its front is lost.
  const stated = trailer ? bytes.length - trailer.fileLength + trailer.dataLength : NaN;
  const end = trailer ? bytes.length - TRAILER_LENGTH : bytes.findLastIndex(Boolean) + 1;
  const isRight = stated < 0 || (bytes[stated] === 0 && bytes[stated + 1] === 0);
  const dataEnd = isRight ? Math.max(stated, 0) : Math.min(firstDataEnd(bytes) ?? end, end);
  return tioga2Container(dataEnd, end);
}

function tioga2Container(dataEnd: number, end: number): Container {
  const controlAt = Math.min(dataEnd + CONTROL_MARK_LENGTH, end);
  return {
    dialect: "tioga2",
    data: { from: 0, to: dataEnd },
    comments: { from: controlAt, to: controlAt },
    control: { from: controlAt, to: end },
  };
}

function classic(commentsAt: number, controlAt: number, end: number): Container {
  return {
    dialect: "classic",
    data: { from: 0, to: commentsAt },
    comments: { from: Math.min(commentsAt + HEADER_LENGTH, controlAt), to: controlAt },
    control: { from: Math.min(controlAt + HEADER_LENGTH, end), to: end },
  };
}

/** The data ends with a newline and perhaps a pad, and zeros follow in both dialects. */
function firstDataEnd(bytes: Uint8Array): number | undefined {
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) {
    const followsNewline = at === 0 || bytes[at - 1] === CR || bytes[at - 1] === LF;
    if (followsNewline && (bytes[at + 1] ?? 0) === 0) return at + (at % 2);
  }
  return undefined;
}

/** A comments header whose length leads to a control header. */
function linkedHeaders(bytes: Uint8Array): { commentsAt: number; controlAt: number } | undefined {
  if (indexOfMark(bytes, CONTROL_ID, 0) < 0) return undefined;
  for (let at = -1; (at = indexOfMark(bytes, COMMENTS_ID, at + 1)) >= 0;) {
    const controlAt = at + readWord32(bytes, at + COMMENTS_ID.length);
    const isLinked = controlAt >= at + HEADER_LENGTH && hasMark(bytes, controlAt, CONTROL_ID);
    if (isLinked && [0, CR, LF].includes(bytes[controlAt - 1])) {
      return { commentsAt: at, controlAt };
    }
  }
  return undefined;
}

function startsWithNode(bytes: Uint8Array, from: number): boolean {
  const cursor = new ByteCursor("control part", { from, to: bytes.length }, bytes);
  const ops = new OpDecoder(cursor, "tioga2", DEFAULT_LIMITS);
  return attempt(() => ops.next()) === true && ops.textLength !== NO_TEXT;
}

/** For a root that is cut or out of place: UTF-8 lines, two or three zeros, then a root's op. */
function rootAfterText(bytes: Uint8Array): number | undefined {
  const zerosAt = bytes.indexOf(0);
  if (bytes[zerosAt - 1] !== LF || bytes[zerosAt + 1] !== 0) return undefined;
  const at = zerosAt + CONTROL_MARK_LENGTH + (bytes[zerosAt + 2] === 0 ? 1 : 0);
  const isText = decodeUtf8(bytes.subarray(0, zerosAt)) !== undefined;
  return isText && ROOT_OPS.includes(bytes[at]) ? at : undefined;
}

/** Text, then zeros, then no more than a header and the start of the comments or of the root. */
function looksCutShort(bytes: Uint8Array, dataEnd: number): boolean {
  const body = bytes.subarray(dataEnd + HEADER_LENGTH, -2);
  const header = bytes.subarray(dataEnd, dataEnd + HEADER_LENGTH);
  const isPadding = header.length === HEADER_LENGTH && header.every((byte) => byte === 0);
  const isUtf16 = header.length < 2 && bytes.indexOf(0) < dataEnd - 1;
  return !isPadding && !isUtf16 && !body.includes(0) && (dataEnd > 0 || body.length > 0);
}

export function indexOfMark(bytes: Uint8Array, mark: readonly number[], from: number): number {
  for (let at = bytes.indexOf(mark[0], from); at >= 0; at = bytes.indexOf(mark[0], at + 1)) {
    if (hasMark(bytes, at, mark)) return at;
  }
  return -1;
}
