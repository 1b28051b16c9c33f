import { wordsAt } from "./words.js";

/** One word of a query. */
export interface Term {
  word: string;
  /** It stands for every word that starts so, as in `pend*`. */
  isPrefix: boolean;
}

export function termsOf(query: string): Term[] {
  return [...wordsAt(query)].map(({ word, to }) => ({ word, isPrefix: query[to] === "*" }));
}

export function matches({ word, isPrefix }: Term, other: string): boolean {
  return isPrefix ? other.startsWith(word) : other === word;
}
