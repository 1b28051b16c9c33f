import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Latch } from "../writer/latch.js";
import type { Destination, Output } from "./destination.js";
import { hasCode } from "./paths.js";

const BATCH_BYTES = 1 << 20;

/**
 * Writes to a descriptor from two buffers: one fills while a thread of Node's pool empties the
 * other. Handing over to that thread costs more than copying a block, so it is done once a batch.
 * A failure shows at the next call. Calls must not overlap, except for `stop`.
 */
export class WriteBehind implements Output {
  private filling: Uint8Array = new Uint8Array(0);
  private emptying: Uint8Array = new Uint8Array(0);
  private filled = 0;
  /** Never rejects. */
  private inFlight?: Promise<void>;
  private readonly latch = new Latch(() => this.inFlight);

  constructor(private readonly destination: Pick<Destination, "fd" | "wrote">) {}

  /** Settles when `bytes` are copied, which waits only if both buffers are full. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let from = 0; from < bytes.length;) {
      if (this.filled === BATCH_BYTES) await this.inFlight;
      this.latch.check();
      const part = bytes.subarray(from, from + BATCH_BYTES - this.filled);
      this.reserve(this.filled + part.length);
      this.filling.set(part, this.filled);
      this.filled += part.length;
      from += part.length;
      this.inFlight ??= this.sendBatch();
    }
  }

  async flush(): Promise<void> {
    while (this.inFlight) await this.inFlight;
    this.latch.check();
  }

  async stop(error: unknown): Promise<void> {
    await this.latch.fail(error);
  }

  /** The buffers grow with the file, so that thousands of small files stay cheap. */
  private reserve(size: number): void {
    if (size <= this.filling.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.min(4 * size, BATCH_BYTES));
    larger.set(this.filling.subarray(0, this.filled));
    this.filling = larger;
  }

  private async sendBatch(): Promise<void> {
    const batch = this.filling.subarray(0, this.filled);
    [this.filling, this.emptying] = [this.emptying, this.filling];
    this.filled = 0;
    await this.writeAll(batch).catch((error: unknown) => void this.latch.fail(error));
    this.inFlight = this.filled > 0 && !this.latch.failed ? this.sendBatch() : undefined;
  }

  private async writeAll(bytes: Uint8Array): Promise<void> {
    for (let from = 0; from < bytes.length && !this.latch.failed;) {
      const count = await writeSome(this.destination.fd, bytes.subarray(from));
      this.destination.wrote?.(count);
      if (count === 0) await sleep(1);
      from += count;
    }
  }
}

/** The number of bytes taken, which is 0 when a pipe is full. */
export function writeSome(fd: number, bytes: Uint8Array, offset?: number): Promise<number> {
  return new Promise((resolve, reject) => {
    fs.write(fd, bytes, 0, bytes.length, offset ?? null, (error, count) => {
      if (!error) resolve(count);
      else if (hasCode(error, "EAGAIN")) resolve(0);
      else reject(error);
    });
  });
}
