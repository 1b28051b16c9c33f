// Sinks: what a writer needs of the place that its bytes go to, and the sink that keeps them in memory.

import { TiogaError, wrongValue } from "../document/error.js";
import { RopeBuilder, type Rope } from "../rope/rope.js";

/**
 * Where a writer's bytes go. The writer awaits each call before the next, and ends with `close`
 * or `abort`. When a call fails it calls `abort`, which may also come during one.
 */
export interface Sink {
  /** Takes the next bytes. They are the sink's to keep, unless it sets `releasesBlocks`. */
  write(block: Uint8Array): void | Promise<void>;
  /** Passes on what it holds back, so that a reader can have it. Only a log's writer calls it. */
  flush?(): void | Promise<void>;
  /** Makes all that was written final. */
  close(): void | Promise<void>;
  /** Discards what it can of an unfinished file. */
  abort?(reason: unknown): void | Promise<void>;
  /** Says that nothing is kept unless `close` succeeds, so that a log's writer refuses to flush. */
  readonly atomic?: boolean | undefined;
  /** Promises to be done with a block when `write` settles, so that the writer can reuse it. */
  readonly releasesBlocks?: boolean | undefined;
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

export function checkSink(sink: Sink): void {
  // A stream has these methods too, but they don't report when they are done.
  if (typeof sink?.write === "function" && typeof sink.close === "function" && !("pipe" in sink)) {
    return;
  }
  throw wrongValue(
    "The sink",
    sink,
    "ropeSink(), streamSink(stream), await fileSink(path) or a Sink",
  );
}

/** A sink that keeps the file in memory. */
export interface RopeSink extends Sink {
  /** The file. Throws until the writer has been closed. */
  readonly rope: Rope;
}

/** A sink whose blocks become the leaves of a balanced rope, with no further copy. */
export function ropeSink(): RopeSink {
  let builder: RopeBuilder | undefined = new RopeBuilder();
  let rope: Rope | undefined;
  const openBuilder = (): RopeBuilder => {
    if (builder) return builder;
    throw new TiogaError("CLOSED", "A rope sink takes one file, and this one has been used");
  };
  return {
    write(block) {
      openBuilder().adopt(block);
    },
    close() {
      rope = openBuilder().build();
      builder = undefined;
    },
    abort() {
      builder = undefined;
    },
    get rope() {
      if (rope) return rope;
      throw new TiogaError("BAD_ARGUMENT", "There is no rope until close has resolved");
    },
  };
}
