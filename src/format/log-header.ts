// The header that stands before each segment of a log. docs/formats.md has the layout, which is fixed
// for good. Its numbers are plain big-endian ones.

import { TiogaError, type TiogaErrorCode } from "../document/error.js";
import { readBigEndian, readWord32 } from "./bytes/byte-arrays.js";
import { crc32Of } from "./bytes/checksums.js";
import { hasMark, TRAILER_LENGTH } from "./trailer.js";

/**
 * NUL, "LOG", a lone surrogate in either byte order, and each kind of line end. So it is neither
 * UTF-8 nor UTF-16, and any change of line ends shows.
 */
export const LOG_MARK: readonly number[] = [0, 0x4c, 0x4f, 0x47, 0xdc, 0xdc, 13, 10, 10, 13];
const LOG_VERSION = 1;

/** Levels below the root. Each costs every later segment a placeholder and a step of its path. */
export const MAX_LOG_DEPTH = 1000;

/** Names an earlier header. The checksum tells it from any other that has stood in the same place. */
export interface Link {
  offset: number;
  crc: number;
}

/** What a header states. In the first of a log, each link is all zeros. */
interface HeaderFields {
  closes: boolean;
  /** Of the header itself, in the log. */
  offset: number;
  /** How many segments come before it. */
  number: number;
  bodyLength: number;
  /** The checksum in the body's seal. */
  seal: number;
  /** Bytes in the data parts of the log so far, this one's included, less the placeholders' LFs. */
  dataTotal: number;
  /** The same for the control parts, whole. */
  controlTotal: number;
  previous: Link;
  /** Some earlier header, chosen so that few such jumps reach any. */
  jump: Link;
  /** The latest closing segment before this one, or the first segment if there is none. */
  props: Link;
  /** Of the first real node. With none, where the root's next child would be. */
  path: readonly number[];
}

/** A header that has been written or read, and so can be linked to. */
export interface SegmentHeader extends HeaderFields, Link {
  /** Where in the log its body starts. */
  bodyAt: number;
  /** Where in the log its body ends. */
  end: number;
}

const VERSION_AT = 10;
const FLAGS_AT = 11;
const OFFSET_AT = 12;
const DEPTH_AT = 18;
const NUMBER_AT = 20;
const BODY_LENGTH_AT = 26;
const SEAL_AT = 30;
const TOTALS_AT = 34;
const LINKS_AT = 46;
const PATH_AT = 76;
const CLOSES = 1;

const SHORT = 2;
const CHECKSUM = 4;
const LONG = 6;
const LINK = LONG + CHECKSUM;

export function headerLength(depth: number): number {
  return PATH_AT + depth * LONG + CHECKSUM;
}

export const MAX_HEADER_LENGTH = /* @__PURE__ */ headerLength(MAX_LOG_DEPTH);

/** Fills the first `headerLength` bytes. */
export function writeHeader(bytes: Uint8Array, fields: HeaderFields): SegmentHeader {
  let at = 0;
  const put = (size: number, value: number): void => {
    for (let i = size - 1; i >= 0; i--, value = Math.floor(value / 256)) bytes[at + i] = value;
    at += size;
  };
  for (const byte of LOG_MARK) put(1, byte);
  put(1, LOG_VERSION);
  put(1, fields.closes ? CLOSES : 0);
  put(LONG, fields.offset);
  put(SHORT, fields.path.length);
  put(LONG, fields.number);
  put(CHECKSUM, fields.bodyLength);
  put(CHECKSUM, fields.seal);
  put(LONG, fields.dataTotal);
  put(LONG, fields.controlTotal);
  for (const { offset, crc } of [fields.previous, fields.jump, fields.props]) {
    put(LONG, offset);
    put(CHECKSUM, crc);
  }
  for (const step of fields.path) put(LONG, step);
  const crc = crc32Of(bytes, 0, at);
  put(CHECKSUM, crc);
  const bodyAt = fields.offset + at;
  return Object.assign(fields, { crc, bodyAt, end: bodyAt + fields.bodyLength });
}

/**
 * The header at `at`, why the bytes there are none, or undefined if they end too soon to tell.
 * `position` is their place in the file, for errors. The header may state another.
 */
export function readHeader(
  bytes: Uint8Array,
  at: number,
  position: number = at,
): SegmentHeader | TiogaError | undefined {
  const available = bytes.length - at;
  if (available <= 0) return undefined;
  if (!startsLikeLog(bytes, at)) return badSegment(position, "does not start with a log's mark");
  if (available < DEPTH_AT + SHORT) return undefined;
  const version = bytes[at + VERSION_AT];
  if (version > LOG_VERSION) {
    const what = `is of version ${version}, and only ${LOG_VERSION} can be read`;
    return badSegment(position, what, "BAD_VERSION");
  }
  const depth = statedDepth(bytes, at);
  if (depth > MAX_LOG_DEPTH) return badSegment(position, "starts deeper than a log may be");
  if (available < headerLength(depth)) return undefined;
  const crcAt = at + headerLength(depth) - CHECKSUM;
  const crc = readUint32(bytes, crcAt);
  if (crc !== crc32Of(bytes, at, crcAt)) {
    return badSegment(position, "has a header that does not match its checksum", "BAD_CHECKSUM");
  }
  const header = readFields(bytes, at, depth, crc);
  const isKnown = version === LOG_VERSION && bytes[at + FLAGS_AT] <= CLOSES;
  if (isKnown && isPossible(header)) return header;
  return badSegment(position, "has a header that no log could have");
}

/** The header at `at`, if there is a whole and valid one. */
export function validHeader(bytes: Uint8Array, at: number): SegmentHeader | undefined {
  const header = readHeader(bytes, at);
  return header instanceof TiogaError ? undefined : header;
}

/** Whether the bytes from `at` are the mark, as far as they go. */
export function startsLikeLog(bytes: Uint8Array, at = 0): boolean {
  if (bytes[at] !== LOG_MARK[0]) return false;
  const available = bytes.length - at;
  return hasMark(bytes, at, available < LOG_MARK.length ? LOG_MARK.slice(0, available) : LOG_MARK);
}

/** The offset that a header at `at` states, valid or not. Every version will keep it in this place. */
export function statedOffset(bytes: Uint8Array, at: number): number {
  return readLong(bytes, at + OFFSET_AT);
}

/** The length of the path that a header at `at` states, valid or not. */
export function statedDepth(bytes: Uint8Array, at: number): number {
  return readBigEndian(bytes, at + DEPTH_AT, SHORT);
}

/** The place of each whole mark in `bytes`, in order. */
export function findMarks(bytes: Uint8Array): number[] {
  const RARE_AT = 4;
  const places: number[] = [];
  for (let at = RARE_AT; (at = bytes.indexOf(LOG_MARK[RARE_AT], at)) >= 0; at++) {
    if (hasMark(bytes, at - RARE_AT, LOG_MARK)) places.push(at - RARE_AT);
  }
  return places;
}

/** The valid headers that lie where they say, in bytes that start at the offset `base` of a log. */
export function headersIn(bytes: Uint8Array, base: number): SegmentHeader[] {
  const places = findMarks(bytes).filter((at) => statedOffset(bytes, at) === base + at);
  return places.flatMap((at) => validHeader(bytes, at) ?? []);
}

export function isLinkTo(link: Link, header: Link): boolean {
  return link.offset === header.offset && link.crc === header.crc;
}

/** The link to the segment whose file properties count, in a log that ends with `header`. */
export function propsLink(header: SegmentHeader): Link {
  const { offset, crc } = header.closes || header.number === 0 ? header : header.props;
  return { offset, crc };
}

/** Whether `header` is the very one that was written after `before`, or first if that is none. */
export function follows(header: SegmentHeader, before: SegmentHeader | undefined): boolean {
  if (!before) return header.number === 0;
  return (
    header.offset === before.end &&
    header.number === before.number + 1 &&
    isLinkTo(header.previous, before) &&
    isLinkTo(header.props, propsLink(before))
  );
}

export function badSegment(
  offset: number,
  what: string,
  code: TiogaErrorCode = "BAD_HEADER",
): TiogaError {
  return new TiogaError(code, `The segment at byte ${offset} ${what}`, { offset });
}

/** A log may have a header for every node, so this reads each field straight from its place. */
function readFields(bytes: Uint8Array, at: number, depth: number, crc: number): SegmentHeader {
  const offset = readLong(bytes, at + OFFSET_AT);
  const bodyAt = offset + headerLength(depth);
  const bodyLength = readUint32(bytes, at + BODY_LENGTH_AT);
  const path = new Array<number>(depth);
  for (let level = 0; level < depth; level++) {
    path[level] = readLong(bytes, at + PATH_AT + level * LONG);
  }
  return {
    closes: bytes[at + FLAGS_AT] === CLOSES,
    offset,
    number: readLong(bytes, at + NUMBER_AT),
    bodyLength,
    seal: readUint32(bytes, at + SEAL_AT),
    dataTotal: readLong(bytes, at + TOTALS_AT),
    controlTotal: readLong(bytes, at + TOTALS_AT + LONG),
    previous: readLink(bytes, at + LINKS_AT),
    jump: readLink(bytes, at + LINKS_AT + LINK),
    props: readLink(bytes, at + LINKS_AT + 2 * LINK),
    path,
    crc,
    bodyAt,
    end: bodyAt + bodyLength,
  };
}

function readLink(bytes: Uint8Array, at: number): Link {
  return { offset: readLong(bytes, at), crc: readUint32(bytes, at + LONG) };
}

/** A product would make V8 box the number, in each field of each header. */
function readLong(bytes: Uint8Array, at: number): number {
  const high = (bytes[at] << 8) | bytes[at + 1];
  const low = readUint32(bytes, at + SHORT);
  return high === 0 ? low : high * 2 ** 32 + low;
}

function readUint32(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
}

/** The first header alone holds the root. Links lead backward, so that following them ends. */
function isPossible({ offset, number, path, previous, jump, props }: HeaderFields): boolean {
  const furthest = Math.max(previous.offset, jump.offset, props.offset);
  if (offset === 0) return number === 0 && path.length === 0 && furthest === 0;
  return number > 0 && path.length > 0 && furthest === previous.offset && furthest < offset;
}

/** The checksum in the seal of a segment's body, which covers the checksums of all the rest. */
export function sealOf(body: Uint8Array): number {
  return readWord32(body, body.length - TRAILER_LENGTH - 4);
}
