import { TiogaError } from "../document/error.js";

export const WRITER_CLOSED = "The writer has been closed or aborted";

/**
 * The state of anything that writes. It starts open. Its user may close it, after which more calls
 * are misuse. Before or after that its work may fail, and the first error is the one that counts.
 */
export class Latch {
  private isClosed = false;
  private failure: { error: unknown } | undefined;
  private cleaning = Promise.resolve();

  /** `cleanUp` is called at the first failure. What it throws is dropped, as a later error. */
  constructor(private readonly cleanUp?: (error: unknown) => unknown) {}

  get closed(): boolean {
    return this.isClosed;
  }

  get failed(): boolean {
    return this.failure !== undefined;
  }

  close(): void {
    this.isClosed = true;
  }

  /** Resolves when the clean-up after the first failure is over. Never rejects. */
  fail(error: unknown): Promise<void> {
    if (!this.failure) {
      this.failure = { error };
      this.cleaning = (async () => void (await this.cleanUp?.(error)))().catch(() => {});
    }
    return this.cleaning;
  }

  /** Fails, waits for the clean-up, and then rejects with the first error. */
  async reject(error: unknown): Promise<never> {
    await this.fail(error);
    throw this.failure!.error;
  }

  /** Throws the first error, if there has been one. */
  check(): void {
    if (this.failure) throw this.failure.error;
  }

  /** Throws `CLOSED` once it has been closed. */
  checkOpen(message = WRITER_CLOSED): void {
    if (this.isClosed) throw new TiogaError("CLOSED", message);
  }
}
