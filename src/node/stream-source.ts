// A stream gathered into a source, so that it can be read in any order.

import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
import { ChunkSource } from "../log/reading/chunk-source.js";
import { guarded, toSource, type ByteSource } from "../reader/sources.js";
import { sourceOf } from "./file-source.js";
import { temporaryFile, type TemporaryFile } from "./temporary-file.js";

/** How {@link streamSource} gathers its stream. */
export interface StreamSourceOptions {
  /** The most bytes to accept. Default 4 GiB less one, the longest that a Tioga file can be. */
  maxBytes?: number | undefined;
}

/** A stream stays in memory up to this many bytes, and then goes to a temporary file. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;

/**
 * Reads a stream to its end, such as standard input, a gunzip or the body of a fetch, so that it
 * can be read in any order. A long one is kept in a file in the system's temporary folder, which
 * is gone at `close` or when the process ends. A stream that fails makes this reject.
 */
export async function streamSource(
  chunks: AsyncIterable<Uint8Array>,
  options: StreamSourceOptions = {},
): Promise<Required<ByteSource>> {
  checkOptions(options);
  const { maxBytes } = resolveLimits({ maxBytes: options.maxBytes ?? MAX_FILE_LENGTH });
  const source = new ChunkSource(chunks);
  const held = new ByteBuffer();
  let overflow: TemporaryFile | undefined;
  let size = 0;
  try {
    for await (const chunk of source) {
      if (size + chunk.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
      size += chunk.length;
      held.append(chunk);
      if (size > MAX_HELD_BYTES) await (overflow ??= await temporaryFile()).write(held.take());
    }
  } catch (error) {
    await Promise.allSettled([overflow?.close(), source.cancel()]);
    if (error !== undefined && error !== null) throw error;
    throw new TiogaError("TRUNCATED", "The stream failed, and gave no reason", { offset: size });
  }
  if (overflow) return sourceOf(overflow.file, "the stream", size);
  return guarded(toSource(held.bytes.slice(0, size)), "the stream");
}
