// A log as an open document.

import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS } from "../../document/limits.js";
import { noSuchNode } from "../../document/path.js";
import type { Batches } from "../../document/streaming/entries.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { isLinkTo, type SegmentHeader } from "../../format/log-header.js";
import {
  OpenFile,
  sizeOf,
  type Opening,
  type PartSizes,
} from "../../reader/on-demand/document-file.js";
import type { Subtree } from "../../reader/on-demand/selection.js";
import type { PartName } from "../../reader/verify-pages.js";
import { noWholeSegment } from "../reading/breach.js";
import { LogReader } from "../reading/log-reader.js";
import {
  badSegment,
  orThrow,
  SegmentReader,
  type Segment,
  type SegmentOptions,
} from "../reading/segment.js";
import { LogSource, readTail } from "./log-source.js";

export async function openLog(opening: Opening, options: SegmentOptions): Promise<OpenFile> {
  const { maxBytes } = resolveLimits(opening.limits);
  const log = new LogSource(opening.source, maxBytes);
  const tail = await readTail(log, options);
  if (!tail) throw noWholeSegment(log.size);
  return new LogFile(opening, log, tail.last.header, tail.closing);
}

/** A log as it was when it was opened. Its headers lead from the last segment to any other. */
class LogFile extends OpenFile {
  readonly dialect = "tioga2";
  override readonly log = true;
  readonly parts: PartSizes;
  override readonly props?: Record<string, unknown>;

  constructor(
    opening: Opening,
    private readonly source: LogSource,
    private readonly last: SegmentHeader,
    closing: Segment | undefined,
  ) {
    super(opening);
    this.props = closing?.container.props;
    const { dataTotal: data, controlTotal: control, end } = last;
    const props = sizeOf(closing?.container.fileProps);
    this.parts = { data, comments: 0, control, props, symbolTable: end - data - control - props };
  }

  protected async *batches(first: readonly number[], subtree: Subtree): Batches {
    const nodes = new LogReader(resolveLimits(this.opening.limits, STREAMING_LIMITS));
    const header = first.length > 0 ? await this.headerFor(first) : undefined;
    let isFound = false;
    for await (const segments of this.segmentsFrom(header)) {
      nodes.feed(segments);
      if (!isFound) {
        const next = nodes.skipWhile((path) => comparePaths(path, first) < 0);
        if (!next) continue;
        if (comparePaths(next, first) !== 0) break;
        isFound = true;
      }
      yield* subtree.batches(nodes);
      if (subtree.isOver) break;
    }
    if (!isFound) throw noSuchNode(first);
  }

  /** The path of the last node under `parent` tells the count. */
  protected async countChildren(parent: readonly number[]): Promise<number | undefined> {
    const end = [...parent, Infinity];
    const nodes = new LogReader().feed([await this.source.segment(await this.headerFor(end))]);
    nodes.skipWhile((path) => comparePaths(path, end) < 0);
    const isThere = parent.every((step, level) => step === nodes.path[level]);
    return isThere ? (nodes.path[parent.length] ?? -1) + 1 : undefined;
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    const totalOf = (header: SegmentHeader): number =>
      part === "data" ? header.dataTotal : header.controlTotal;
    const first = from > 0 ? await this.search((header) => totalOf(header) > from) : undefined;
    for await (const segments of this.segmentsFrom(first?.after)) {
      for (const { header, body, container } of segments) {
        // Counting from the end of the segment's part passes over the placeholders' line ends.
        const shift = container[part].to - totalOf(header);
        const end = Math.min(to, totalOf(header));
        if (end > from) yield body.slice(from + shift, end + shift);
        if (end === to) return;
        from = end;
      }
    }
  }

  /** The header of the last segment that starts at `target` or before it. */
  private async headerFor(target: readonly number[]): Promise<SegmentHeader> {
    return (await this.search(({ path }) => comparePaths(path, target) > 0)).before!;
  }

  /** The headers on either side of where `isAfter` comes to hold, as it then does to the end. */
  private async search(
    isAfter: (header: SegmentHeader) => boolean,
  ): Promise<{ before?: SegmentHeader; after?: SegmentHeader }> {
    if (!isAfter(this.last)) return { before: this.last };
    let after = this.last;
    while (after.offset > 0) {
      const far = await this.source.follow(after.jump);
      const mayJump = !(far instanceof TiogaError) && isAfter(far);
      const earlier = mayJump ? far : orThrow(await this.source.follow(after.previous));
      if (!isAfter(earlier)) return { before: earlier, after };
      after = earlier;
    }
    return { after };
  }

  /** The segments in each chunk, from the one with the header `at` to the last. */
  private async *segmentsFrom(at: SegmentHeader | undefined): AsyncGenerator<Iterable<Segment>> {
    const { source, last } = this;
    const { maxBytes } = source;
    const reader = new SegmentReader({ maxBytes, unfinished: true, onlyTorn: true }, { at });
    for await (const chunk of source.chunks(reader.end, last.end)) yield reader.read(chunk);
    reader.finish();
    if (!reader.last || !isLinkTo(last, reader.last)) {
      throw badSegment(reader.end, "does not lead on to the log's last");
    }
  }
}

/** Negative when `a` comes first in document order, and 0 when they are the same. */
function comparePaths(a: readonly number[], b: readonly number[]): number {
  const shared = Math.min(a.length, b.length);
  for (let level = 0; level < shared; level++) {
    if (a[level] !== b[level]) return a[level] - b[level];
  }
  return a.length - b.length;
}
