// Building a search index: the words of each page are collected, and then made into files.

import type { Declaration } from "../../display/source/top-level.js";
import { baseName, type OutputFile } from "../page-names.js";
import { addTo, hasPage, type Site, type Source } from "../site.js";
import { codeOf, COLUMNS, dataFileName, packNumber, packPlaces, RECEIVER } from "./files.js";
import type { Card, Field, Kind, Line, Listed, SearchData, WordEntry } from "./files.js";
import { wordsOf } from "./words.js";

/** What the index takes from one page. */
export interface PageWords {
  /** Each word once. */
  words: string[];
  /** Their `packPlaces`, each followed by a space. */
  places: string;
  /** The cards, and each line that has a word. */
  lines: Line[];
  /** Which of the lines are cards. */
  cards: number[];
  /** False when there were more than `MAX_WORDS`. */
  isComplete: boolean;
}

/** Different words on a page. The index is held in memory, and one file must not fill that. */
export const MAX_WORDS = 100_000;

/** A paragraph is cut into lines after a sentence, or else between words, if it has any. */
const LINE = /\S.{0,220}$|\S.{60,220}[.?!;](?=\s)|\S.{0,220}(?!\S)|\S{1,1000}/gmu;
const SHORT = 220;

/** Takes a page's text in order, after its card. */
export class WordCollector {
  private readonly places = new Map<string, number[]>();
  private readonly lines: Line[] = [];
  private readonly cards: number[] = [];
  private isComplete = true;

  /** Starts a result. It is also found by `labels`, which need not be in its text. */
  addCard(card: Card, labels: Partial<Record<Field, readonly string[]>>): void {
    this.cards.push(this.lines.push(card) - 1);
    for (const [field, words] of Object.entries(labels)) {
      // All in one column, so that they make no phrase.
      for (const word of words) this.place(word, codeOf(field as Field, COLUMNS - 1));
    }
  }

  /** A phrase may run over the lines of one text. `declarations` are in order. */
  addText(text: string, field: Field, declarations: readonly Declaration[] = []): void {
    const lines = linesOf(text);
    let next = 0;
    lines.forEach(({ line, words, from }, number) => {
      this.lines.push(line.trim());
      const declared: number[] = [];
      for (; declarations[next]?.from < from + line.length; next++) {
        declared.push(wordsOf(text.slice(from, declarations[next].from)).length);
      }
      const last = number < lines.length - 1 ? words.length - 1 : -1;
      words.forEach((word, column) => {
        const own = declared.includes(column) ? "declaration" : field;
        this.place(word, codeOf(own, column, column === last));
      });
    });
  }

  finish(): PageWords {
    const { lines, cards, isComplete } = this;
    const places = [...this.places.values()].map((pairs) => `${packPlaces(pairs)} `).join("");
    return { words: [...this.places.keys()], places, lines, cards, isComplete };
  }

  /** Records a word on the latest line. */
  private place(word: string, code: number): void {
    const places = this.places.get(word);
    if (places) places.push(this.lines.length - 1, code);
    else if (this.places.size < MAX_WORDS) this.places.set(word, [this.lines.length - 1, code]);
    else this.isComplete = false;
  }
}

/** The lines of a text that have a word. */
function linesOf(text: string): { line: string; words: string[]; from: number }[] {
  const isOne = text.length <= SHORT && !text.includes("\n");
  const found = isOne ? [{ 0: text, index: 0 }] : [...text.matchAll(LINE)];
  return found
    .map(({ 0: line, index }) => ({ line, words: wordsOf(line), from: index }))
    .filter(({ words }) => words.length > 0);
}

// A query loads a `words` file for each of its words, and a `lines` file for each result in view.
const WORDS_FILE_BYTES = 24_000;
const LINES_FILE_BYTES = 16_000;
const CARD_BYTES = 200;

/** Makes the files of a search index. It holds on to the words, and lets the lines go at once. */
export class IndexBuilder {
  private readonly pages: { source: Source; firstLine: number; cards: number[] }[] = [];
  private postings = new Postings();
  private readonly firstWords: string[] = [];
  private readonly firstLines: number[] = [];
  private lineCount = 0;
  private readonly lines: Line[] = [];
  private linesBytes = 0;

  /** `folder` is where the files go. */
  constructor(private readonly folder: string) {}

  /** Yields the files that the page fills. */
  *add(source: Source, page: PageWords): Generator<OutputFile, void> {
    this.pages.push({ source, firstLine: this.lineCount, cards: page.cards });
    this.postings.addPage(page);
    for (const line of page.lines) {
      this.lines.push(line);
      this.lineCount++;
      this.linesBytes += typeof line === "string" ? line.length : CARD_BYTES;
      if (this.linesBytes >= LINES_FILE_BYTES) yield this.linesFile();
    }
  }

  /** Yields the rest of the text's files, when all pages are in, and lets go of the words. */
  *finishText(): Generator<OutputFile, void> {
    if (this.lines.length > 0) yield this.linesFile();
    const declarations = this.declarations();
    const entries: WordEntry[] = [];
    let bytes = 0;
    for (const [word, postings] of this.postings) {
      const declared = declarations.get(word);
      const size = word.length * (1 + (declared?.length ?? 0)) + postings.length;
      // A common word has a file to itself, so that a query for its neighbour does not load it.
      if (bytes > 0 && bytes + size > WORDS_FILE_BYTES) {
        yield this.wordsFile(entries.splice(0));
        bytes = 0;
      }
      entries.push(declared ? [word, postings, declared] : [word, postings]);
      bytes += size;
    }
    if (entries.length > 0) yield this.wordsFile(entries);
    this.postings = new Postings();
  }

  /** The last file. A source that has lost its `facts` since it was added will not be found. */
  catalog(site: Site): OutputFile {
    const pages = this.pages.map(({ source, firstLine, cards }): Listed | null => {
      if (!hasPage(source)) return null;
      const { file, path, facts } = source;
      const users = facts.isSource ? (site.dependents.uses.get(source)?.length ?? 0) : -1;
      const pageName = path === `${file}.html` ? "" : baseName(path);
      return [file, pageName, facts.title, users, firstLine, cards];
    });
    const { firstWords, firstLines } = this;
    return this.file("catalog", 0, { pages, firstWords, firstLines });
  }

  private linesFile(): OutputFile {
    const number = this.firstLines.push(this.lineCount - this.lines.length) - 1;
    this.linesBytes = 0;
    return this.file("lines", number, this.lines.splice(0));
  }

  private wordsFile(entries: WordEntry[]): OutputFile {
    return this.file("words", this.firstWords.push(entries[0][0]) - 1, entries);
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

  private file<K extends Kind>(kind: K, number: number, data: SearchData[K]): OutputFile {
    const name = dataFileName(kind, number);
    return {
      path: this.folder + name,
      content: `${RECEIVER}("${name}", ${JSON.stringify(data)});\n`,
    };
  }
}

/**
 * For each word, the pages that have it. An archive has millions of these, so they are rows of
 * three numbers in a typed array, outside the heap: the word's row before this one (or -1), the
 * page, and where the word starts in the page's `places`.
 */
class Postings {
  private readonly lastRows = new Map<string, number>();
  private readonly places: string[] = [];
  private rows = new Int32Array(0);
  private used = 0;

  /** Pages are numbered in the order in which they come. */
  addPage({ words, places }: PageWords): void {
    const page = this.places.push(places) - 1;
    const needed = this.used + 3 * words.length;
    if (needed > this.rows.length) {
      const old = this.rows;
      this.rows = new Int32Array(2 * needed);
      this.rows.set(old);
    }
    let from = 0;
    for (const word of words) {
      this.rows.set([this.lastRows.get(word) ?? -1, page, from], this.used);
      this.lastRows.set(word, this.used);
      this.used += 3;
      from = places.indexOf(" ", from) + 1;
    }
  }

  /** Each word in order, with its postings as a `WordEntry` has them. */
  *[Symbol.iterator](): Generator<[string, string], void> {
    const { rows, places, lastRows } = this;
    for (const word of [...lastRows.keys()].sort()) {
      let postings = "";
      for (let row = lastRows.get(word)!; row >= 0; row = rows[row]) {
        const [page, from] = [rows[row + 1], rows[row + 2]];
        postings += packNumber(page) + places[page].slice(from, places[page].indexOf(" ", from));
      }
      yield [word, postings];
    }
  }
}
