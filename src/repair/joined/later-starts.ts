// A file that is cut has no trailer to say where it ends. The file after it shows where it starts:
// its ops tell how long its texts are, and those lie just before them.

import type { Dialect } from "../../document/node.js";
import { CR, LF, readWord32 } from "../../format/bytes/byte-arrays.js";
import { valueEnd } from "../../format/message-pack.js";
import {
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  hasMark,
  HEADER_LENGTH,
  readTrailer,
  SEAL_MARK,
  TRAILER_LENGTH,
  VERSION,
  VERSION_LENGTH,
} from "../../format/trailer.js";
import { linkedControl, ROOT_OPS } from "../damage/guess-container.js";
import { findStems } from "../damage/log-marks.js";
import { followsItsLength } from "../damage/stated-files.js";
import { followOps, restOfValue, type FollowedOps } from "./follow-ops.js";
import { startOfText } from "./stray-text.js";

/** Bounds the work on bytes that are full of would-be marks. */
const MAX_MARKS_TRIED = 5000;
/** A trailer that states more is the front of one, filled up by whatever came next. */
const MAX_LOST_BYTES = 1024 * 1024;
/** This many texts in a row don't end with a newline by chance. */
const TEXTS_COMPARED = 8;

/** The marks that follow a file's text, and the ops that they lead to. */
interface Marks extends FollowedOps {
  dialect: Dialect;
  /** Without any pad. */
  textEnd: number;
  opsAt: number;
}

/** Where other files and texts start in bytes that hold no whole file, in order. */
export function laterStarts(bytes: Uint8Array): number[] {
  const ending = readTrailer(bytes, bytes.length - TRAILER_LENGTH);
  const trailer = ending && ending.fileLength < bytes.length + MAX_LOST_BYTES ? ending : undefined;
  if (trailer && trailer.fileLength >= bytes.length) return [];
  const starts = [0];
  let last: Marks | undefined;
  const addText = (to: number): void => {
    const from = last && startOfTextAfter(bytes.subarray(0, to), last);
    if (from) starts.push(from);
  };
  // A log's mark in here is quoted, and so is all that follows it.
  const [limit = bytes.length] = findStems(bytes).filter((at) => at > 0);
  for (const marks of findFileMarks(bytes.subarray(0, limit))) {
    const start = startOfData(bytes, marks, last?.opsAt ?? 0) ?? (last && guessStart(bytes, marks));
    if (start && last && isQuoted(bytes, starts.at(-1)!, start, marks)) continue;
    if (start) {
      addText(start);
      starts.push(start);
    }
    last = marks;
  }
  if (!trailer && limit === bytes.length) addText(limit);
  // The last file may have its trailer, and marks that are too damaged to find.
  const stated = bytes.length - (trailer?.fileLength ?? 0);
  if (trailer && last && last.opsAt <= stated && bytes[stated + trailer.dataLength] === 0) {
    starts.push(stated);
  }
  return starts.slice(1);
}

function* findFileMarks(bytes: Uint8Array): Generator<Marks> {
  let tried = 0;
  for (let at = -1; tried < MAX_MARKS_TRIED && (at = bytes.indexOf(0, at + 1)) >= 0;) {
    if (bytes[at + 1] !== 0) continue;
    const textEnd = bytes[at - 1] === 0 && isNewline(bytes[at - 2]) ? at - 1 : at;
    const controlAt = linkedControl(bytes, at);
    if (controlAt === undefined && !ROOT_OPS.includes(bytes[at + CONTROL_MARK_LENGTH])) continue;
    const dialect = controlAt === undefined ? "tioga2" : "classic";
    const opsAt = controlAt === undefined ? at + CONTROL_MARK_LENGTH : controlAt + HEADER_LENGTH;
    const ops = followOps(bytes, opsAt, dialect);
    const hasVersion = ops.complete && readWord32(bytes, ops.end) === VERSION;
    if (dialect === "classic" || hasVersion || (ops.nodes > 0 && bytes[textEnd - 1] === LF)) {
      yield { ...ops, dialect, opsAt, textEnd: ops.complete && !ops.lengths.length ? at : textEnd };
      at = Math.max(at, opsAt - 1);
    }
    tried++;
  }
}

/** The first place from which the lengths of the texts lead from newline to newline. */
function startOfData(bytes: Uint8Array, marks: Marks, floor: number): number | undefined {
  const { textEnd, complete } = marks;
  // The last length before a cut may be a letter of the next file.
  const lengths = complete ? marks.lengths : marks.lengths.slice(0, -1);
  const latest = lengths.reduce((at, length) => at - length - 1, textEnd);
  const compared = lengths.slice(0, TEXTS_COMPARED);
  const fits = (at: number): boolean =>
    compared.every((length) => isNewline(bytes[(at += length + 1) - 1]));
  if (complete) return latest >= floor && fits(latest) ? latest : undefined;
  if (compared.every((length) => length === 0)) return undefined;
  const earliest = Math.max(floor, bytes.subarray(0, textEnd).lastIndexOf(0) + 1);
  for (let at = earliest; at <= latest; at++) if (fits(at)) return at;
  return undefined;
}

/** For a file whose ops tell too little, or are wrong. */
function guessStart(bytes: Uint8Array, { textEnd }: Marks): number {
  const from = bytes.subarray(0, textEnd).lastIndexOf(0) + 1;
  return from + (startOfText(bytes.subarray(from, textEnd)) ?? 0);
}

/** Real documents keep whole files in their properties. The one before starts at `outer`. */
function isQuoted(bytes: Uint8Array, outer: number, start: number, marks: Marks): boolean {
  const { dialect, opsAt, end } = marks;
  if (start <= outer) return true;
  if (dialect === "tioga2") {
    const length = restOfValue(bytes.subarray(outer, start));
    return length >= end - start && followsItsLength(bytes, start, length);
  }
  const controlAt = opsAt - HEADER_LENGTH;
  const fileEnd = controlAt + readWord32(bytes, controlAt + CONTROL_ID.length);
  return fileEnd > end && followsItsLength(bytes, start, fileEnd - start);
}

/** Of plain text, or of a file that is cut before its ops, behind what is left of another. */
function startOfTextAfter(bytes: Uint8Array, before: Marks): number | undefined {
  const { complete, dialect, end } = before;
  if (!complete && followOps(bytes, before.opsAt, dialect).wanted) return undefined;
  const from = complete && dialect === "tioga2" ? afterFileProps(bytes, end) : end;
  const start = startOfText(bytes.subarray(from));
  return start === undefined ? undefined : from + start;
}

/** As far as the MessagePack after the version is sure to go. */
function afterFileProps(bytes: Uint8Array, versionAt: number): number {
  if (readWord32(bytes, versionAt) !== VERSION) return versionAt;
  const after = (at: number): number => at + valueEnd(bytes.subarray(at));
  try {
    const symbolsAt = after(versionAt + VERSION_LENGTH);
    const sealAt = after(after(symbolsAt));
    const end = after(sealAt);
    return hasMark(bytes, sealAt, SEAL_MARK) ? end : symbolsAt;
  } catch {
    return bytes.length;
  }
}

function isNewline(byte: number): boolean {
  return byte === CR || byte === LF;
}
