// Building the files of a search index from the words of each page.

import { baseName } from "../page-names.js";
import { addTo, hasPage, type Site, type SiteFile, type Source } from "../site.js";
import {
  dataFileName,
  dataScript,
  packNumber,
  type Kind,
  type Line,
  type Listed,
  type SearchData,
  type WordEntry,
} from "./files.js";
import type { PageWords } from "./page-words.js";
import { wordsOf } from "./words.js";

// A query loads a `words` file for each of its words, and a `lines` file for each result in view.
const WORDS_FILE_BYTES = 24_000;
const LINES_FILE_BYTES = 16_000;
const CARD_BYTES = 200;

/** Makes the files of a search index. It holds on to the words, and lets the lines go at once. */
export class IndexBuilder {
  private readonly pages: { source: Source; firstLine: number; steps: number[] }[] = [];
  private postings = new Postings();
  private readonly firstWords: string[] = [];
  private readonly firstLines: number[] = [];
  private lineCount = 0;
  private lines: Line[] = [];
  private linesBytes = 0;

  /** `folder` is where the files go. */
  constructor(private readonly folder: string) {}

  /** Yields the files that the page fills. */
  *add(source: Source, page: PageWords): Generator<SiteFile, void> {
    const { lines, steps } = page;
    this.pages.push({ source, firstLine: this.lineCount, steps });
    this.postings.addPage(page);
    for (const line of lines) {
      this.lines.push(line);
      this.lineCount++;
      this.linesBytes += typeof line === "string" ? line.length : CARD_BYTES;
      if (this.linesBytes >= LINES_FILE_BYTES) yield this.linesFile();
    }
  }

  /** Yields the rest of the text's files, when all pages are in, and lets go of the words. */
  *finishText(): Generator<SiteFile, void> {
    if (this.lines.length > 0) yield this.linesFile();
    for (const entries of this.wordEntries()) {
      yield this.file("words", this.firstWords.push(entries[0][0]) - 1, entries);
    }
    this.postings = new Postings();
  }

  /** The last file. A source that has lost its `facts` since it was added will not be found. */
  catalog(site: Site): SiteFile {
    const pages = this.pages.map(({ source, firstLine, steps }): Listed | null => {
      if (!hasPage(source)) return null;
      const { file, path, facts } = source;
      const users = facts.isSource ? site.dependentsOf(source, "uses").length : -1;
      const pageName = path === `${file}.html` ? "" : baseName(path);
      const listed = [file, pageName, facts.title, users, firstLine] as const;
      return steps.length > 0 ? [...listed, steps] : [...listed];
    });
    const { firstWords, firstLines } = this;
    return this.file("catalog", 0, { pages, firstWords, firstLines });
  }

  private linesFile(): SiteFile {
    const number = this.firstLines.push(this.lineCount - this.lines.length) - 1;
    const file = this.file("lines", number, this.lines);
    this.lines = [];
    this.linesBytes = 0;
    return file;
  }

  /** The entries of one `words` file at a time. */
  private *wordEntries(): Generator<WordEntry[], void> {
    const declarations = this.declarations();
    let entries: WordEntry[] = [];
    let bytes = 0;
    for (const word of this.postings.sortedWords()) {
      const postings = this.postings.of(word);
      const declared = declarations.get(word);
      const size = word.length * (1 + (declared?.length ?? 0)) + postings.length;
      // A common word has a file to itself, so that a query for its neighbour does not load it.
      if (bytes > 0 && bytes + size > WORDS_FILE_BYTES) {
        yield entries;
        entries = [];
        bytes = 0;
      }
      entries.push(declared ? [word, postings, declared] : [word, postings]);
      bytes += size;
    }
    if (entries.length > 0) yield entries;
  }

  private declarations(): Map<string, [number, string][]> {
    const declarations = new Map<string, [number, string][]>();
    this.pages.forEach(({ source }, page) => {
      for (const anchor of source.facts?.declared ?? []) {
        const [word, ...more] = wordsOf(anchor);
        if (more.length === 0) addTo(declarations, word, [page, anchor]);
      }
    });
    return declarations;
  }

  private file<K extends Kind>(kind: K, number: number, data: SearchData[K]): SiteFile {
    return { path: this.folder + dataFileName(kind, number), text: dataScript(kind, number, data) };
  }
}

/** The numbers in a row: the word's row before this one, the page, and a range of its `places`. */
const ROW = 4;
const ROWS_IN_BLOCK = 1 << 16;
const NONE = -1;

/**
 * For each word, the pages that have it. An archive has millions of these, so they are rows in
 * typed arrays, outside the heap, and each word's rows are chained from its last.
 */
class Postings {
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
