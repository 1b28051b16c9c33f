// A log in a source that can be read in any order: its headers and segments, found by offset.

import QuickLRU from "quick-lru";
import { TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import {
  findMarks,
  headerLength,
  isLinkTo,
  LOG_MARK,
  MAX_HEADER_LENGTH,
  readHeader,
  statedOffset,
  type SegmentHeader,
  type Link,
} from "../../format/log-header.js";
import { readRange, type ByteSource } from "../../reader/sources.js";
import { badSegment, checkSegment, type Segment } from "../reading/segment.js";

/** Headers lie far apart, so they are read in blocks much smaller than a page. */
const BLOCK_SIZE = 4096;
const BLOCKS_PER_PAGE = 16;
const MAX_CHUNK = 256 * 1024;

export class LogSource {
  readonly size: number;
  private readonly blocks: QuickLRU<number, Uint8Array>;

  /** `maxBytes` bounds a segment's body. */
  constructor(
    private readonly source: ByteSource,
    readonly maxBytes: number,
    cachePages = 16,
  ) {
    this.size = source.size;
    this.blocks = new QuickLRU({ maxSize: cachePages * BLOCKS_PER_PAGE });
  }

  /** The header that `link` names, or why it is not there. */
  async follow(link: Link): Promise<SegmentHeader | TiogaError> {
    const { offset } = link;
    const header = await this.headerAt(offset);
    if (header instanceof TiogaError || (header && isLinkTo(link, header))) return header;
    return badSegment(offset, "is not the one that a later segment was written after");
  }

  /** The segment of a header, or why it is not valid. */
  async segment(header: SegmentHeader): Promise<Segment | TiogaError> {
    if (header.end > this.size) return badSegment(header.offset, "runs past the end of the log");
    if (header.bodyLength > this.maxBytes) {
      throw limitExceeded("maxBytes", this.maxBytes, header.offset);
    }
    return checkSegment(header, await this.read(header.bodyAt, header.end));
  }

  /** The last valid header that starts before `limit`, and is in the place that it states. */
  async headerBefore(limit: number): Promise<SegmentHeader | undefined> {
    for (
      let to = limit, span = BLOCK_SIZE;
      to > 0;
      to -= span, span = Math.min(span * 2, MAX_CHUNK)
    ) {
      const from = Math.max(to - span, 0);
      const bytes = await this.read(from, to + LOG_MARK.length - 1);
      for (const at of findMarks(bytes).reverse()) {
        const header = await this.headerInPlace(from + at);
        if (header) return header;
      }
    }
    return undefined;
  }

  /** A range in order. The first chunks are small, since they may be all that is wanted. */
  async *chunks(from: number, to: number): AsyncGenerator<Uint8Array, void, undefined> {
    for (let span = BLOCK_SIZE; from < to; from += span, span = Math.min(span * 4, MAX_CHUNK)) {
      yield await this.read(from, Math.min(from + span, to));
    }
  }

  /** As much of the range as there is. Up to a page is kept, and anything takes one read at most. */
  async read(from: number, limit: number): Promise<Uint8Array> {
    const to = Math.min(limit, this.size);
    if (to - from > PAGE_SIZE) return readRange(this.source, { from, to });
    const first = Math.floor(from / BLOCK_SIZE);
    const start = first * BLOCK_SIZE;
    const kept: Uint8Array[] = [];
    for (let at = start; at < to; at += BLOCK_SIZE) {
      const block = this.blocks.get(at);
      if (!block) return (await this.fetch(start, to)).subarray(from - start, to - start);
      kept.push(block);
    }
    return (kept.length === 1 ? kept[0] : concatBytes(kept)).subarray(from - start, to - start);
  }

  private async headerInPlace(offset: number): Promise<SegmentHeader | undefined> {
    if (statedOffset(await this.read(offset, offset + headerLength(0)), 0) !== offset) {
      return undefined;
    }
    const header = await this.headerAt(offset);
    return header instanceof TiogaError ? undefined : header;
  }

  private async headerAt(offset: number): Promise<SegmentHeader | TiogaError | undefined> {
    const usual = readHeader(await this.read(offset, offset + headerLength(8)), 0, offset);
    return usual ?? readHeader(await this.read(offset, offset + MAX_HEADER_LENGTH), 0, offset);
  }

  private async fetch(from: number, limit: number): Promise<Uint8Array> {
    const to = Math.min(Math.ceil(limit / BLOCK_SIZE) * BLOCK_SIZE, this.size);
    const bytes = await readRange(this.source, { from, to });
    for (let at = 0; at < bytes.length; at += BLOCK_SIZE) {
      this.blocks.set(from + at, bytes.slice(at, at + BLOCK_SIZE));
    }
    return bytes;
  }
}
