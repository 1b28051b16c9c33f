import { baseName, splitVersion } from "../page-names.js";
import type { Listed } from "./files.js";
import { matches, type Term } from "./terms.js";
import { nameWords, wordsOf } from "./words.js";

/** A term on a page. */
export interface Occurrence {
  count: number;
  /** Among the page's lines, or -1. */
  line: number;
  /** If the page declares it. */
  anchor?: string;
  /** Higher the fewer pages have the term. */
  rarity: number;
}

export interface Ranking {
  score: number;
  /** Among the page's lines, the one to show. */
  line?: number;
  anchor?: string;
}

// Each outweighs those below it.
const IS_THE_MODULE = 100_000;
const IS_THE_FILE = 50_000;
const IS_THE_TITLE = 10_000;
const HAS_THE_STEM = 2000;
const IN_NAME_OR_TITLE = 500;
const IS_DECLARED = 100;
const IN_BLURB = 20;
/** Among those that declare a name, the interface that many use is the one that is meant. */
const PER_STANDING = 10;

/** `occurrences` has one for each of `terms`. */
export function rank(
  page: Listed,
  terms: readonly Term[],
  occurrences: readonly Occurrence[],
): Ranking {
  const [file, , title, blurb, users] = page;
  const heading = [...nameWords(splitVersion(baseName(file)).name), ...wordsOf(title)];
  const inTextOnly = occurrences.filter((_, at) => !isAmong(heading, terms[at]));
  const anchor = inTextOnly.length === 1 ? inTextOnly[0].anchor : undefined;
  const blurbWords = wordsOf(blurb);
  const standing = Math.log2(2 + Math.max(users, 0));
  const score =
    scoreByName(page, terms) +
    IN_NAME_OR_TITLE * (terms.length - inTextOnly.length) +
    (anchor ? IS_DECLARED + PER_STANDING * standing : 0) +
    IN_BLURB * terms.filter((term) => isAmong(blurbWords, term)).length +
    occurrences.reduce((total, { count, rarity }) => total + (rarity * count) / (count + 3), 0) +
    standing;

  // A line of context is for the rarest word that the name and the title don't show already.
  const [shown] = (inTextOnly.length > 0 || blurb !== "" ? inTextOnly : occurrences)
    .filter(({ line }) => line >= 0)
    .sort((a, b) => b.rarity - a.rarity);
  return { score, line: shown?.line, anchor };
}

/** For a query that names the page. */
function scoreByName([file, , title]: Listed, terms: readonly Term[]): number {
  const { name } = splitVersion(baseName(file));
  const stem = squeezed(name.replace(/(?<=.)\.[^.]*$/s, ""));
  const query = terms.map(({ word }) => word).join("");
  if ([stem, squeezed(name), squeezed(baseName(file))].includes(query)) {
    return /\.mesa$/i.test(name) ? IS_THE_MODULE : IS_THE_FILE;
  }
  if (squeezed(title) === query) return IS_THE_TITLE;
  return terms.some(({ word }) => word === stem) ? HAS_THE_STEM : 0;
}

function isAmong(words: readonly string[], term: Term): boolean {
  return words.some((word) => matches(term, word));
}

/** Without case, spaces and punctuation. */
function squeezed(text: string): string {
  return wordsOf(text).join("");
}
