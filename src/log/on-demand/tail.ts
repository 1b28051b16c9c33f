// Until its importer has moved.
import type { Segment, SegmentOptions } from "../reading/segment.js";
import { readTail, type LogSource, type Tail } from "./log-source.js";
export const findTail = (log: LogSource): Promise<Tail | undefined> =>
  readTail(log, { unfinished: true });
export const checkRest = async (
  log: LogSource,
  _: unknown,
  options: SegmentOptions,
): Promise<void> => void (await readTail(log, options));
export const latestClosing = (_: LogSource, tail: Tail): Promise<Segment | undefined> =>
  Promise.resolve(tail.closing);
