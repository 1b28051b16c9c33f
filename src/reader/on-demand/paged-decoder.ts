import type { Limits } from "../../document/limits.js";
import type { NodeEntry } from "../../document/tree.js";
import { WindowTooShort } from "../../format/bytes/byte-cursor.js";
import type { Container } from "../container.js";
import { NodeDecoder } from "../node-decoder.js";
import type { Subtree } from "../subtree.js";
import type { PageCache } from "./page-cache.js";

/** One pass over a file's nodes: the synchronous decoder, fed with pages as it asks for them. */
export class PagedDecoder {
  readonly decoder: NodeDecoder;

  constructor(
    container: Container,
    private readonly pages: PageCache,
    limits: Required<Limits>,
  ) {
    this.decoder = new NodeDecoder(container, limits);
  }

  /** Runs `step` again after each refill that it needs, so it must be able to go on. */
  async run<Result>(step: (decoder: NodeDecoder) => Result): Promise<Result> {
    const { ops } = this.decoder;
    for (;;) {
      try {
        return step(this.decoder);
      } catch (error) {
        if (!(error instanceof WindowTooShort)) throw error;
        const { cursor } = error;
        const isControl = cursor === ops.cursor;
        await this.pages.refill(error, isControl ? cursor.offsetOf(ops.resumeAt) : cursor.offset);
        if (isControl) ops.resumeAt = cursor.position;
      }
    }
  }

  /** The next nodes of a subtree, and none at its end. */
  nextBatch(subtree: Subtree): Promise<NodeEntry[]> {
    return this.run((decoder) => subtree.nextBatch(decoder));
  }
}
