// A log as an open document.

import { orThrow, TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS } from "../../document/limits.js";
import type { Range } from "../../document/node.js";
import type { Batches } from "../../document/streaming/entries.js";
import { badSegment, isLinkTo, type SegmentHeader } from "../../format/log-header.js";
import {
  OpenFile,
  sizeOf,
  type Opening,
  type PartSizes,
} from "../../reader/on-demand/document-file.js";
import { comesAfter, type Selection } from "../../reader/on-demand/selection.js";
import type { PartName } from "../../reader/container.js";
import { noWholeSegment } from "../reading/breach.js";
import { LogReader } from "../reading/log-reader.js";
import { SegmentReader, type SegmentOptions } from "../reading/segment.js";
import { LogSource, readTail, type Tail } from "./log-source.js";

export async function openLog(opening: Opening, options: SegmentOptions): Promise<OpenFile> {
  const { maxBytes } = resolveLimits(opening.limits);
  const log = new LogSource(opening.source, maxBytes);
  const tail = await readTail(log, options);
  if (!tail) throw noWholeSegment(log.size);
  return new LogFile(opening, log, tail);
}

/** A log as it was when it was opened. Its headers lead from the last segment to any other. */
class LogFile extends OpenFile {
  readonly dialect = "tioga2";
  override readonly log = true;
  readonly parts: PartSizes;
  override readonly props?: Record<string, unknown>;
  private readonly last: SegmentHeader;

  constructor(
    opening: Opening,
    private readonly source: LogSource,
    { last, closing }: Tail,
  ) {
    super(opening);
    this.last = last.header;
    this.props = closing?.container.props;
    const { dataTotal: data, controlTotal: control, end } = this.last;
    const props = sizeOf(closing?.container.fileProps);
    this.parts = { data, comments: 0, control, props, symbolTable: end - data - control - props };
  }

  protected async *batches(selection: Selection): Batches {
    const { first } = selection;
    const isPast = ({ path }: SegmentHeader): boolean => comesAfter(path, first);
    // The root needs no search, which damage further on could make fail.
    const start = first.length > 0 ? await this.lastBefore(isPast) : undefined;
    selection.startAt(start?.path ?? []);
    const segments = this.segmentsFrom(start);
    const nodes = new LogReader(resolveLimits(this.opening.limits, STREAMING_LIMITS));
    yield* nodes.batches(this.chunksFor(segments), segments, selection);
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    const totalOf = (header: SegmentHeader): number =>
      part === "data" ? header.dataTotal : header.controlTotal;
    const start = from > 0 ? await this.lastBefore((header) => totalOf(header) > from) : undefined;
    const segments = this.segmentsFrom(start);
    for await (const chunk of this.chunksFor(segments)) {
      for (const { header, body, container } of segments.read(chunk)) {
        // Counting from the end of the segment's part passes over the placeholders' line ends.
        const shift = container[part].to - totalOf(header);
        const end = Math.min(to, totalOf(header));
        if (end > from) yield body.slice(from + shift, end + shift);
        if (end === to) return;
        from = Math.max(from, end);
      }
    }
  }

  /** The last header before those of which `isPast` holds, or the log's first if it holds of all. */
  private async lastBefore(isPast: (header: SegmentHeader) => boolean): Promise<SegmentHeader> {
    let header = this.last;
    while (header.offset > 0 && isPast(header)) {
      const far = await this.source.follow(header.jump);
      const mayJump = !(far instanceof TiogaError) && isPast(far);
      header = mayJump ? far : orThrow(await this.source.follow(header.previous));
    }
    return header;
  }

  private segmentsFrom(at: SegmentHeader | undefined): SegmentReader {
    const { maxBytes } = this.source;
    return new SegmentReader({ maxBytes, unfinished: true, onlyTorn: true }, { at });
  }

  /** The rest of the log's bytes. After them, `segments` must have come to its last segment. */
  private async *chunksFor(segments: SegmentReader): AsyncGenerator<Uint8Array> {
    yield* this.source.chunks(segments.end, this.last.end);
    segments.finish();
    if (!segments.last || !isLinkTo(this.last, segments.last)) {
      throw badSegment(segments.end, "does not lead on to the log's last");
    }
  }
}
