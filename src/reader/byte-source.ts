/** Bytes that can be read in any order: a file, a Blob, a URL with range requests. */
export interface ByteSource {
  /** The number of bytes. */
  readonly size: number;
  /** Gives exactly `length` bytes, which the reader may keep. Calls may overlap. */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Called when the document is closed, or fails to open. */
  close?(): void | Promise<void>;
}
