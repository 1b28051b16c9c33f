// A stream gathered into a source, so that it can be read in any order.

import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
import { ChunkSource } from "../log/reading/chunk-source.js";
import { checkRead, type ByteSource } from "../reader/sources.js";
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
  const spool = new Spool();
  try {
    for (let chunk; (chunk = await source.read());) {
      if (spool.size + chunk.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
      await spool.append(chunk);
    }
    return spool;
  } catch (error) {
    await Promise.allSettled([spool.close(), source.cancel()]);
    const details = { offset: spool.size };
    throw (error ??
      new TiogaError("TRUNCATED", "The stream failed, and gave no reason", details)) as Error;
  }
}

class Spool implements ByteSource {
  size = 0;
  /** Undefined once closed. */
  private store: ByteBuffer | TemporaryFile | undefined = new ByteBuffer();

  /** Copies the chunk, since a stream may use its memory again. */
  async append(chunk: Uint8Array): Promise<void> {
    this.size += chunk.length;
    if (this.store instanceof ByteBuffer) {
      if (this.size <= MAX_HELD_BYTES) return this.store.append(chunk);
      const held = this.store.view();
      this.store = temporaryFile();
      await this.store.write(held);
    }
    await this.store?.write(chunk);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRead(offset, length, this.size);
    const { store } = this;
    if (!store) throw new TiogaError("CLOSED", "The source is closed");
    const bytes = new Uint8Array(length);
    if (store instanceof ByteBuffer) bytes.set(store.view().subarray(offset, offset + length));
    else await store.read(bytes, offset);
    return bytes;
  }

  async close(): Promise<void> {
    const { store } = this;
    this.store = undefined;
    if (!(store instanceof ByteBuffer)) await store?.close();
  }
}
