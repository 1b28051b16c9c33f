import { TiogaError } from "../../document/error.js";
import {
  displaces,
  endsInNuls,
  findMarks,
  isLinkTo,
  LOG_MARK,
  propsLink,
  readHead,
  statedOffset,
  type Head,
} from "../../format/log-header.js";
import { hasMark, hasSeal } from "../../format/trailer.js";
import type { ByteQueue } from "./byte-queue.js";

export function unclosed(what: string, offset: number, cause?: unknown): TiogaError {
  const message = `The log ${what}. To read the whole segments that it has, use the option unfinished (--unfinished)`;
  return new TiogaError("TRUNCATED", message, { offset, cause });
}

/** Even an unfinished document has a root. */
export function noWholeSegment(size: number): TiogaError {
  const message = "The log is cut short in its first segment, so it has no root yet";
  return new TiogaError("TRUNCATED", message, { offset: size });
}

/** A fault that another head of the log follows. That one's segment may be unsound too. */
export class Damage extends TiogaError {
  constructor({ code, message, offset, cause }: TiogaError) {
    super(code, message, { offset, cause });
  }
}

/**
 * Bytes that are not the log's next segment. After a crash they are its end: a torn segment, with
 * NULs or stale bytes behind it. If the log goes on after them, they are damage.
 */
export class Breach {
  /** For a reader that wants a whole log. */
  readonly error: TiogaError;
  private readonly start: number;
  /** The place in the log of the queue's first byte. */
  private position: number;
  private hasMetStale = false;

  /** `torn` is the head at the front of `queue`, if it is sound and the fault is in its body. */
  constructor(
    private readonly fault: TiogaError,
    private readonly last: Head | undefined,
    private readonly torn: Head | undefined,
    private readonly queue: ByteQueue,
  ) {
    this.start = this.position = last?.end ?? 0;
    this.error = this.name();
  }

  get warning(): string {
    const count = this.position + this.queue.bytes.length - this.start;
    return `The last ${count} bytes of the log are no sound segment, and were left out. ${this.fault.message}`;
  }

  /** Uses up the queue, and throws if it shows that the log goes on. */
  lookOn(): void {
    const { bytes } = this.queue;
    let used = Math.max(bytes.length - LOG_MARK.length + 1, 0);
    for (const at of findMarks(bytes)) {
      const head = readHead(bytes, at, this.position + at);
      if (head === undefined) used = Math.min(used, at);
      else if (!(head instanceof TiogaError)) this.judge(head, this.position + at);
    }
    this.position += used;
    this.queue.drop(used);
  }

  private judge(head: Head, position: number): void {
    const { start, torn } = this;
    if (position === torn?.offset) return;
    if (head.offset !== position) {
      if (!torn || !isLinkTo(head.previous, torn)) return;
      const message = `Bytes were added or lost in the segment at byte ${start}, so the next is out of its place`;
      throw new TiogaError("BAD_LENGTH", message, { offset: start });
    }
    // The heads after a stale one follow on from it, and show nothing more.
    this.hasMetStale ||= this.isStale(head);
    if (!this.hasMetStale) throw new Damage(this.fault);
  }

  private isStale({ previous, props }: Head): boolean {
    const { start, last, torn } = this;
    if (previous.offset < start) return true;
    if (last && props.offset < start && !isLinkTo(props, propsLink(last))) return true;
    return torn !== undefined && (displaces(torn, previous) || displaces(torn, props));
  }

  /** The fault itself, if a writer got to the end of what is wrong. Otherwise the log broke off. */
  private name(): TiogaError {
    const { fault, start, last, torn } = this;
    const { bytes } = this.queue;
    if (torn) {
      const segment = bytes.subarray(0, torn.end - start);
      if (fault.code !== "BAD_TRAILER" || hasSeal(segment)) return fault;
    } else if (hasMark(bytes, 0, LOG_MARK)) {
      if (!endsInNuls(bytes)) return fault;
    } else if (start > 0 && statedOffset(bytes, 0) === start) {
      return fault;
    } else if (last?.closes) {
      const message = "The log's closing segment is followed by bytes that are no segment";
      return new TiogaError("TRAILING_JUNK", message, { offset: start });
    }
    return unclosed(`breaks off in the segment at byte ${start}`, start, fault);
  }
}
