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
const IS_THE_FILE = 100_000;
const IS_THE_MODULE = 50_000;
const IS_THE_TITLE = 10_000;
const IS_THE_STEM = 2000;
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
  const { name } = splitVersion(baseName(file));
  const stem = squeezed(name.replace(/(?<=.)\.[^.]*$/s, ""));
  const query = terms.map(({ word }) => word).join("");
  const heading = [...nameWords(name), ...wordsOf(title)];
  const blurbWords = wordsOf(blurb);

  const standing = Math.log2(2 + Math.max(users, 0));
  let score = standing;
  if ([stem, squeezed(name), squeezed(baseName(file))].includes(query)) {
    score += IS_THE_FILE + (/\.mesa$/i.test(name) ? IS_THE_MODULE : 0);
  }
  if (squeezed(title) === query) score += IS_THE_TITLE;
  const inText: Occurrence[] = [];
  terms.forEach((term, at) => {
    const isIn = (words: string[]): boolean => words.some((word) => matches(term, word));
    const { count, rarity } = occurrences[at];
    score += (rarity * count) / (count + 3) + (isIn(blurbWords) ? IN_BLURB : 0);
    if (term.word === stem) score += IS_THE_STEM;
    if (isIn(heading)) score += IN_NAME_OR_TITLE;
    else inText.push(occurrences[at]);
  });

  // A line of context is for the rarest word that the name and the title don't show already.
  const [shown] = (inText.length > 0 || blurb !== "" ? inText : occurrences)
    .filter(({ line }) => line >= 0)
    .sort((a, b) => b.rarity - a.rarity);
  const anchor = inText.length === 1 ? inText[0].anchor : undefined;
  return {
    score: score + (anchor ? IS_DECLARED + PER_STANDING * standing : 0),
    line: shown?.line,
    anchor,
  };
}

/** Without case, spaces and punctuation. */
function squeezed(text: string): string {
  return wordsOf(text).join("");
}
