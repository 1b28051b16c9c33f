// The changes that transfers and editors make to a whole file, and the search for the changes and
// the junk whose undoing gives the file back.

import { TiogaError, unlessRefused, type TiogaErrorCode } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { Range } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { validHeader } from "../format/log-header.js";
import { hasMark, readTrailer, TRAILER_ID, TRAILER_LENGTH } from "../format/trailer.js";
import { containerOf } from "../reader/container.js";
import { decodeText } from "../reader/plain-text.js";
import { isValid } from "./node-scan.js";

/** Damage to a whole file, and the bytes with that damage undone. */
export interface Repair {
  /** Outermost first. */
  damage: TiogaError[];
  bytes: Uint8Array;
  /** `bytes` with whatever came before and after them. */
  whole: Uint8Array;
  /** Lengths and checksums show that the right changes were undone. */
  proven: boolean;
}

interface Change {
  code: TiogaErrorCode;
  message: string;
  /** The bytes as they would have been, or undefined when the change can't have happened. */
  undo: (bytes: Uint8Array) => Uint8Array | undefined;
}

const CHANGES: readonly Change[] = [
  {
    code: "RESAVED_AS_UTF8",
    message: "The file was read as Latin-1 or windows-1252 text and saved as UTF-8",
    undo: fromUtf8,
  },
  {
    code: "LINE_ENDS_CONVERTED",
    message: "Each LF in the file was changed to CRLF, as by a transfer in text mode",
    undo: (bytes) => replaceCrlf(bytes, LF),
  },
  {
    code: "LINE_ENDS_CONVERTED",
    message: "Each CR in the file was changed to CRLF, as by a transfer in text mode",
    undo: (bytes) => replaceCrlf(bytes, CR),
  },
  {
    code: "BYTES_SWAPPED",
    message: "The file's bytes are swapped in pairs, as by a machine of the other byte order",
    undo: swapPairs,
  },
];

/** Each combination costs a pass over the file, so a large one is tried for single changes only. */
const MAX_BYTES_FOR_COMBINATIONS = 16 * 1024 * 1024;
/** Bounds the work on bytes that are full of would-be trailers, in passes over them. */
const MAX_PASSES = 8;

/** Undefined unless some undoing gives a log, or a file that ends with its own trailer. */
export function findRepair(damaged: Uint8Array, limits: Required<Limits>): Repair | undefined {
  const most = damaged.length > MAX_BYTES_FOR_COMBINATIONS ? 1 : 3;
  let unproven: Repair | undefined;
  let afterJunk: Repair | undefined;
  const undoings = [{ changes: Array<Change>(), bytes: damaged }];
  for (const { changes, bytes: whole } of undoings) {
    const isLog = validHeader(whole, 0) !== undefined;
    const files = isLog ? [{ from: 0, to: whole.length }] : findFiles(whole, limits);
    const range = files.at(-1);
    if (range) {
      const bytes = whole.subarray(range.from, range.to);
      const byNewlines = changes.some(({ code }) => code === "LINE_ENDS_CONVERTED");
      const firstChanged = changes.length && whole.findIndex((byte, at) => byte !== damaged[at]);
      const offset = Math.max(firstChanged, 0);
      const damage = changes.map(({ code, message }) => new TiogaError(code, message, { offset }));
      damage.push(...nameJunk(whole, range, files.length > 1));
      const repair = { damage, bytes, whole, proven: isLog || isValid(bytes, limits, byNewlines) };
      if (range.from === 0 && repair.proven) return repair;
      if (range.from === 0) unproven ??= repair;
      else afterJunk ??= repair;
    }
    for (const change of changes.length < most ? CHANGES : []) {
      const bytes = changes.every(({ code }) => code !== change.code) && change.undo(whole);
      if (bytes) undoings.push({ changes: [...changes, change], bytes });
    }
  }
  return unproven ?? afterJunk;
}

/**
 * The files that the trailers in the bytes tell of, last first. Bytes that are added to a file's
 * data also make it seem to start late, so one that does not start the bytes must be valid.
 */
export function findFiles(bytes: Uint8Array, limits: Required<Limits>): Range[] {
  const files: Range[] = [];
  const firstNul = bytes.indexOf(0);
  let allowance = MAX_PASSES * bytes.length;
  for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(TRAILER_ID, at - 1)) >= 0;) {
    const length = readTrailer(bytes, at)?.fileLength ?? 0;
    const to = at + TRAILER_LENGTH;
    const from = to - length;
    if (length < TRAILER_LENGTH || from < 0 || allowance < 0) continue;
    // A file that lies in another is the value of some property.
    if (to > (files.at(-1)?.from ?? Infinity)) continue;
    if (from > firstNul && isQuoted(bytes, from, length)) continue;
    const file = bytes.subarray(from, to);
    if (!unlessRefused(() => containerOf(file))) continue;
    allowance -= length;
    if (from === 0 || isValid(file, limits, true)) files.push({ from, to });
  }
  return files;
}

/**
 * Real documents keep whole files, such as a picture's captions, in their properties. Such a file
 * follows its length, spelled as in a node's property, a character's property or a picture.
 */
function isQuoted(bytes: Uint8Array, from: number, length: number): boolean {
  const spellings = [new ByteBuffer(), new ByteBuffer(), new ByteBuffer()];
  spellings[0].varint(length);
  spellings[1].propint(length);
  spellings[2].utf8(` ${length} `);
  return spellings.some((spelling) => hasMark(bytes, from - spelling.length, [...spelling.take()]));
}

function* nameJunk(
  bytes: Uint8Array,
  { from, to }: Range,
  hasMore: boolean,
): Generator<TiogaError> {
  const name = (junk: Uint8Array): string =>
    `${junk.length} ${junk.some(Boolean) ? "other bytes" : "bytes of NUL padding"}`;
  if (from > 0) {
    const message = `The Tioga file starts after ${name(bytes.subarray(0, from))}`;
    yield new TiogaError("LEADING_JUNK", message, { offset: 0 });
  }
  if (to < bytes.length) {
    const message = `The Tioga file is followed by ${name(bytes.subarray(to))}${hasMore ? ", which hold another document" : ""}`;
    yield new TiogaError("TRAILING_JUNK", message, { offset: to });
  }
}

function fromUtf8(bytes: Uint8Array): Uint8Array | undefined {
  const text = decodeUtf8(bytes)?.replace(/^\ufeff/, "");
  if (text === undefined || text.length === bytes.length) return undefined;
  const windows1252 = decodeText(Uint8Array.from(Array(256).keys()), "windows-1252");
  const original = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const byte = code > 0xff ? windows1252.indexOf(text[at]) : code;
    if (byte < 0) return undefined;
    original[at] = byte;
  }
  return original;
}

/** Undefined when there is no CRLF, or a lone `newline` shows that those were not converted. */
export function replaceCrlf(bytes: Uint8Array, newline: number): Uint8Array | undefined {
  const original = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isCrlf = bytes[at] === CR && bytes[at + 1] === LF;
    if (!isCrlf && bytes[at] === newline) return undefined;
    original[length++] = isCrlf ? newline : bytes[at];
    if (isCrlf) at++;
  }
  return length < bytes.length ? original.subarray(0, length) : undefined;
}

/** A last odd byte stays where it is, as with `dd conv=swab`. */
function swapPairs(bytes: Uint8Array): Uint8Array {
  const original = bytes.slice();
  for (let at = 1; at < bytes.length; at += 2) {
    original[at] = bytes[at - 1];
    original[at - 1] = bytes[at];
  }
  return original;
}
