/** The numbers in a row: the word's row before this one, then the page, the count and the line. */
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
  private rows = 0;

  /** Pages must come in order. A word that the page has already is left as it is. */
  add(word: string, page: number, count: number, line: number): void {
    const before = this.lastRows.get(word) ?? NONE;
    if (before !== NONE && this.cell(before, 1) === page) return;
    const at = (this.rows % ROWS_IN_BLOCK) * ROW;
    if (at === 0) this.blocks.push(new Int32Array(ROWS_IN_BLOCK * ROW));
    const block = this.blocks[this.blocks.length - 1];
    block[at] = before;
    block[at + 1] = page;
    block[at + 2] = count;
    block[at + 3] = line;
    this.lastRows.set(word, this.rows++);
  }

  sortedWords(): string[] {
    return [...this.lastRows.keys()].sort();
  }

  /** As a `WordEntry` has them. */
  of(word: string): number[] {
    const backwards: number[] = [];
    for (let row = this.lastRows.get(word)!; row !== NONE;) {
      const before = this.cell(row, 0);
      const step = this.cell(row, 1) - (before === NONE ? 0 : this.cell(before, 1));
      backwards.push(this.cell(row, 3), this.cell(row, 2), step);
      row = before;
    }
    return backwards.reverse();
  }

  private cell(row: number, column: number): number {
    return this.blocks[Math.floor(row / ROWS_IN_BLOCK)][(row % ROWS_IN_BLOCK) * ROW + column];
  }
}
