// A cursor: a place between two nodes of a log, which a program can store as a string.

import { quote, TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { findMarks, validHeader, type Link } from "../../format/log-header.js";
import { skipSegment } from "../reading/log-reader.js";
import { checkSegment } from "../reading/segment.js";

/**
 * Just after the first `given` nodes of a segment. A header's checksum covers those of all before
 * it, so the link holds in no other log.
 */
export interface Position extends Link {
  given: number;
}

// Programs store these strings, so the forms stay. The checksum is last, so that a cut one shows.
const START = "start";
const POSITION = /^n(\d{1,15})-(\d{1,15})-([\da-f]{8})$/;

/** No position means the place before the root. */
export function formatCursor(position: Position | undefined): string {
  if (!position) return START;
  return `n${position.given}-${position.offset}-${position.crc.toString(16).padStart(8, "0")}`;
}

export function parseCursor(text: string = START): Position | undefined {
  // A cursor that was kept in a file may have gained a line end.
  const trimmed = String(text).trim();
  if (trimmed === START) return undefined;
  const [, given, offset, crc] = POSITION.exec(trimmed) ?? [];
  if (crc) return { given: Number(given), offset: Number(offset), crc: parseInt(crc, 16) };
  const message = `after is ${quote(text)}; it must be "end", or the cursor of an earlier followNodes`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

/**
 * The position `count` nodes before the end of a log's valid segments. It is synchronous, so that
 * "now" means the time of a call. Any damage that it passes is met again on reading forward.
 */
export function positionFromEnd(
  log: { size: number; read(from: number, to: number): Uint8Array },
  count: number,
  maxBytes: number,
): Position | undefined {
  for (let to = log.size, span = 2 * PAGE_SIZE, from = to; from > 0;) {
    from = Math.max(to - span, 0);
    const bytes = log.read(from, to);
    for (const at of findMarks(bytes).reverse()) {
      const header = validHeader(bytes, at);
      if (header?.offset !== from + at) continue;
      const segment = checkSegment(header, bytes.subarray(header.bodyAt - from, header.end - from));
      if (segment instanceof TiogaError) continue;
      count -= skipSegment(segment).passed;
      if (count <= 0) return { offset: header.offset, crc: header.crc, given: Math.abs(count) };
      to = header.offset;
    }
    if (to - from < span) continue;
    if (span > maxBytes) throw limitExceeded("maxBytes", maxBytes, from);
    span *= 2;
  }
  return undefined;
}
