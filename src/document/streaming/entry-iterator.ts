import type { NodeEntry } from "../walk.js";
import { asyncDispose } from "./dispose.js";

/** Call `take` until it gives nothing, then `refill`, and so on. End with `close`. */
export interface EntryReader {
  /** The next entry, if it is at hand. */
  take(): NodeEntry | undefined;
  /** Waits for more. False at the end, and after `close`. */
  refill(): Promise<boolean>;
  /** Lets go of the source. It may come during a `refill`, and more than once. */
  close(): Promise<void>;
}

type Step = IteratorResult<NodeEntry, void>;

/**
 * A reader's entries for `for await`. An `async function*` would spend longer on each than decoding
 * it takes, and could not be ended before it has started or while it waits.
 */
export class EntryIterator implements AsyncGenerator<NodeEntry, void, undefined> {
  /** The latest call that had to wait, until it is over. Later calls queue behind it. */
  private waiting: Promise<Step> | undefined;
  private closing: Promise<void> | undefined;

  constructor(readonly reader: EntryReader) {}

  next(): Promise<Step> {
    if (this.waiting || this.closing) return this.enqueue(() => this.wait());
    try {
      const value = this.reader.take();
      return value ? Promise.resolve({ value, done: false }) : this.enqueue(() => this.wait());
    } catch (error) {
      return this.throw(error);
    }
  }

  async return(): Promise<Step> {
    if (!this.closing) await (this.closing = this.reader.close());
    return { value: undefined, done: true };
  }

  async throw(error: unknown): Promise<Step> {
    await this.return().catch(() => {});
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [asyncDispose](): Promise<void> {
    await this.return();
  }

  private enqueue(call: () => Promise<Step>): Promise<Step> {
    const step = this.waiting ? this.waiting.then(call, call) : call();
    const leave = (): void => {
      if (this.waiting === step) this.waiting = undefined;
    };
    step.then(leave, leave);
    return (this.waiting = step);
  }

  private async wait(): Promise<Step> {
    try {
      while (!this.closing) {
        const value = this.reader.take();
        if (value) return { value, done: false };
        if (!(await this.reader.refill())) break;
      }
    } catch (error) {
      if (!this.closing) return this.throw(error);
    }
    return this.return();
  }
}
