// Until its importers have moved.
import type { Limits } from "../../document/limits.js";
import { LogReader } from "./log-reader.js";
import type { Segment } from "./segment.js";
export class SegmentDecoder extends (LogReader as new (
  limits: Required<Limits>,
) => Pick<LogReader, keyof LogReader>) {
  isLasting = false;
  start(segment: Segment): void {
    this.feed([segment]);
  }
}
