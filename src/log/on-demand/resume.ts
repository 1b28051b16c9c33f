import { TiogaError } from "../../document/error.js";
import { STREAMING_LIMITS } from "../../document/limits.js";
import { MAX_HEAD_LENGTH, readHead } from "../../format/log-header.js";
import { readRange, type ByteSource } from "../../reader/sources.js";
import { Damage } from "../reading/breach.js";
import { SegmentDecoder } from "../reading/segment-decoder.js";
import type { Segment } from "../reading/segment.js";
import type { LogState } from "../writing/log-encoder.js";
import { LogSource } from "./log-source.js";
import { checkRest, findTail, latestClosing } from "./tail.js";

/** Where to go on with a log. */
export interface ResumePoint {
  /** Where its last sound segment ends. What follows is to be cut off. */
  end: number;
  /** For a `DocumentWriter`. Undefined when no segment is sound. */
  state: LogState | undefined;
}

/**
 * Examines the tail of a log. It throws where cutting the rest off would lose more than a crash
 * can tear: a segment of a later version, sound ones that have been moved from their places, or
 * a second log joined to a whole one.
 */
export async function findResumePoint(source: ByteSource): Promise<ResumePoint> {
  const log = new LogSource(source, Infinity);
  const tail = await findTail(log);
  await checkRest(log, tail, { unfinished: true }).catch((error: unknown) => {
    // No sound segment comes after it, or that would be the tail.
    if (!(error instanceof Damage)) throw error;
  });
  if (!tail) return { end: 0, state: undefined };
  const { end, closes } = tail.last.head;
  if (closes && (await startsLog(source, end))) {
    const message = "Another log is joined to this one; `tioga recover` makes one of them";
    throw new TiogaError("TRAILING_JUNK", message, { offset: end });
  }
  const props = (await latestClosing(log, tail))?.container.props;
  const state = { jumps: tail.jumps, children: childrenOfRoot(tail.last), props };
  return { end, state };
}

async function startsLog(source: ByteSource, from: number): Promise<boolean> {
  const to = Math.min(from + MAX_HEAD_LENGTH, source.size);
  const head = readHead(await readRange(source, { from, to }), 0);
  return !(head instanceof TiogaError) && head?.offset === 0;
}

function childrenOfRoot(last: Segment): number {
  const decoder = new SegmentDecoder(STREAMING_LIMITS);
  decoder.start(last);
  decoder.skipWhile(() => true);
  return (decoder.path[0] ?? -1) + 1;
}
