import { ByteBuffer } from "../../format/bytes/byte-buffer.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { hasMark, readTrailer, TRAILER_ID, TRAILER_LENGTH } from "../../format/trailer.js";
import { bodyStart, findStems } from "./log-marks.js";

/** The file that each would-be trailer in `bytes` tells of, last first. A segment is no file. */
export function* statedFiles(bytes: Uint8Array): Generator<Range, void, undefined> {
  const firstNul = bytes.indexOf(0);
  const bodies = new Set(findStems(bytes).map((at) => bodyStart(bytes, at)));
  let at = bytes.length;
  while (at > 0 && (at = bytes.lastIndexOf(TRAILER_ID, at - 1)) >= 0) {
    const length = readTrailer(bytes, at)?.fileLength ?? 0;
    const to = at + TRAILER_LENGTH;
    if (length < TRAILER_LENGTH || length > to) continue;
    const from = to - length;
    // Real documents keep whole files, such as a picture's captions, in their properties.
    const isValue = firstNul < from && followsItsLength(bytes, from, length);
    if (!isValue && !bodies.has(from)) yield { from, to };
  }
}

/** As a node's property, a character's property or a picture's text has it. */
export function followsItsLength(bytes: Uint8Array, from: number, length: number): boolean {
  const spellings = [new ByteBuffer(), new ByteBuffer(), new ByteBuffer()];
  spellings[0].varint(length);
  spellings[1].propint(length);
  spellings[2].utf8(` ${length} `);
  return spellings.some((spelling) => hasMark(bytes, from - spelling.length, [...spelling.take()]));
}
