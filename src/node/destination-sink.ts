import { isUint8Array } from "node:util/types";
import { quote, TiogaError } from "../document/error.js";
import { onAbort } from "../document/streaming/signals.js";
import { Latch } from "../writer/latch.js";
import type { Scratch, Sink } from "../writer/sink.js";
import type { Destination, Output } from "./destination.js";
import { naming } from "./paths.js";
import { scratchBeside, scratchInTemporaryFolder } from "./temporary-file.js";

/** Runs writes and the close in the order of their calls. The first failure discards the rest. */
export class DestinationSink implements Sink {
  readonly releasesBlocks = true;
  /** The end of the latest step. Never rejects. */
  private idle: Promise<unknown> = Promise.resolve();
  private readonly latch = new Latch((error) => this.discard(error));
  private readonly stopWatching: (() => void) | undefined;

  constructor(
    private readonly destination: Destination,
    private readonly output: Output,
    private readonly path: string,
    signal?: AbortSignal,
  ) {
    this.stopWatching = onAbort(signal, (reason) => void this.latch.fail(reason));
  }

  write(block: Uint8Array): Promise<void> {
    return this.step(() => {
      if (isUint8Array(block)) return this.output.write(block);
      throw new TiogaError("BAD_ARGUMENT", `A sink takes a Uint8Array, not ${quote(block)}`);
    });
  }

  flush(): Promise<void> {
    return this.step(() => this.output.flush());
  }

  close(): Promise<void> {
    const done = this.step(async () => {
      await this.output.flush();
      await this.destination.commit(() => this.latch.check());
      this.stopWatching?.();
    });
    this.latch.close();
    return done;
  }

  abort(cause?: unknown): Promise<void> {
    const message = `Writing ${this.path} was aborted`;
    return this.latch.fail(new TiogaError("ABORTED", message, { cause }));
  }

  /** Beside the file, since the temporary folder may be small, or itself in memory. */
  openScratch(): Scratch | undefined {
    const { target } = this.destination;
    return target === undefined ? scratchInTemporaryFolder() : scratchBeside(target, this.path);
  }

  private async step(action: () => Promise<void>): Promise<void> {
    this.latch.checkOpen(`The sink for ${this.path} is closed`);
    const done = this.idle.then(() => {
      this.latch.check();
      return action();
    });
    this.idle = done.catch((error: unknown) => void this.latch.fail(naming(this.path, error)));
    await done.catch((error: unknown) => this.latch.reject(error));
  }

  private discard(error: unknown): Promise<void> {
    this.stopWatching?.();
    // Stopping the output frees a write that is waiting for a full pipe.
    return this.destination.discard(Promise.all([this.output.stop?.(error), this.idle]));
  }
}
