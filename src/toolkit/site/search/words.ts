// Words, and the terms of a query. The index and the query must agree on what a word is.

import type { Range } from "../../../document/node.js";

/** Chinese and Japanese put no spaces between words, so there each character counts as one. */
const UNSPACED = String.raw`\u3040-\u30ff\u3400-\u9fff`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");
const ASCII_WORD = /[a-z\d]+/g;
/** ASCII and Cedar's two commonest signs, which is nearly every line. */
const IS_SIMPLE = /^[\0-\x7f←©]*$/;

/** Runs of letters and digits, without case or accents. */
export function wordsOf(text: string): string[] {
  if (IS_SIMPLE.test(text)) return text.toLowerCase().match(ASCII_WORD) ?? [];
  return [...wordsAt(text)].map(({ word }) => word);
}

/** The same words, with their places in `text`. */
export function* wordsAt(text: string): Generator<{ word: string; from: number; to: number }> {
  for (const { 0: written, index } of text.matchAll(WORD)) {
    const word = written.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    if (word !== "") yield { word, from: index, to: index + written.length };
  }
}

/** The words of a file's name, and their parts: `TIPUser.mesa` also gives `tip` and `user`. */
export function nameWords(name: string): string[] {
  const parted = name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, " ");
  return [...new Set([...wordsOf(name), ...wordsOf(parted)])];
}

/** A word with what may be its English singular or plural. Some are no words, and match nothing. */
export function formsOf(word: string): string[] {
  if (word.length < 3) return [word];
  if (!word.endsWith("s")) {
    return [word, word.replace(/(?<=[^aeiou])y$/, "ie").replace(/(?<=x|z|ch|sh)$/, "e") + "s"];
  }
  if (word.endsWith("ss")) return [word, `${word}es`];
  if (word.length < 4) return [word];
  const singular = word.replace(/ies$/, "y").replace(/(?<=s|x|z|ch|sh)es$/, "");
  return [...new Set([word, word.slice(0, -1), singular])];
}

/** A word of a query, or a phrase in quotes. */
export interface Term {
  words: string[];
  /** Its last word stands for every word that starts so, as in `pend*`. */
  isPrefix: boolean;
  /** It was in quotes, and so matches only as it is. */
  isQuoted: boolean;
}

/** A shorter start would load much of the index. */
export const MIN_PREFIX = 3;

/** A quote that is still open is being typed, so its last word may be unfinished. */
export function termsOf(query: string): Term[] {
  return query.split(/["“”]/).flatMap((part, at, parts): Term[] => {
    const terms = [...wordsAt(part)].map(({ word, to }) => {
      const isOpen = at % 2 === 1 && at === parts.length - 1 && to === part.length;
      const isPrefix = word.length >= MIN_PREFIX && (isOpen || part[to] === "*");
      return { words: [word], isPrefix, isQuoted: false };
    });
    if (at % 2 === 0 || terms.length === 0) return terms;
    const words = terms.flatMap((term) => term.words);
    return [{ words, isPrefix: terms[terms.length - 1].isPrefix, isQuoted: true }];
  });
}

/** As a query would have it. */
export function spelled({ words, isPrefix, isQuoted }: Term): string {
  const text = words.join(" ") + (isPrefix ? "*" : "");
  return isQuoted ? `"${text}"` : text;
}

/** The singular or plural that a term also matches, but only in a name or a title. */
export function otherForms({ words, isPrefix, isQuoted }: Term): string[] {
  return isPrefix || isQuoted ? [] : formsOf(words[0]).slice(1);
}

/** Whether the term stands in `words` from `at` on. */
function standsAt(term: Term, words: readonly string[], at: number): boolean {
  const last = term.words.length - 1;
  return term.words.every((word, step) =>
    term.isPrefix && step === last ? words[at + step]?.startsWith(word) : words[at + step] === word,
  );
}

/** The parts of a text that any of the terms match, in order. No two overlap. */
export function matchesIn(text: string, terms: readonly Term[]): Range[] {
  const found = [...wordsAt(text)];
  const words = found.map(({ word }) => word);
  const longestFirst = terms.toSorted((a, b) => b.words.length - a.words.length);
  const matches = [];
  for (let at = 0; at < words.length;) {
    const length = longestFirst.find((term) => standsAt(term, words, at))?.words.length ?? 0;
    if (length > 0) matches.push({ from: found[at].from, to: found[at + length - 1].to });
    at += Math.max(length, 1);
  }
  return matches;
}

/** With a term for each of their other forms. */
export function withOtherForms(terms: readonly Term[]): Term[] {
  return terms.flatMap((term) => [
    term,
    ...otherForms(term).map((word) => ({ ...term, words: [word] })),
  ]);
}
