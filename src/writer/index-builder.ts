import type { IndexEntry } from "../format/symbol-table.js";

/** A reader decodes at most this many nodes, or about this many bytes, to reach any node. */
const NODES_PER_ENTRY = 1024;
const CONTROL_BYTES_PER_ENTRY = 64 * 1024;

export type IndexMark = [entries: number, nodesSince: number, shallowest: number];

/** Chooses the nodes of the sparse index as they are written. */
export class IndexBuilder {
  readonly entries: IndexEntry[] = [];
  private nodesSince = 0;
  private lastControl = 0;
  /** The least depth since the last entry: steps above it are shared with that entry's path. */
  private shallowest = 1;

  /** For a node that is about to be written. Each step of its path is one less than a count. */
  note(childCounts: readonly number[], control: number, data: number): void {
    const depth = childCounts.length;
    if (depth < this.shallowest) this.shallowest = depth;
    if (
      ++this.nodesSince < NODES_PER_ENTRY &&
      control - this.lastControl < CONTROL_BYTES_PER_ENTRY
    ) {
      return;
    }
    const shared = this.shallowest - 1;
    this.entries.push([control, data, shared, ...childCounts.slice(shared).map((n) => n - 1)]);
    this.nodesSince = 0;
    this.lastControl = control;
    this.shallowest = depth + 1;
  }

  reset(): void {
    if (this.entries.length > 0) this.entries.length = 0;
    this.nodesSince = this.lastControl = 0;
    this.shallowest = 1;
  }

  mark(): IndexMark {
    return [this.entries.length, this.nodesSince, this.shallowest];
  }

  restore(mark: IndexMark): void {
    [this.entries.length, this.nodesSince, this.shallowest] = mark;
    this.lastControl = this.entries.at(-1)?.[0] ?? 0;
  }
}
