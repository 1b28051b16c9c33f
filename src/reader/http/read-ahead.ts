import { concatBytes } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";

/** A file's parts are read side by side, and so may be by more than one reader. */
const MOST_RUNS = 6;
const MOST_AHEAD = 4 << 20;

/** Reads that have followed one another, from `from` to `to`. */
interface Run extends Range {
  /** What has been fetched after `to`. */
  ahead: Uint8Array;
}

/**
 * Makes few long fetches of many sequential reads. A run fetches as much ahead as it has read so
 * far, so that a read on its own fetches no more than it asks for, and at most half is wasted.
 */
export class ReadAhead {
  /** Oldest first. A run is out of the list while it is read, so that reads may overlap. */
  private runs: Run[] = [];

  constructor(private readonly fetch: (range: Range) => Promise<Uint8Array>) {}

  async read({ from, to }: Range, size: number): Promise<Uint8Array> {
    const run = this.takeRun(from);
    let bytes = run.ahead.subarray(from - run.to);
    if (bytes.length < to - from) {
      const end = Math.min(to + Math.min(run.to - run.from, MOST_AHEAD), size);
      const rest = await this.fetch({ from: from + bytes.length, to: end });
      bytes = bytes.length === 0 ? rest : concatBytes([bytes, rest]);
    }
    const ahead = bytes.length > to - from ? bytes.subarray(to - from) : new Uint8Array(0);
    if (this.runs.push({ from: run.from, to, ahead }) > MOST_RUNS) this.runs.shift();
    // A copy, or a page that a reader keeps would keep all that was fetched with it.
    return bytes.slice(0, to - from);
  }

  clear(): void {
    this.runs = [];
  }

  /** The run that a read at `from` goes on with, or a new one. */
  private takeRun(from: number): Run {
    const index = this.runs.findIndex(({ to, ahead }) => to <= from && from <= to + ahead.length);
    return index < 0 ? { from, to: from, ahead: new Uint8Array(0) } : this.runs.splice(index, 1)[0];
  }
}
