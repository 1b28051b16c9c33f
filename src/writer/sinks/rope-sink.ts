import { TiogaError } from "../../document/error.js";
import { RopeBuilder, type Rope } from "../../rope/rope.js";
import type { Sink } from "../sink.js";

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
      throw new TiogaError(
        "BAD_ARGUMENT",
        "There is no rope until the writer's close has resolved",
      );
    },
  };
}
