// A file name is bytes, and in old archives often not UTF-8. Node would read each stray byte as
// U+FFFD, which names no file. We hold it as the lone surrogate U+DC00 + byte, as Python does.

import { isUtf8 } from "node:buffer";

const STRAY_BASE = 0xdc00;
const STRAY_BYTE = /([\udc80-\udcff])/u;
const LONGEST_CHARACTER = 4;

/** A name or path from the system as a string, which `systemPath` turns back into these bytes. */
export function nameFromBytes(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  let name = "";
  for (let at = 0; at < buffer.length;) {
    const length = characterLength(buffer, at);
    if (length === undefined) name += String.fromCharCode(STRAY_BASE + buffer[at++]);
    else name += buffer.toString("utf8", at, (at += length));
  }
  return name;
}

/** What to hand to `node:fs` for a path that may hold a result of `nameFromBytes`. */
export function systemPath(path: string): string | Buffer {
  // Windows names are UTF-16, where a lone surrogate stands for itself.
  if (process.platform === "win32" || !STRAY_BYTE.test(path)) return path;
  const pieces = path
    .split(STRAY_BYTE)
    .map((piece, index) =>
      index % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - STRAY_BASE),
    );
  return Buffer.concat(pieces);
}

/** Undefined when no UTF-8 character starts at `at`. */
function characterLength(bytes: Uint8Array, at: number): number | undefined {
  for (let length = 1; length <= LONGEST_CHARACTER; length++) {
    if (isUtf8(bytes.subarray(at, at + length))) return length;
  }
  return undefined;
}
