import { baseName, splitVersion } from "../page-names.js";
import { bestLine } from "./best-line.js";
import type { Listed } from "./files.js";
import type { Hit } from "./hits.js";
import type { Field } from "./places.js";
import type { Term } from "./terms.js";
import { formsOf, wordsOf } from "./words.js";

/** A term in a page or a message. */
export interface Occurrence {
  hits: readonly Hit[];
  /** If the page declares it. */
  anchor?: string;
  /** Higher the fewer pages have the term. */
  rarity: number;
}

export interface Ranking {
  score: number;
  /** The place that best matches the whole query, if the text has any. */
  best?: Hit;
  /** The name or the title has every term. */
  isNamed: boolean;
  anchor?: string;
}

// Each outweighs those below it.
const IS_THE_MODULE = 100_000;
const IS_THE_FILE = 50_000;
const IS_THE_TITLE = 10_000;
const HAS_THE_STEM = 2000;
/** A term counts for the best field that has it. */
const WEIGHTS: Record<Field, number> = {
  authors: 700,
  title: 600,
  heading: 300,
  declaration: 100,
  opening: 60,
  text: 0,
};
const ON_ONE_LINE = 40;
/** Source code names its authors and its subjects in passing, and is nine tenths of an archive. */
const IS_A_DOCUMENT = 15;
/** Among those that declare a name, the interface that many use is the one that is meant. */
const PER_STANDING = 10;

/** `occurrences` has one for each of `terms`. `card` is 0 for a page, or a message's first line. */
export function rank(
  page: Listed,
  card: number,
  terms: readonly Term[],
  occurrences: readonly Occurrence[],
): Ranking {
  const [, , , users] = page;
  const inTextOnly = occurrences.filter(({ hits }) => !hits.some(isInName));
  const declared = inTextOnly.length === 1 && inTextOnly[0].anchor ? inTextOnly[0] : undefined;
  const line = bestLine(occurrences, card);
  const standing = Math.log2(2 + Math.max(users, 0));
  let score = standing + (declared ? PER_STANDING * standing : 0);
  if (card === 0) score += scoreByName(page, terms) + (users < 0 ? IS_A_DOCUMENT : 0);
  if (line?.terms === terms.length) score += ON_ONE_LINE;
  for (const { hits, rarity } of occurrences) {
    score += hits.reduce((most, { field }) => Math.max(most, WEIGHTS[field]), 0);
    score += (rarity * hits.length) / (hits.length + 3);
  }
  const best = declared?.hits.find(({ field }) => field === "declaration") ?? line?.hit;
  return { score, best, isNamed: inTextOnly.length === 0, anchor: declared?.anchor };
}

export function isInName({ field }: Hit): boolean {
  return field === "title";
}

/** For a query that names the page. `ropes` is a word of prose, so it means `RopeDoc` before `Rope`. */
function scoreByName([file, , title]: Listed, terms: readonly Term[]): number {
  const { name } = splitVersion(baseName(file));
  const stem = squeezed(name.replace(/(?<=.)\.[^.]*$/s, ""));
  const words = terms.flatMap((term) => term.words);
  const query = words.join("");
  if ([stem, squeezed(name), squeezed(baseName(file))].includes(query)) {
    return /\.mesa$/i.test(name) ? IS_THE_MODULE : IS_THE_FILE;
  }
  if (formsOf(query).some((form) => form === squeezed(title) || `${form}doc` === stem)) {
    return IS_THE_TITLE;
  }
  return words.flatMap(formsOf).includes(stem) ? HAS_THE_STEM : 0;
}

/** Without case, spaces and punctuation. */
function squeezed(text: string): string {
  return wordsOf(text).join("");
}
