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
}
