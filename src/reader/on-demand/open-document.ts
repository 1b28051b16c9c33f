import { checkInteger } from "../../document/arguments.js";
import { TiogaError } from "../../document/error.js";
import {
  limitExceeded,
  resolveLimits,
  STREAMING_LIMITS,
  type Limits,
} from "../../document/limits.js";
import { checkSignal } from "../../document/streaming/signals.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { hasTrailer, TRAILER_LENGTH } from "../../format/trailer.js";
import type { ByteSource } from "../byte-source.js";
import { readContainer, type Container } from "../container.js";
import { tooLongForText } from "../no-trailer.js";
import type { DocumentFile } from "./document-file.js";
import { PagedFile } from "./paged-file.js";
import { blameLineEnds } from "./paged-line-ends.js";
import { plainFile } from "./plain-file.js";
import { readDocument, type ReadOptions } from "../read-document.js";
import { abortable, readRange, toSource, type DocumentInput } from "../sources.js";

/** Options of {@link openDocument}. */
export interface OpenOptions extends ReadOptions {
  /** Recent pages of 64 KiB to keep, at the least; up to twice as many are. Default 16. */
  cachePages?: number;
  /** Closes the source. The opening, and every read after it, then rejects with its reason. */
  signal?: AbortSignal;
}

/**
 * Opens a file of any size by reading its trailer and symbol table. The rest is read, and
 * verified, on demand. The document owns the source, and closes it also when opening fails.
 */
export async function openDocument(
  input: DocumentInput,
  options: OpenOptions = {},
): Promise<DocumentFile> {
  let source = toSource(input);
  try {
    const limits = resolveLimits(options, STREAMING_LIMITS);
    const { maxBytes, maxValueBytes } = limits;
    const signal = checkSignal(options.signal);
    if (signal) source = abortable(source, signal);
    signal?.throwIfAborted();
    const cachePages = checkInteger("cachePages", options.cachePages ?? 16, 1);
    const size = checkInteger("The source's size", source.size, 0);
    if (size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    if (!(await endsWithTrailer(source))) {
      if (size > maxValueBytes) throw tooLongForText(await readEnding(source), size, maxValueBytes);
      const bytes = await readRange(source, { from: 0, to: size });
      const { root } = readDocument(bytes, options);
      await source.close?.();
      return plainFile(bytes, root, signal);
    }
    return new PagedFile(source, await fetchContainer(source, limits), options, cachePages, signal);
  } catch (error) {
    await source.close?.();
    throw error;
  }
}

async function fetchContainer(source: ByteSource, limits: Required<Limits>): Promise<Container> {
  try {
    const reader = readContainer(source.size);
    let step = reader.next();
    while (!step.done) step = reader.next(await readRange(source, step.value));
    return step.value;
  } catch (error) {
    if (error instanceof TiogaError) await blameLineEnds(error, source, limits);
    throw error;
  }
}

export async function endsWithTrailer(source: ByteSource): Promise<boolean> {
  const { size } = source;
  if (size < TRAILER_LENGTH) return false;
  return hasTrailer(await readRange(source, { from: size - TRAILER_LENGTH, to: size }), size);
}

/** The last page, which shows whether a file with no trailer may be text. */
export function readEnding(source: ByteSource): Promise<Uint8Array> {
  return readRange(source, { from: Math.max(source.size - PAGE_SIZE, 0), to: source.size });
}
