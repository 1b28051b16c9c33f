// Until its importers have moved.
import type { SegmentHeader } from "../../format/log-header.js";
import { SegmentReader as Reader, type Segment, type SegmentOptions } from "./segment.js";
export class SegmentReader extends Reader {
  private segments: Iterator<Segment, void> = [].values();
  constructor(maxBytes: number, options: SegmentOptions, after?: SegmentHeader) {
    super({ ...options, maxBytes }, { after });
  }
  push(chunk: Uint8Array): void {
    this.segments = this.read(chunk);
  }
  next(): Segment | undefined {
    return this.segments.next().value || undefined;
  }
}
