// Where a log really ends. After a crash its last sound segment may be followed by a torn one, by
// NULs, and by stale bytes, among which may be whole segments from an earlier life of the file.

import { TiogaError } from "../../document/error.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { displaces, isLinkTo, propsLink, type Head, type Link } from "../../format/log-header.js";
import { SegmentReader, type Leniency } from "../reading/segment-reader.js";
import { badSegment, orThrow, type Segment } from "../reading/segment.js";
import type { LogSource } from "./log-source.js";

/** A log's last sound segment. */
export interface Tail {
  last: Segment;
  /** Its head last, and before each the one that it jumps to, as far as those are sound. */
  jumps: Head[];
}

/** Undefined if no segment is sound. It reads what follows the tail, and O(log n) heads. */
export async function findTail(log: LogSource): Promise<Tail | undefined> {
  const recentFrom = Math.max(log.size - PAGE_SIZE, 0);
  await log.read(recentFrom, log.size);
  for (let limit = log.size, head; (head = await log.headBefore(limit));) {
    limit = head.offset;
    const last = await log.segment(head);
    if (last instanceof TiogaError) continue;
    const jumps = await traceBack(log, head, "jump", 0);
    const recent = await traceBack(log, head, "previous", Math.min(recentFrom, head.offset - 1));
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
  options: Leniency,
): Promise<void> {
  const reader = new SegmentReader(log.maxBytes, options, tail?.last.head);
  for await (const chunk of log.chunks(reader.end, log.size)) {
    reader.push(chunk);
    const segment = reader.next();
    if (segment) throw badSegment(segment.head.offset, "is sound, but has a wrong link");
  }
  reader.finish();
}

/** The segment that holds the file properties, if any has closed the log. */
export async function latestClosing(log: LogSource, { last }: Tail): Promise<Segment | undefined> {
  const link = propsLink(last.head);
  const head = isLinkTo(link, last.head) ? last.head : orThrow(await log.follow(link));
  if (!head.closes) return undefined;
  return head === last.head ? last : orThrow(await log.segment(head));
}

/** The heads that one kind of link leads through, earliest first, down to `floor` or a break. */
async function traceBack(
  log: LogSource,
  start: Head,
  link: "jump" | "previous",
  floor: number,
): Promise<Head[]> {
  const heads = [start];
  for (let head = start; head.offset > Math.max(floor, 0); heads.push(head)) {
    const earlier = await log.follow(head[link]);
    if (earlier instanceof TiogaError) break;
    head = earlier;
  }
  return heads.reverse();
}

/** A link that leads nowhere may be damage. It proves `head` stale if another segment is there. */
async function isStale(log: LogSource, head: Head): Promise<boolean> {
  const isDisplaced = async (link: Link): Promise<boolean> => {
    if (!((await log.follow(link)) instanceof TiogaError)) return false;
    const other = await log.headBefore(link.offset + 1);
    return other !== undefined && displaces(other, link);
  };
  for (const link of head.number === 0 ? [] : [head.previous, head.jump, head.props]) {
    if (await isDisplaced(link)) return true;
  }
  return false;
}
