import { checkInteger, TiogaError } from "../../document/error.js";
import { limitExceeded, resolveLimits, STREAMING_LIMITS } from "../../document/limits.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { hasTrailer, TRAILER_LENGTH } from "../../format/trailer.js";
import type { ByteSource } from "../byte-source.js";
import { readContainer } from "../container.js";
import type { DocumentFile } from "./document-file.js";
import { PagedFile } from "./paged-file.js";
import { plainFile } from "./plain-file.js";
import { readDocument, type ReadOptions } from "../read-document.js";
import { readRange, toSource, type DocumentInput } from "../sources.js";

/** Options of {@link openDocument}. */
export interface OpenOptions extends ReadOptions {
  /** Recent pages of 64 KiB to keep, at the least; up to twice as many are. Default 16. */
  cachePages?: number;
}

/**
 * Opens a file of any size by reading its trailer and symbol table. The rest is read, and
 * verified, on demand. The document owns the source, and closes it also when opening fails.
 */
export async function openDocument(
  input: DocumentInput,
  options: OpenOptions = {},
): Promise<DocumentFile> {
  const source = toSource(input);
  try {
    const { maxBytes, maxValueBytes } = resolveLimits(options, STREAMING_LIMITS);
    const cachePages = checkInteger("cachePages", options.cachePages ?? 16, 1);
    const size = checkInteger("The source's size", source.size, 0);
    if (size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    if (!(await endsWithTrailer(source))) {
      if (size > maxValueBytes) throw await tooLongForText(source, maxValueBytes);
      const bytes = await readRange(source, { from: 0, to: size });
      const { root } = readDocument(bytes, options);
      await source.close?.();
      return plainFile(bytes, root);
    }
    const reader = readContainer(size);
    let step = reader.next();
    while (!step.done) step = reader.next(await readRange(source, step.value));
    return new PagedFile(source, step.value, options, cachePages);
  } catch (error) {
    await source.close?.();
    throw error;
  }
}

export async function endsWithTrailer(source: ByteSource): Promise<boolean> {
  const { size } = source;
  if (size < TRAILER_LENGTH) return false;
  return hasTrailer(await readRange(source, { from: size - TRAILER_LENGTH, to: size }), size);
}

async function tooLongForText(source: ByteSource, maxValueBytes: number): Promise<TiogaError> {
  const { size } = source;
  const ending = await readRange(source, { from: Math.max(size - PAGE_SIZE, 0), to: size });
  if (ending.every((byte) => byte > 8)) {
    return limitExceeded("maxValueBytes", maxValueBytes, maxValueBytes);
  }
  const message = "The file is not text and has no trailer: it is cut short, or not a Tioga file";
  return new TiogaError("TRUNCATED", message, { offset: size });
}
