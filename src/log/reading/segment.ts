// A log's segments, found in its bytes as they arrive and checked against their headers.

import { resultOrFault, TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { ByteBuffer } from "../../format/bytes/byte-buffer.js";
import {
  badSegment,
  follows,
  MAX_HEADER_LENGTH,
  readHeader,
  sealOf,
  statedOffset,
  type SegmentHeader,
} from "../../format/log-header.js";
import { containerOf, pageFaults, type Container } from "../../reader/container.js";
import { kindOfFile } from "../../reader/file-kind.js";
import { breachError, checkIsEnd, isTear, unclosed, type Breach } from "./breach.js";

/** A segment whose checksums all hold. The container's ranges count from the start of `body`. */
export interface Segment {
  header: SegmentHeader;
  body: Uint8Array;
  container: Container;
}

/** The segment, or why `body` is not the one that `header` was written for. */
export function checkSegment(header: SegmentHeader, body: Uint8Array): Segment | TiogaError {
  const checked = resultOrFault(() => {
    if (kindOfFile(body) !== "tioga") {
      const message = "It does not end with its trailer";
      throw new TiogaError("BAD_TRAILER", message, { offset: body.length });
    }
    const container = containerOf(body);
    if (!container.symbols || sealOf(body) !== header.seal) {
      throw new TiogaError("BAD_CHECKSUM", "Its seal is not the one that its header states");
    }
    return pageFaults(body, container)[0] ?? { header, body, container };
  });
  return checked instanceof TiogaError ? inSegment(header, checked) : checked;
}

/** A fault in a body, with its offset counted from the start of the log. */
export function inSegment(
  header: SegmentHeader,
  { code, message, offset = 0, cause }: TiogaError,
): TiogaError {
  return new TiogaError(code, `In the segment at byte ${header.offset}: ${message}`, {
    offset: header.bodyAt + offset,
    cause,
  });
}

/** Which logs a reader accepts. The first two are options of `readDocument`. */
export interface SegmentOptions {
  unfinished?: boolean | undefined;
  onWarning?: ((message: string) => void) | undefined;
  /** With `unfinished`, accepts a tear but not a damaged end. */
  onlyTorn?: boolean | undefined;
  /** Bounds each body. */
  maxBytes?: number | undefined;
}

/** Where the bytes start, if not at the log's start: just after one segment, or at one. */
interface SegmentStart {
  after?: SegmentHeader | undefined;
  at?: SegmentHeader | undefined;
}

/** The one loop over a log's segments. It does no I/O: `read` each chunk in turn, then `finish`. */
export class SegmentReader {
  /** The header of the latest valid segment. */
  last: SegmentHeader | undefined;
  /** Where in the log the valid segments end. */
  end: number;
  /** The bytes from `end` on that earlier chunks have left over. */
  private readonly waiting = new ByteBuffer();
  /** A valid header whose body is still to come. */
  private header: SegmentHeader | undefined;
  /** Why the bytes at `end` are no segment, once that is certain. */
  private fault: TiogaError | undefined;

  constructor(
    private readonly options: SegmentOptions,
    { after, at }: SegmentStart = {},
  ) {
    this.last = after;
    this.header = at;
    this.end = after?.end ?? at?.offset ?? 0;
  }

  /** The segments that `chunk` completes. They and the chunk are borrowed until the loop ends. */
  *read(chunk: Uint8Array): Generator<Segment, void, undefined> {
    const { waiting, end: base } = this;
    // A header may have been cut by the end of the last chunk.
    const searched = this.fault ? Math.max(waiting.length - MAX_HEADER_LENGTH, 0) : 0;
    if (waiting.length > 0) waiting.append(chunk);
    const bytes = waiting.length > 0 ? waiting.view() : chunk;
    for (let found; !this.fault && (found = this.take(bytes, base));) {
      if (found instanceof TiogaError) this.fault = found;
      else yield found;
    }
    const rest = bytes.subarray(this.end - base);
    if (this.fault) {
      checkIsEnd(this.breachOf(rest), searched);
      if (!this.options.unfinished) throw breachError(this.breachOf(rest));
      this.checkLength(rest.length - MAX_HEADER_LENGTH);
    }
    if (rest.length === waiting.length) return;
    waiting.clear();
    waiting.append(rest);
  }

  /** At the end of the bytes: throws unless the log is whole, or need not be. */
  finish(): void {
    const { unfinished, onlyTorn, onWarning } = this.options;
    if (this.waiting.length === 0) {
      if (unfinished || this.last?.closes) return;
      throw unclosed("has no closing segment", this.end);
    }
    const breach = this.breachOf(this.waiting.view());
    checkIsEnd(breach);
    const fault = this.fault ?? (isTear(breach) ? undefined : breachError(breach));
    if (!unfinished || (onlyTorn && !isTear(breach))) throw breachError(breach);
    const what = `The last ${breach.bytes.length} bytes of the log are no valid segment`;
    if (fault) onWarning?.(`${what}, and were left out. ${fault.message}`);
  }

  private breachOf(bytes: Uint8Array): Breach {
    const { end: start, fault, header, last } = this;
    return { start, bytes, fault, header, isClosed: last?.closes ?? false };
  }

  private checkLength(length: number): void {
    const { maxBytes = Infinity } = this.options;
    if (length > maxBytes) throw limitExceeded("maxBytes", maxBytes, this.end);
  }

  /**
   * The next segment, why the bytes are none, or undefined if they end too soon to tell. `base` is
   * the offset in the log of the first of `bytes`.
   */
  private take(bytes: Uint8Array, base: number): Segment | TiogaError | undefined {
    const header = this.header ?? this.takeHeader(bytes, base);
    if (!header || header instanceof TiogaError) return header;
    this.header = header;
    this.checkLength(header.bodyLength);
    const to = header.end - base;
    if (bytes.length < to) return undefined;
    const segment = checkSegment(header, bytes.subarray(to - header.bodyLength, to));
    if (segment instanceof TiogaError) return segment;
    if (this.last || header.number === 0) this.checkTotals(segment);
    this.last = header;
    this.end = header.end;
    this.header = undefined;
    return segment;
  }

  /** What it throws, unlike what it returns, can't be the work of a crash. */
  private takeHeader(bytes: Uint8Array, base: number): SegmentHeader | TiogaError | undefined {
    const { end } = this;
    const header = readHeader(bytes, end - base, end);
    if (header instanceof TiogaError) {
      if (header.code === "BAD_VERSION" && statedOffset(bytes, end - base) === end) throw header;
      return header;
    }
    if (!header || follows(header, this.last)) return header;
    if (header.offset <= end) return badSegment(end, "was not written after the one before");
    const message = `${header.offset - end} bytes of the log are missing before the segment at byte ${end}`;
    throw new TiogaError("BAD_LENGTH", message, { offset: end });
  }

  private checkTotals({ header, container }: Segment): void {
    const data = container.data.to - header.path.length;
    const control = container.control.to - container.control.from;
    const { dataTotal = 0, controlTotal = 0 } = this.last ?? {};
    if (header.dataTotal !== dataTotal + data || header.controlTotal !== controlTotal + control) {
      throw badSegment(header.offset, "states totals that its body does not bear out");
    }
  }
}
