/**
 * Where a writer's bytes go. The writer awaits each `write` before the next, and ends with `close`
 * or `abort`. When `write` or `close` fails it calls `abort`, which may come during a `write`.
 */
export interface Sink {
  /** Takes the next bytes. They are the sink's to keep, unless it sets `releasesBlocks`. */
  write(block: Uint8Array): void | Promise<void>;
  /** Makes all that was written final. */
  close(): void | Promise<void>;
  /** Discards what it can of an unfinished file. */
  abort?(reason: unknown): void | Promise<void>;
  /** Promises to be done with a block when `write` settles, so that the writer can reuse it. */
  readonly releasesBlocks?: boolean;
  /**
   * Offers room outside memory for what must wait until `close`. Called only for a large file,
   * once for the control part and once for classic's comments. `undefined` withdraws the offer.
   */
  openScratch?(): Scratch | undefined | Promise<Scratch | undefined>;
}

/**
 * Temporary storage, written from front to back and then read. The writer awaits each call before
 * the next, except that after a failure `close` may come during one.
 */
export interface Scratch {
  /** Appends bytes, and is done with `block` when it settles. */
  write(block: Uint8Array): void | Promise<void>;
  /** Fills all of `block` with the bytes that start at `offset`. */
  read(block: Uint8Array, offset: number): void | Promise<void>;
  /** Discards the storage. Called once, however the writing ends. */
  close(): void | Promise<void>;
}
