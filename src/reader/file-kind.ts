// What kind of file some bytes are, as far as their two ends tell.

import { startsLikeLog } from "../format/log-header.js";
import { hasMark, readTrailer, TRAILER_LENGTH, type Trailer } from "../format/trailer.js";
import { readRange, type ByteSource } from "./sources.js";

/**
 * `"tioga"` is a file of either dialect. A `"log"` may be cut anywhere, even in its mark. `"other"`
 * is text, a damaged file, or anything else.
 */
export type FileKind = "tioga" | "log" | "gzip" | "other";

const GZIP_MARK = [0x1f, 0x8b, 0x08];

/** Enough of a file's start to hold any mark. */
export const MARK_BYTES = 16;

/** A trailer that spans the file outranks any mark, since a classic file may start with anything. */
export function kindOfFile(bytes: Uint8Array): FileKind {
  return trailerOf(bytes)?.fileLength === bytes.length ? "tioga" : kindOfStart(bytes);
}

/** The same in one small read, or two when there is no trailer. */
export async function kindOfSource(source: ByteSource): Promise<FileKind> {
  const { size } = source;
  const ending = await readRange(source, { from: Math.max(size - TRAILER_LENGTH, 0), to: size });
  if (trailerOf(ending)?.fileLength === size) return "tioga";
  return kindOfStart(await readRange(source, { from: 0, to: Math.min(MARK_BYTES, size) }));
}

/** For a stream, whose end is yet to come and may overrule this. */
export function kindOfStart(start: Uint8Array): Exclude<FileKind, "tioga"> {
  if (startsLikeLog(start)) return "log";
  return hasMark(start, 0, GZIP_MARK) ? "gzip" : "other";
}

/** Whether the readers take a file of this kind for a document as it stands. */
export function holdsDocument(kind: FileKind): boolean {
  return kind === "tioga" || kind === "log";
}

/** The trailer that the bytes end with, whether or not its lengths are right. */
export function trailerOf(bytes: Uint8Array): Trailer | undefined {
  return readTrailer(bytes, bytes.length - TRAILER_LENGTH);
}
