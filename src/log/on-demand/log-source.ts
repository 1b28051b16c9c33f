// A log in a source that can be read in any order: its headers and segments, and where it ends.

import QuickLRU from "quick-lru";
import { orThrow, TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import {
  badSegment,
  headersIn,
  isLinkTo,
  MAX_HEADER_LENGTH,
  propsLink,
  readHeader,
  type SegmentHeader,
  type Link,
} from "../../format/log-header.js";
import { readRange, type ByteSource } from "../../reader/sources.js";
import type { LogState } from "../log-encoder.js";
import { skipSegment } from "../reading/log-reader.js";
import {
  checkSegment,
  SegmentReader,
  type Segment,
  type SegmentOptions,
} from "../reading/segment.js";

/** Reads start small, since a little may be all that is wanted, and grow while they go on. */
const FIRST_CHUNK = 16 * 1024;
const MAX_CHUNK = 256 * 1024;
/** Enough for a header that is up to eight levels deep, as nearly all are. */
const USUAL_HEADER = 128;

export class LogSource {
  readonly size: number;
  /** Every search passes through the same few headers. */
  private readonly headers = new QuickLRU<number, SegmentHeader>({ maxSize: 1024 });

  /** `maxBytes` bounds a segment's body. */
  constructor(
    private readonly source: ByteSource,
    readonly maxBytes = Infinity,
  ) {
    this.size = source.size;
  }

  /** The header that `link` names, or why it is not there. */
  async follow(link: Link): Promise<SegmentHeader | TiogaError> {
    const { offset } = link;
    const header =
      this.headers.get(offset) ??
      readHeader(await this.read(offset, offset + USUAL_HEADER), 0, offset) ??
      readHeader(await this.read(offset, offset + MAX_HEADER_LENGTH), 0, offset);
    if (header instanceof TiogaError) return header;
    if (!header || !isLinkTo(link, header)) {
      return badSegment(offset, "is not the one that a later segment was written after");
    }
    this.headers.set(offset, header);
    return header;
  }

  /** Reads and verifies the segment of a header. */
  async segment(header: SegmentHeader): Promise<Segment> {
    const { maxBytes } = this;
    if (header.bodyLength > maxBytes) throw limitExceeded("maxBytes", maxBytes, header.offset);
    return orThrow(checkSegment(header, await this.read(header.bodyAt, header.end)));
  }

  /** The last valid header that starts before `limit`, and is in the place that it states. */
  async headerBefore(limit: number): Promise<SegmentHeader | undefined> {
    for (let to = limit, span = FIRST_CHUNK; to > 0; to -= span, span = grown(span)) {
      const from = Math.max(to - span, 0);
      const bytes = await this.read(from, to + MAX_HEADER_LENGTH);
      const header = headersIn(bytes, from).findLast(({ offset }) => offset < to);
      if (header) return header;
    }
    return undefined;
  }

  async *chunks(from: number, to = this.size): AsyncGenerator<Uint8Array, void, undefined> {
    for (let span = FIRST_CHUNK; from < to; from += span, span = grown(span)) {
      yield await this.read(from, Math.min(from + span, to));
    }
  }

  /** As much of the range as there is. */
  private read(from: number, to: number): Promise<Uint8Array> {
    return readRange(this.source, { from: Math.min(from, this.size), to: Math.min(to, this.size) });
  }
}

function grown(span: number): number {
  return Math.min(span * 4, MAX_CHUNK);
}

/** The end of a log. */
export interface Tail {
  /** Its last valid segment. */
  last: Segment;
  /** The segment headers reached by following jump links back from that one, oldest first. */
  jumps: SegmentHeader[];
  /** The segment that holds the file properties, if any has closed the log. */
  closing: Segment | undefined;
}

/**
 * Reads the segments in the last page of a log, and O(log n) earlier headers. It throws what a reader
 * that came from the front would on meeting them. Undefined if the first segment is not whole.
 */
export async function readTail(log: LogSource, options: SegmentOptions): Promise<Tail | undefined> {
  const { maxBytes } = log;
  const recent = await log.headerBefore(log.size - PAGE_SIZE);
  const after = recent?.number ? orThrow(await log.follow(recent.previous)) : undefined;
  const reader = new SegmentReader({ ...options, maxBytes }, { after });
  for await (const chunk of log.chunks(reader.end)) Array.from(reader.read(chunk));
  reader.finish();
  if (!reader.last) return undefined;

  const last = await log.segment(reader.last);
  const jumps = [last.header];
  while (jumps[0].number > 0) jumps.unshift(orThrow(await log.follow(jumps[0].jump)));
  if (last.header.closes) return { last, jumps, closing: last };
  const earlier = orThrow(await log.follow(propsLink(last.header)));
  return { last, jumps, closing: earlier.closes ? await log.segment(earlier) : undefined };
}

/** For a writer that goes on with a log. It throws for damage in the tail that no crash leaves. */
export async function readLogState(source: ByteSource): Promise<LogState | undefined> {
  const tail = await readTail(new LogSource(source), { unfinished: true, onlyTorn: true });
  if (!tail) return undefined;
  const [lastChild = -1] = skipSegment(tail.last).path;
  return { jumps: tail.jumps, children: lastChild + 1, props: tail.closing?.container.props };
}
