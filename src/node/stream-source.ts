// A stream gathered into a source, so that it can be read in any order.

import { checkOptions, isBytes } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_FILE_LENGTH } from "../format/trailer.js";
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
  checkIterable(chunks);
  const spool = new Spool();
  try {
    for await (const chunk of chunks) {
      if (!isBytes(chunk)) {
        const message = `The stream gave ${quote(chunk)}; it must give bytes, so set no encoding on it`;
        throw new TiogaError("BAD_ARGUMENT", message, { offset: spool.size });
      }
      if (spool.size + chunk.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
      await spool.append(chunk);
    }
    await spool.flush();
    return spool;
  } catch (error) {
    await spool.close().catch(() => {});
    const details = { offset: spool.size };
    throw (error ??
      new TiogaError("TRUNCATED", "The stream failed, and gave no reason", details)) as Error;
  }
}

function checkIterable(chunks: unknown): void {
  const isObject = typeof chunks === "object" && chunks !== null;
  if (isObject && (Symbol.asyncIterator in chunks || Array.isArray(chunks))) return;
  const message = `The stream is ${quote(chunks)}; it must be a Readable, a ReadableStream or an async iterable`;
  throw new TiogaError("BAD_ARGUMENT", message);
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

  async flush(): Promise<void> {
    if (!(this.store instanceof ByteBuffer)) await this.store?.flush();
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
