import { NO_BYTES } from "../../format/bytes/byte-arrays.js";

/** Bytes that arrive in chunks and are used from the front. Only those that must wait are copied. */
export class ByteQueue {
  /** Those not yet dropped. They stay as they are until the next `push` or `keep`. */
  bytes = NO_BYTES;
  private store = NO_BYTES;

  /** The chunk is borrowed until `keep`. */
  push(chunk: Uint8Array): void {
    if (this.bytes.length === 0) this.bytes = chunk;
    else this.gather(chunk);
  }

  drop(count: number): void {
    this.bytes = this.bytes.subarray(count);
  }

  /** Lets go of a borrowed chunk, so that its owner may fill it again. */
  keep(): void {
    if (this.bytes.length > 0) this.gather(NO_BYTES);
  }

  private gather(chunk: Uint8Array): void {
    const { bytes } = this;
    const length = bytes.length + chunk.length;
    let at = bytes.byteOffset;
    if (bytes.buffer !== this.store.buffer || at + length > this.store.length) {
      // With half of it to spare, bytes are moved once on average.
      const room = Math.max(length, Math.min(Math.ceil(length * 1.5), 2 ** 32));
      if (this.store.length < room) this.store = new Uint8Array(room);
      this.store.set(bytes, (at = 0));
    }
    this.store.set(chunk, at + bytes.length);
    this.bytes = this.store.subarray(at, at + length);
  }
}
