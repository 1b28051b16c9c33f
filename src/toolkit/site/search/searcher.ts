// Answering a query from the files of a search index.

import { folderOf } from "../page-names.js";
import { addTo } from "../site.js";
import { COLUMNS, unpackPlaces } from "./files.js";
import type { Card, Kind, Line, Place, SearchData } from "./files.js";
import { isInName, rank, type Candidate, type Ranking } from "./ranking.js";
import { MIN_PREFIX, otherForms, termsOf, type Term } from "./words.js";

/** Gets a file of the index. It is asked for the same ones often, so it should remember them. */
export type Load = <K extends Kind>(kind: K, number: number) => Promise<SearchData[K]>;

export type Result = Candidate & Ranking;

/** What is loaded only for a result in view. */
export interface Details extends Card {
  /** The line that best matches the query. Absent when the blurb says more. */
  line?: string;
}

/** Answers queries from the few files of an index that each one needs. */
export class Searcher {
  constructor(private readonly load: Load) {}

  /** What has every term, the best first, and the terms as they were understood. */
  async search(query: string): Promise<{ terms: Term[]; results: Result[] }> {
    const candidates = await this.candidates();
    const found = await Promise.all(termsOf(query).map((term) => this.find(term)));
    const terms = found.map(({ term }) => term);
    const hitsOfTerms = found.map(({ hits }) => byCandidate(hits, candidates));
    const results = [...(hitsOfTerms[0]?.keys() ?? [])]
      .filter((candidate) => hitsOfTerms.every((hits) => hits.has(candidate)))
      .map((candidate) => {
        const occurrences = hitsOfTerms.map((hits) => ({
          hits: hits.get(candidate)!,
          rarity: Math.log(1 + candidates.length / hits.size),
        }));
        return { ...candidate, ...rank(candidate, terms, occurrences, query) };
      });
    return { terms, results: results.sort((a, b) => b.score - a.score) };
  }

  async detailsOf({ kind, card, best, isNamed }: Result): Promise<Details> {
    // A title, or the line with a module's name, says no more than the result's link does.
    const prefersBlurb = !best || best.field === "title" || (isNamed && kind === "source");
    const needsCard = prefersBlurb || kind === "message";
    const details = needsCard ? ((await this.lineAt(card)) as Card) : { blurb: "" };
    if (!best || (prefersBlurb && details.blurb !== "")) return details;
    const lines: string[] = [];
    for (let line = best.line; line <= (best.lastLine ?? best.line); line++) {
      lines.push((await this.lineAt(line)) as string);
    }
    return { ...details, line: lines.join(" ") };
  }

  /** Every page and message, in order of line. */
  private async candidates(): Promise<Candidate[]> {
    const { pages } = await this.load("catalog", 0);
    return pages.flatMap(([file, pageName, title, users, firstLine, cards]) => {
      const path = pageName === "" ? `${file}.html` : folderOf(file) + pageName;
      return cards.map((card) => {
        const kind = card > 0 ? "message" : users >= 0 ? "source" : "document";
        return { file, path, title, users, kind, card: firstLine + card };
      });
    });
  }

  private async lineAt(line: number): Promise<Line> {
    const { firstLines } = await this.load("catalog", 0);
    const file = firstLines.findLastIndex((first) => first <= line);
    return (await this.load("lines", file))[line - firstLines[file]];
  }

  /** A word that no page has is taken as the start of one, as it is while being typed. */
  private async find(term: Term): Promise<{ term: Term; hits: Place[] }> {
    const { words, isPrefix, isQuoted } = term;
    let hits = inARow(
      await Promise.all(
        words.map((word, at) => this.placesOf(word, isPrefix && at === words.length - 1)),
      ),
    );
    for (const form of otherForms(term)) {
      hits = hits.concat((await this.placesOf(form, false)).filter(isInName));
    }
    const mayBeStart = hits.length === 0 && !isPrefix && !isQuoted && words[0].length >= MIN_PREFIX;
    return mayBeStart ? this.find({ ...term, isPrefix: true }) : { term, hits };
  }

  private async placesOf(word: string, isPrefix: boolean): Promise<Place[]> {
    const { pages, firstWords } = await this.load("catalog", 0);
    const matches = (key: string): boolean =>
      key === word || key.startsWith(isPrefix ? word : `${word} `);
    const own = firstWords.findLastIndex((first) => first <= word);
    const loads = firstWords.flatMap((first, file) =>
      file === own || matches(first) ? this.load("words", file) : [],
    );
    const entries = (await Promise.all(loads)).flat().filter(([key]) => matches(key));
    return entries.flatMap((entry) => unpackPlaces(entry, pages));
  }
}

function byCandidate(hits: Place[], candidates: readonly Candidate[]): Map<Candidate, Place[]> {
  const lists = new Map<Candidate, Place[]>();
  let at = 0;
  for (const hit of hits.sort((a, b) => a.line - b.line || a.column - b.column)) {
    while (candidates[at + 1]?.card <= hit.line) at++;
    addTo(lists, candidates[at], hit);
  }
  return lists;
}

/** Of the first word's places, those where the other words follow it. */
function inARow([starts, ...others]: Place[][]): Place[] {
  if (others.length === 0) return starts;
  // A key is left over after each line's last column.
  const keyOf = (line: number, column: number): number => line * (COLUMNS + 1) + column;
  const keyAfter = ({ line, column, runsOn }: Place): number =>
    runsOn ? keyOf(line + 1, 0) : keyOf(line, column + 1);
  const followers = others.map((all) => new Map(all.map((at) => [keyOf(at.line, at.column), at])));
  return starts.flatMap((start) => {
    let last: Place | undefined = start;
    for (const word of followers) last &&= word.get(keyAfter(last));
    return last ? { ...start, anchor: undefined, lastLine: last.line } : [];
  });
}
