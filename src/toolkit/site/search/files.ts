// The files of a search index. A page from `file://` may not fetch, but it may run scripts, so each
// is a script that hands its data to one global function.

export const SCRIPT_NAME = "search.js";
export const RECEIVER = "tiogaSearchData";

/** A page, with what ranks it and links to it. */
export type Listed = [
  file: string,
  /** Its page, in the same folder. Empty for the file's name with `.html`. */
  pageName: string,
  title: string,
  /** How many modules use it. -1 for a document or mail. */
  users: number,
  /** The number of its first line among all the index's lines. */
  firstLine: number,
  /** In mail, the lines from each card to the next. */
  steps?: number[],
];

/** The first line of a page, and of each message on it. Each is a result of its own. */
export interface Card {
  blurb: string;
  message?: { anchor: string; subject: string; byline: string };
}

export type Line = string | Card;

/** The one file that every query loads. */
export interface Catalog {
  /** By number. Null for a file that turned out to have no page. */
  pages: (Listed | null)[];
  /** The first word in each `words` file. */
  firstWords: string[];
  /** The number of the first line in each `lines` file. */
  firstLines: number[];
}

/** Where a word occurs. */
export type WordEntry = [
  word: string,
  /** For each page its number, less that of the page before, and then its `packPlaces`. */
  postings: string,
  /** The pages that declare it, and how they spell it. */
  declarations?: [page: number, anchor: string][],
];

/** The data in each kind of file. Those of a kind are numbered from 0. */
export interface SearchData {
  catalog: Catalog;
  /** In order of word. */
  words: WordEntry[];
  lines: Line[];
}

export type Kind = keyof SearchData;

export function dataFileName(kind: Kind, number: number): string {
  return `${kind}-${number}.js`;
}

export function dataScript<K extends Kind>(kind: K, number: number, data: SearchData[K]): string {
  return `${RECEIVER}("${dataFileName(kind, number)}", ${JSON.stringify(data)});\n`;
}
