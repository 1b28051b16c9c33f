// Where a log really ends. After a crash its last valid segment may be followed by a torn one, by
// NULs, and by stale bytes, among which may be whole segments from an earlier life of the file.

import { TiogaError } from "../../document/error.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import {
  displaces,
  isLinkTo,
  propsLink,
  type SegmentHeader,
  type Link,
} from "../../format/log-header.js";
import {
  badSegment,
  orThrow,
  readSegments,
  SegmentReader,
  type Segment,
  type SegmentOptions,
} from "../reading/segment.js";
import type { LogSource } from "./log-source.js";

/** A log's last valid segment. */
export interface Tail {
  last: Segment;
  /** The headers reached by following jump links back from it, oldest first, while they are valid. */
  jumps: SegmentHeader[];
}

/** Undefined if no segment is valid. It reads what follows the tail, and O(log n) headers. */
export async function findTail(log: LogSource): Promise<Tail | undefined> {
  const recentFrom = Math.max(log.size - PAGE_SIZE, 0);
  await log.read(recentFrom, log.size);
  for (let limit = log.size, header; (header = await log.headerBefore(limit));) {
    limit = header.offset;
    const last = await log.segment(header);
    if (last instanceof TiogaError) continue;
    const jumps = await traceBack(log, header, "jump", 0);
    const recent = await traceBack(
      log,
      header,
      "previous",
      Math.min(recentFrom, header.offset - 1),
    );
    if (await isStale(log, recent[0])) limit = recent[0].offset;
    else if (await isStale(log, jumps[0])) limit = jumps[0].offset;
    else return { last, jumps };
  }
  return undefined;
}

/** Throws what a reader that came from the front would, on meeting the bytes after the tail. */
export async function checkRest(
  log: LogSource,
  tail: Tail | undefined,
  options: SegmentOptions,
): Promise<void> {
  const { maxBytes } = log;
  const reader = new SegmentReader({ ...options, maxBytes }, { after: tail?.last.header });
  for await (const { header } of readSegments(log.chunks(reader.end, log.size), reader)) {
    throw badSegment(header.offset, "is valid, but has a wrong link");
  }
}

/** The segment that holds the file properties, if any has closed the log. */
export async function latestClosing(log: LogSource, { last }: Tail): Promise<Segment | undefined> {
  const link = propsLink(last.header);
  const header = isLinkTo(link, last.header) ? last.header : orThrow(await log.follow(link));
  if (!header.closes) return undefined;
  return header === last.header ? last : orThrow(await log.segment(header));
}

/** The headers that one kind of link leads through, earliest first, down to `floor` or a break. */
async function traceBack(
  log: LogSource,
  start: SegmentHeader,
  link: "jump" | "previous",
  floor: number,
): Promise<SegmentHeader[]> {
  const headers = [start];
  for (let header = start; header.offset > Math.max(floor, 0); headers.push(header)) {
    const earlier = await log.follow(header[link]);
    if (earlier instanceof TiogaError) break;
    header = earlier;
  }
  return headers.reverse();
}

/** A link that leads nowhere may be damage. It proves `header` stale if another segment is there. */
async function isStale(log: LogSource, header: SegmentHeader): Promise<boolean> {
  const isDisplaced = async (link: Link): Promise<boolean> => {
    if (!((await log.follow(link)) instanceof TiogaError)) return false;
    const other = await log.headerBefore(link.offset + 1);
    return other !== undefined && displaces(other, link);
  };
  for (const link of header.number === 0 ? [] : [header.previous, header.jump, header.props]) {
    if (await isDisplaced(link)) return true;
  }
  return false;
}
