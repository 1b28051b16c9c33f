import { newEntry, newList } from "../../document/v8-tuning.js";
import type { Limits } from "../../document/limits.js";
import type { TiogaNode } from "../../document/node.js";
import type { NodeEntry } from "../../document/walk.js";
import { WindowTooShort } from "../../format/bytes/byte-cursor.js";
import type { Container } from "../container.js";
import { NodeDecoder } from "../node-decoder.js";
import type { PageCache } from "./page-cache.js";

/** Nodes decoded between two waits. */
const BATCH_NODES = 256;

/** One pass over a file's nodes: the synchronous decoder, fed with pages as it asks for them. */
export class PagedDecoder {
  readonly decoder: NodeDecoder;
  /** What cut the last batch short: a fault, or the need for a refill. */
  private interruption: Error | undefined;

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

  /** The next nodes, and none at the end. Those before a fault come first, and then the fault. */
  nextBatch(): Promise<NodeEntry[]> {
    const batch = newList<NodeEntry>(0);
    return this.run((decoder) => {
      const { interruption } = this;
      this.interruption = undefined;
      if (interruption) throw interruption;
      try {
        let node: TiogaNode | undefined;
        while (batch.length < BATCH_NODES && (node = decoder.next())) {
          batch.push(newEntry(node, decoder.ops.depth));
        }
        if (batch.length === 0) decoder.finish();
      } catch (error) {
        if (batch.length === 0) throw error;
        this.interruption = error as Error;
      }
      return batch;
    });
  }
}
