// Building a search index: the words of each page are collected, and then made into files.

import type { Declaration } from "../../display/source/top-level.js";
import { baseName, type OutputFile } from "../page-names.js";
import { addTo, inParts, type Page, type Site } from "../site.js";
import { codeOf, COLUMNS, dataFileName, packNumber, packPlaces, RECEIVER } from "./files.js";
import type { Card, Field, Kind, Line, Listed, SearchData, WordEntry } from "./files.js";
import { wordsOf } from "./words.js";

/** What the index takes from one page. */
export interface PageWords {
  /**
   * By `shelfOf`, a line for each word, with a tab and its `packPlaces`. An archive has
   * millions of these, which would fill the heap if each were a string of its own.
   */
  places: Map<string, string>;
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
      const last = number < lines.length - 1 ? words.length - 1 : -1;
      const anchors: (string | undefined)[] = [];
      for (; declarations[next]?.from < from + line.length; next++) {
        const { from: start, anchor } = declarations[next];
        anchors[wordsOf(text.slice(from, start)).length] = anchor;
      }
      words.forEach((word, column) => {
        const anchor = anchors[column];
        const code = codeOf(anchor ? "declaration" : field, column, column === last);
        this.place(anchor ? `${word} ${anchor}` : word, code);
      });
    });
  }

  finish(): PageWords {
    const { lines, cards, isComplete } = this;
    const shelves = new Map<string, string[]>();
    for (const [word, pairs] of this.places) {
      addTo(shelves, shelfOf(word), `${word}\t${packPlaces(pairs)}`);
    }
    const places = new Map([...shelves].map(([shelf, words]) => [shelf, words.join("\n")]));
    return { places, lines, cards, isComplete };
  }

  /** Records a word on the latest line. */
  private place(word: string, code: number): void {
    const places = this.places.get(word);
    if (places) places.push(this.lines.length - 1, code);
    else if (this.places.size < MAX_WORDS) this.places.set(word, [this.lines.length - 1, code]);
    else this.isComplete = false;
  }
}

/** A word's first letter. The thousands of Chinese and Korean share shelves, in their order. */
function shelfOf(word: string): string {
  return word < "\u3000" ? word[0] : String.fromCharCode(word.charCodeAt(0) & 0xff00);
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
  private readonly pages: { page: Page; firstLine: number; cards: number[] }[] = [];
  /** The `places` of all the pages, each after its page's packed number. */
  private readonly places = new Map<string, [page: string, places: string][]>();
  private readonly firstWords: string[] = [];
  private readonly firstLines: number[] = [];
  private lineCount = 0;
  private readonly lines: Line[] = [];
  private linesBytes = 0;

  /** `folder` is where the files go. */
  constructor(private readonly folder: string) {}

  /** Yields the files that the page fills. */
  *add(page: Page, text: PageWords): Generator<OutputFile, void> {
    const number = packNumber(this.pages.length);
    this.pages.push({ page, firstLine: this.lineCount, cards: text.cards });
    for (const [shelf, places] of text.places) addTo(this.places, shelf, [number, places]);
    for (const line of text.lines) {
      this.lines.push(line);
      this.lineCount++;
      this.linesBytes += typeof line === "string" ? line.length : CARD_BYTES;
      if (this.linesBytes >= LINES_FILE_BYTES) yield this.linesFile();
    }
  }

  /** Yields the rest of the text's files, when all pages are in, and lets go of the words. */
  *finishText(): Generator<OutputFile, void> {
    if (this.lines.length > 0) yield this.linesFile();
    const sizeOf = ([word, postings]: WordEntry): number => word.length + postings.length;
    // A common word has a file to itself, so that a query for its neighbour does not load it.
    for (const entries of inParts(this.entries(), WORDS_FILE_BYTES, sizeOf)) {
      yield this.file("words", this.firstWords.push(entries[0]?.[0] ?? "") - 1, entries);
    }
    this.places.clear();
  }

  /** The last file. A page that the site has lost since it was added will not be found. */
  catalog(site: Site): OutputFile {
    const pages = this.pages.map(({ page, firstLine, cards }): Listed => {
      const { file, path, facts } = page;
      const users = facts.isSource ? (site.dependents.uses.get(page)?.length ?? 0) : -1;
      const pageName = path === `${file}.html` ? "" : baseName(path);
      return [file, pageName, facts.title, users, firstLine, site.byPath.has(path) ? cards : []];
    });
    const { firstWords, firstLines } = this;
    return this.file("catalog", 0, { pages, firstWords, firstLines });
  }

  /** In order of word. */
  private *entries(): Generator<WordEntry, void> {
    for (const shelf of [...this.places.keys()].sort()) {
      const postings = new Map<string, string>();
      for (const [page, lines] of this.places.get(shelf)!) {
        for (const line of lines.split("\n")) {
          const word = line.slice(0, line.indexOf("\t"));
          postings.set(word, (postings.get(word) ?? "") + page + line.slice(word.length + 1));
        }
      }
      for (const word of [...postings.keys()].sort()) yield [word, postings.get(word)!];
    }
  }

  private linesFile(): OutputFile {
    const number = this.firstLines.push(this.lineCount - this.lines.length) - 1;
    this.linesBytes = 0;
    return this.file("lines", number, this.lines.splice(0));
  }

  private file<K extends Kind>(kind: K, number: number, data: SearchData[K]): OutputFile {
    const name = dataFileName(kind, number);
    const content = `${RECEIVER}("${name}", ${JSON.stringify(data)});\n`;
    return { path: this.folder + name, content };
  }
}
