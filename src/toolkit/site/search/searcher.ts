// Answering a query from the files of a search index.

import { folderOf } from "../page-names.js";
import { addTo } from "../site.js";
import { COLUMNS, unpackPostings } from "./files.js";
import type { Card, Kind, Line, Listed, Place, SearchData, WordEntry } from "./files.js";
import { isInName, rank, type Ranking } from "./ranking.js";
import { MIN_PREFIX, otherForms, termsOf, type Term } from "./words.js";

/** Gets a file of the index. It is asked for the same ones often, so it should remember them. */
export type Load = <K extends Kind>(kind: K, number: number) => Promise<SearchData[K]>;

/** A page, or a message on one. */
export interface Result extends Ranking {
  file: string;
  /** Its page's. */
  path: string;
  title: string;
  kind: "document" | "source" | "message";
  /** Among all the index's lines, its page's first and its own card. */
  firstLine: number;
  card: number;
}

/** What is loaded only for a result in view. */
export interface Details extends Card {
  /** The line that best matches the query. Absent when the blurb says more. */
  line?: string;
}

/** Where a term occurs in the whole index, by page. */
type Hits = Map<number, Place[]>;

interface Found {
  term: Term;
  hits: Hits;
  /** By page, the anchors of the names that it declares and that the term matches. */
  anchors: Map<number, string[]>;
}

/** Answers queries from the few files of an index that each one needs. */
export class Searcher {
  constructor(private readonly load: Load) {}

  /** What has every term, the best first, and the terms as they were understood. */
  async search(query: string): Promise<{ terms: Term[]; results: Result[] }> {
    const { pages } = await this.load("catalog", 0);
    const found = await Promise.all(termsOf(query).map((term) => this.find(term)));
    const results = pages.flatMap((page, number) =>
      page && found.length > 0 && found.every(({ hits }) => hits.has(number))
        ? resultsOn(page, number, found, pages.length, query)
        : [],
    );
    results.sort((a, b) => b.score - a.score);
    return { terms: found.map(({ term }) => term), results };
  }

  async detailsOf({ kind, card, firstLine, best, isNamed }: Result): Promise<Details> {
    // A title, or the line with a module's name, says no more than the result's link does.
    const prefersBlurb = !best || best.field === "title" || (isNamed && kind === "source");
    const needsCard = prefersBlurb || kind === "message";
    const details = needsCard ? ((await this.lineAt(card)) as Card) : { blurb: "" };
    if (!best || (prefersBlurb && details.blurb !== "")) return details;
    const lines: Line[] = [];
    for (let line = best.line; line <= (best.lastLine ?? best.line); line++) {
      lines.push(await this.lineAt(firstLine + line));
    }
    return { ...details, line: (lines as string[]).join(" ") };
  }

  private async lineAt(line: number): Promise<Line> {
    const { firstLines } = await this.load("catalog", 0);
    const file = firstLines.findLastIndex((first) => first <= line);
    return (await this.load("lines", file))[line - firstLines[file]];
  }

  /** A word that no page has is taken as the start of one, as it is while being typed. */
  private async find(term: Term): Promise<Found> {
    const { words, isPrefix, isQuoted } = term;
    const entries = await Promise.all(
      words.map((word, at) => this.entriesOf(word, isPrefix && at === words.length - 1)),
    );
    if (words.length > 1) {
      return { term, hits: phraseHits(entries.map(hitsOf)), anchors: new Map() };
    }
    const hits = hitsOf(entries[0]);
    for (const form of otherForms(term)) {
      for (const [page, places] of hitsOf(await this.entriesOf(form, false))) {
        addHits(hits, page, places.filter(isInName));
      }
    }
    if (hits.size === 0 && !isPrefix && !isQuoted && words[0].length >= MIN_PREFIX) {
      return this.find({ ...term, isPrefix: true });
    }
    const declarations = entries[0].flatMap(([, , declared = []]) => declared);
    const anchors = new Map<number, string[]>();
    for (const [page, anchor] of declarations) addTo(anchors, page, anchor);
    return { term, hits, anchors };
  }

  private async entriesOf(word: string, isPrefix: boolean): Promise<WordEntry[]> {
    const { firstWords } = await this.load("catalog", 0);
    const own = firstWords.findLastIndex((first) => first <= word);
    const loads = firstWords.flatMap((first, file) =>
      file === own || (isPrefix && first.startsWith(word)) ? this.load("words", file) : [],
    );
    const all = (await Promise.all(loads)).flat();
    return all.filter(([other]) => (isPrefix ? other.startsWith(word) : other === word));
  }
}

/** The page, if it has every term, or each message on it that has. */
function resultsOn(
  page: Listed,
  number: number,
  found: readonly Found[],
  pageCount: number,
  query: string,
): Result[] {
  const [file, pageName, title, users, firstLine, cards] = page;
  const path = pageName === "" ? `${file}.html` : folderOf(file) + pageName;
  const hitsByCard = found.map(({ hits }) => byCard(hits.get(number)!, cards));
  const terms = found.map(({ term }) => term);
  return cards
    .filter((card) => hitsByCard.every((hits) => hits.has(card)))
    .map((card) => {
      const occurrences = found.map(({ hits, anchors }, term) => ({
        hits: hitsByCard[term].get(card)!,
        anchors: anchors.get(number) ?? [],
        rarity: Math.log(1 + pageCount / hits.size),
      }));
      const kind = card > 0 ? "message" : users >= 0 ? "source" : "document";
      const ranking = rank(page, card, terms, occurrences, query);
      return { ...ranking, file, path, title, kind, firstLine, card: firstLine + card };
    });
}

function byCard(hits: readonly Place[], cards: readonly number[]): Map<number, Place[]> {
  const lists = new Map<number, Place[]>();
  let at = 0;
  for (const hit of hits.toSorted((a, b) => a.line - b.line)) {
    while (cards[at + 1] <= hit.line) at++;
    addTo(lists, cards[at], hit);
  }
  return lists;
}

/** The places of all these words together. */
function hitsOf(entries: readonly WordEntry[]): Hits {
  const hits: Hits = new Map();
  for (const [, postings] of entries) {
    for (const [page, places] of unpackPostings(postings)) addHits(hits, page, places);
  }
  return hits;
}

function addHits(hits: Hits, page: number, more: Place[]): void {
  if (more.length > 0) hits.set(page, hits.get(page)?.concat(more) ?? more);
}

/** Where the words follow one another. */
function phraseHits([first, ...rest]: readonly Hits[]): Hits {
  const hits: Hits = new Map();
  for (const [page, starts] of first) {
    if (!rest.every((word) => word.has(page))) continue;
    const followers = rest.map((word) => new Map(word.get(page)!.map((hit) => [keyOf(hit), hit])));
    const whole = starts.flatMap((start) => {
      const last = followers.reduce<Place | undefined>(
        (place, word) => place && word.get(keyAfter(place)),
        start,
      );
      return last ? { ...start, lastLine: last.line } : [];
    });
    addHits(hits, page, whole);
  }
  return hits;
}

function keyOf({ line, column }: Place): number {
  // A key is left over after each line's last column.
  return line * (COLUMNS + 1) + column;
}

function keyAfter(place: Place): number {
  return place.runsOn ? keyOf({ ...place, line: place.line + 1, column: 0 }) : keyOf(place) + 1;
}
