import { TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { follows, partsOf, readHead, statedOffset, type Head } from "../../format/log-header.js";
import { Breach, unclosed } from "./breach.js";
import { ByteQueue } from "./byte-queue.js";
import { badSegment, checkSegment, type Segment } from "./segment.js";

/** As in the options of `readDocument`. */
export interface Leniency {
  unfinished?: boolean | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

/**
 * Finds the sound segments in the bytes of a log, as they arrive, and does no I/O. Call `push`,
 * then `next` until it gives nothing, and so on. End with `finish`.
 */
export class SegmentReader {
  private readonly queue = new ByteQueue();
  /** A sound head whose body is still to come. */
  private head: Head | undefined;
  private breach: Breach | undefined;

  /** With `last`, the bytes start after that segment. `maxBytes` bounds each body. */
  constructor(
    private readonly maxBytes: number,
    private readonly options: Leniency,
    public last?: Head,
  ) {}

  /** Where in the log the sound segments end. */
  get end(): number {
    return this.last?.end ?? 0;
  }

  /** Whether there has been a sound head, which all but proves that the bytes are a log. */
  get hasMetHead(): boolean {
    return (this.last ?? this.head) !== undefined;
  }

  /** The chunk must not change until `next` has given nothing. */
  push(chunk: Uint8Array): void {
    this.queue.push(chunk);
  }

  /** The next segment, if all of it is there. Its bytes are valid until the next call. */
  next(): Segment | undefined {
    const found = this.breach ? undefined : this.take();
    if (found instanceof TiogaError) {
      this.breach = new Breach(found, this.last, this.head, this.queue);
      if (!this.options.unfinished) throw this.breach.error;
    } else if (found) {
      return found;
    }
    this.breach?.lookOn();
    this.queue.keep();
    return undefined;
  }

  /** At the end of the bytes: throws unless the log is whole, or need not be. */
  finish(): void {
    const rest = this.queue.bytes.length;
    if (this.breach) this.options.onWarning?.(this.breach.warning);
    else if (!this.options.unfinished && (rest > 0 || !this.last?.closes)) {
      throw unclosed(rest > 0 ? "is cut short" : "has no closing segment", this.end + rest);
    }
  }

  private take(): Segment | TiogaError | undefined {
    const head = this.head ?? this.takeHead();
    if (!head || head instanceof TiogaError) return head;
    this.head = head;
    const { maxBytes } = this;
    if (head.bodyLength > maxBytes) throw limitExceeded("maxBytes", maxBytes, head.offset);
    const { bytes } = this.queue;
    const length = head.end - head.offset;
    if (bytes.length < length) return undefined;
    const segment = checkSegment(head, bytes.subarray(head.bodyAt - head.offset, length));
    if (segment instanceof TiogaError) return segment;
    this.checkTotals(segment);
    this.queue.drop(length);
    this.last = head;
    this.head = undefined;
    return segment;
  }

  /** What it throws, unlike what it returns, can't be the work of a crash. */
  private takeHead(): Head | TiogaError | undefined {
    const { end } = this;
    const head = readHead(this.queue.bytes, 0, end);
    if (head instanceof TiogaError) {
      if (head.code === "BAD_VERSION" && statedOffset(this.queue.bytes, 0) === end) throw head;
      return head;
    }
    if (!head) return undefined;
    if (head.offset > end) {
      const message = `${head.offset - end} bytes of the log are missing before the segment at byte ${end}`;
      throw new TiogaError("BAD_LENGTH", message, { offset: end });
    }
    if (!follows(head, this.last)) return badSegment(end, "was not written after the one before");
    return head;
  }

  private checkTotals({ head, body }: Segment): void {
    const { data, control } = partsOf(body, head.path.length);
    const { dataTotal = 0, controlTotal = 0 } = this.last ?? {};
    if (head.dataTotal === dataTotal + data && head.controlTotal === controlTotal + control) return;
    throw badSegment(head.offset, "states totals that its body does not bear out");
  }
}
