import { folderOf } from "../page-names.js";
import type { Catalog, Kind, Listed, SearchData, WordEntry } from "./files.js";
import { rank, type Occurrence } from "./ranking.js";
import { termsOf, type Term } from "./terms.js";

/** Gets a file of the index. It is asked for the same ones often, so it should remember them. */
export type Load = <K extends Kind>(kind: K, number: number) => Promise<SearchData[K]>;

export interface Result {
  file: string;
  /** Its page's. */
  path: string;
  /** Of the declaration that was asked for. */
  anchor?: string;
  title: string;
  blurb: string;
  isSource: boolean;
  /** For `lineAt`: a line that shows the match. Absent when the blurb says more. */
  line?: number;
}

/** A shorter start would load much of the index. */
const MIN_PREFIX = 3;

/** Answers queries from the few files of an index that each one needs. */
export class Searcher {
  constructor(private readonly load: Load) {}

  /** The pages that have every word, the best first, and the words as they were understood. */
  async search(query: string): Promise<{ terms: Term[]; results: Result[] }> {
    const catalog = await this.load("catalog", 0);
    const found = await Promise.all(termsOf(query).map((term) => this.find(term, catalog)));
    const terms = found.map(({ term }) => term);
    const [rarest] = found.toSorted((a, b) => a.pages.size - b.pages.size);
    const ranked = [...(rarest?.pages.keys() ?? [])].flatMap((number) => {
      const page = catalog.pages[number];
      const occurrences = found.flatMap(({ pages }) => pages.get(number) ?? []);
      if (!page || occurrences.length < terms.length) return [];
      return { page, ...rank(page, terms, occurrences), number };
    });
    ranked.sort((a, b) => b.score - a.score || a.number - b.number);
    return { terms, results: ranked.map(({ page, line, anchor }) => resultOf(page, line, anchor)) };
  }

  async lineAt(line: number): Promise<string> {
    const { firstLines } = await this.load("catalog", 0);
    const file = firstLines.findLastIndex((first) => first <= line);
    return (await this.load("lines", file))[line - firstLines[file]];
  }

  /** A word that no page has is taken as the start of one, as it is while being typed. */
  private async find(
    { word, isPrefix }: Term,
    { firstWords, pages }: Catalog,
  ): Promise<{ term: Term; pages: Map<number, Occurrence> }> {
    const first = Math.max(
      firstWords.findLastIndex((other) => other <= word),
      0,
    );
    const entriesIn = async (file: number): Promise<WordEntry[]> =>
      file < firstWords.length ? this.load("words", file) : [];
    let entries = (await entriesIn(first)).filter(([other]) => other === word);
    isPrefix = word.length >= MIN_PREFIX && (isPrefix || entries.length === 0);
    if (isPrefix) {
      const files = [first];
      while (firstWords[first + files.length]?.startsWith(word)) files.push(first + files.length);
      const all = (await Promise.all(files.map(entriesIn))).flat();
      entries = all.filter(([other]) => other.startsWith(word));
    }
    return { term: { word, isPrefix }, pages: occurrencesOf(entries, pages.length) };
  }
}

function occurrencesOf(entries: readonly WordEntry[], pageCount: number): Map<number, Occurrence> {
  const occurrences = new Map<number, Occurrence>();
  for (const [, postings, declarations] of entries) {
    const anchors = new Map(declarations?.toReversed());
    for (let at = 0, page = 0; at < postings.length; at += 3) {
      page += postings[at];
      const earlier = occurrences.get(page);
      const [count, line] = postings.slice(at + 1, at + 3);
      if (earlier) earlier.count += count;
      else occurrences.set(page, { count, line, anchor: anchors.get(page), rarity: 0 });
    }
  }
  const rarity = Math.log(1 + pageCount / occurrences.size);
  for (const occurrence of occurrences.values()) occurrence.rarity = rarity;
  return occurrences;
}

function resultOf(page: Listed, line?: number, anchor?: string): Result {
  const [file, pageName, title, blurb, users, firstLine] = page;
  const path = folderOf(file) + pageName;
  line = line === undefined ? undefined : firstLine + line;
  return { file, path, anchor, title, blurb, isSource: users >= 0, line };
}
