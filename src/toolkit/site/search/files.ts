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
  /** The lines of its cards, counted from that one. None if the file turned out to have no page. */
  cards: number[],
];

/** The first line of a page, and of each message on it. Each is a result of its own. */
export interface Card {
  blurb: string;
  message?: { anchor: string; subject: string; byline: string };
}

export type Line = string | Card;

/** The one file that every query loads. */
export interface Catalog {
  pages: Listed[];
  /** The first word in each `words` file. */
  firstWords: string[];
  /** The number of the first line in each `lines` file. */
  firstLines: number[];
}

/**
 * Where a word occurs: for each page its number, and then its `packPlaces`. Where a word is a name
 * that is being declared, it has an entry of its own, whose key adds the anchor: `rope ROPE`.
 */
export type WordEntry = [key: string, postings: string];

/** The data in each kind of file. Those of a kind are numbered from 0. */
export interface SearchData {
  catalog: Catalog;
  /** In order of key. */
  words: WordEntry[];
  lines: Line[];
}

export type Kind = keyof SearchData;

export function dataFileName(kind: Kind, number: number): string {
  return `${kind}-${number}.js`;
}

/** What kind of text a word is in. A file's name and a message's subject count as titles. */
export const FIELDS = ["text", "declaration", "opening", "heading", "authors", "title"] as const;
export type Field = (typeof FIELDS)[number];

/** Where a word stands. The index spells this in about two characters. */
export interface Place {
  /** Among all the index's lines. */
  line: number;
  /** The words before it on the line. */
  column: number;
  field: Field;
  /** It ends its line but not its paragraph, so a phrase may go on in the next. */
  runsOn: boolean;
  /** For a name that is declared here. Mesa minds case, so `Rope` and `ROPE` are two names. */
  anchor?: string;
  /** For the first word of a phrase that was found, the line on which the phrase ends. */
  lastLine?: number;
}

/** More than any line has. */
export const COLUMNS = 2048;

// A number is any count of high digits and then a low one. No digit needs an escape in JSON.
const FIRST_LOW = "#".charCodeAt(0);
const LOW_DIGITS = 57;
const FIRST_HIGH = "]".charCodeAt(0);
const HIGH_DIGITS = 34;

export function packNumber(number: number): string {
  let packed = String.fromCharCode(FIRST_LOW + (number % LOW_DIGITS));
  let rest = Math.floor(number / LOW_DIGITS);
  for (; rest-- > 0; rest = Math.floor(rest / HIGH_DIGITS)) {
    packed = String.fromCharCode(FIRST_HIGH + (rest % HIGH_DIGITS)) + packed;
  }
  return packed;
}

/** All of a place but its line, as a number that is small for ordinary text. */
export function codeOf(field: Field, column: number, runsOn = false): number {
  return (FIELDS.indexOf(field) * COLUMNS + column) * 2 + Number(runsOn);
}

/** `pairs` has each place's line and `codeOf`, in order. */
export function packPlaces(pairs: readonly number[]): string {
  let packed = packNumber(pairs.length / 2);
  for (let at = 0; at < pairs.length; at += 2) {
    packed += packNumber(pairs[at] - (at > 0 ? pairs[at - 2] : 0)) + packNumber(pairs[at + 1]);
  }
  return packed;
}

export function unpackPlaces([key, postings]: WordEntry, pages: readonly Listed[]): Place[] {
  const [, anchor] = key.split(" ");
  const places: Place[] = [];
  let at = 0;
  const next = (): number => {
    let high = 0;
    let digit: number;
    while ((digit = postings.charCodeAt(at++)) >= FIRST_HIGH) {
      high = high * HIGH_DIGITS + digit - FIRST_HIGH + 1;
    }
    return high * LOW_DIGITS + digit - FIRST_LOW;
  };
  while (at < postings.length) {
    const [, , , , firstLine, cards] = pages[next()];
    for (let left = next(), line = firstLine; left > 0; left--) {
      line += next();
      const code = next();
      const [column, field] = [(code >> 1) % COLUMNS, FIELDS[Math.floor(code / 2 / COLUMNS)]];
      if (cards.length > 0) places.push({ line, column, field, runsOn: code % 2 === 1, anchor });
    }
  }
  return places;
}
