import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS } from "../../document/limits.js";
import { noSuchNode } from "../../document/path.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { isLinkTo, type Head } from "../../format/log-header.js";
import {
  OpenFile,
  type Batches,
  type Opening,
  type PartSizes,
} from "../../reader/on-demand/document-file.js";
import { sizeOf } from "../../reader/on-demand/paged-file.js";
import { Subtree } from "../../reader/subtree.js";
import type { PartName } from "../../reader/verify-pages.js";
import { noWholeSegment } from "../reading/breach.js";
import { SegmentDecoder } from "../reading/segment-decoder.js";
import { SegmentReader, type Leniency } from "../reading/segment-reader.js";
import { badSegment, orThrow, type Segment } from "../reading/segment.js";
import { LogSource } from "./log-source.js";
import { checkRest, findTail, latestClosing } from "./tail.js";

export async function openLog(opening: Opening, options: Leniency): Promise<OpenFile> {
  const { maxBytes } = resolveLimits(opening.limits);
  const log = new LogSource(opening.source, maxBytes, opening.cachePages);
  const tail = await findTail(log);
  await checkRest(log, tail, options);
  if (!tail) throw noWholeSegment(log.size);
  return new LogFile(opening, log, tail.last.head, await latestClosing(log, tail));
}

/** A log as it was when it was opened. Its heads lead from the last segment to any other. */
class LogFile extends OpenFile {
  readonly dialect = "tioga2";
  override readonly log = true;
  readonly parts: PartSizes;
  override readonly props?: Record<string, unknown>;

  constructor(
    opening: Opening,
    private readonly source: LogSource,
    private readonly last: Head,
    closing: Segment | undefined,
  ) {
    super(opening);
    this.props = closing?.container.props;
    const { dataTotal: data, controlTotal: control, end } = last;
    const props = sizeOf(closing?.container.fileProps);
    this.parts = { data, comments: 0, control, props, symbolTable: end - data - control - props };
  }

  protected async *batches(top: readonly number[], maxDepth: number): Batches {
    const decoder = new SegmentDecoder(resolveLimits(this.opening.limits, STREAMING_LIMITS));
    const isBefore = (path: readonly number[]): boolean => comparePaths(path, top) < 0;
    const first =
      top.length > 0 ? await this.search(({ path }) => comparePaths(path, top) > 0) : undefined;
    const subtree = new Subtree(top.length, maxDepth);
    let isFound = false;
    for await (const segment of this.segmentsFrom(first?.before)) {
      decoder.start(segment);
      if (!isFound) {
        const next = decoder.skipWhile(isBefore);
        if (!next || comparePaths(next, top) !== 0) break;
        isFound = true;
      }
      for (let batch; (batch = subtree.nextBatch(decoder)).length > 0;) yield batch;
      if (subtree.isOver) break;
    }
    if (!isFound) throw noSuchNode(top);
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    const totalOf = (head: Head): number => (part === "data" ? head.dataTotal : head.controlTotal);
    const first = from > 0 ? await this.search((head) => totalOf(head) > from) : undefined;
    for await (const { head, body, container } of this.segmentsFrom(first?.after)) {
      // Counting from the end of the segment's part passes over the stand-ins' line ends.
      const shift = container[part].to - totalOf(head);
      const end = Math.min(to, totalOf(head));
      if (end > from) yield body.slice(from + shift, end + shift);
      if (end === to) return;
      from = end;
    }
  }

  /** The heads on either side of where `isAfter` comes to hold, as it then does to the end. */
  private async search(isAfter: (head: Head) => boolean): Promise<{ before?: Head; after?: Head }> {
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

  /** Each segment is valid until the next is asked for. */
  private async *segmentsFrom(first: Head | undefined): AsyncGenerator<Segment, void, undefined> {
    const { source, last } = this;
    if (first) yield orThrow(await source.segment(first));
    // A sound segment is known to follow any fault, so this names the fault and does not pass it.
    const reader = new SegmentReader(source.maxBytes, { unfinished: true }, first);
    for await (const chunk of source.chunks(reader.end, last.end)) {
      reader.push(chunk);
      for (let segment; (segment = reader.next());) yield segment;
    }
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
