import type { PageWords } from "./page-words.js";
import { packNumber } from "./places.js";

/** The numbers in a row: the word's row before this one, the page, and a range of its `places`. */
const ROW = 4;
const ROWS_IN_BLOCK = 1 << 16;
const NONE = -1;

/**
 * For each word, the pages that have it. An archive has millions of these, so they are rows in
 * typed arrays, outside the heap, and each word's rows are chained from its last.
 */
export class Postings {
  private readonly lastRows = new Map<string, number>();
  private readonly blocks: Int32Array[] = [];
  private readonly places: string[] = [];
  private rows = 0;

  /** Pages are numbered in the order in which they come. */
  addPage({ words, places, ends }: PageWords): void {
    const page = this.places.push(places) - 1;
    words.forEach((word, number) => {
      const at = (this.rows % ROWS_IN_BLOCK) * ROW;
      if (at === 0) this.blocks.push(new Int32Array(ROWS_IN_BLOCK * ROW));
      const block = this.blocks[this.blocks.length - 1];
      block[at] = this.lastRows.get(word) ?? NONE;
      block[at + 1] = page;
      block[at + 2] = number > 0 ? ends[number - 1] : 0;
      block[at + 3] = ends[number];
      this.lastRows.set(word, this.rows++);
    });
  }

  sortedWords(): string[] {
    return [...this.lastRows.keys()].sort();
  }

  /** As a `WordEntry` has them. */
  of(word: string): string {
    const backwards: string[] = [];
    for (let row = this.lastRows.get(word)!; row !== NONE;) {
      const [before, page] = [this.cell(row, 0), this.cell(row, 1)];
      const step = page - (before === NONE ? 0 : this.cell(before, 1));
      backwards.push(
        this.places[page].slice(this.cell(row, 2), this.cell(row, 3)),
        packNumber(step),
      );
      row = before;
    }
    return backwards.reverse().join("");
  }

  private cell(row: number, column: number): number {
    return this.blocks[Math.floor(row / ROWS_IN_BLOCK)][(row % ROWS_IN_BLOCK) * ROW + column];
  }
}
