import type { ShownNode } from "../shown-nodes.js";
import { wordsOf } from "./words.js";

/** What the index takes from one page. */
export interface PageWords {
  /** Each word once. */
  words: string[];
  /** For each word, how often it occurs. */
  counts: number[];
  /** For each word, the one of `lines` that shows it: where it is declared, or else its first. */
  shownBy: number[];
  /** Only those that show some word, which is about half of the text. */
  lines: string[];
  /** False when there were more than `MAX_WORDS`. */
  isComplete: boolean;
}

/** Different words on a page. The index is held in memory, and one file must not fill that. */
export const MAX_WORDS = 100_000;

/** A paragraph is cut into lines between words, if it has any. */
const LINE = /\S.{0,160}(?!\S)|\S{1,1000}/gu;
const SHORT = 160;
const DECLARATION = /^\s*(\w+)\s*:/;

export function collectWords(shown: Iterable<ShownNode>, declared: ReadonlySet<string>): PageWords {
  const page: PageWords = { words: [], counts: [], shownBy: [], lines: [], isComplete: true };
  const { words, counts, shownBy, lines } = page;
  const numbers = new Map<string, number>();
  const undeclared = new Set(declared);

  for (const { node, text } of shown) {
    for (const line of linesOf(text)) {
      const known = words.length;
      const wordsOfLine = wordsOf(line);
      for (const word of wordsOfLine) {
        const number = numbers.get(word);
        if (number !== undefined) {
          counts[number]++;
        } else if (words.length < MAX_WORDS) {
          numbers.set(word, words.push(word) - 1);
          counts.push(1);
          shownBy.push(lines.length);
        } else {
          page.isComplete = false;
        }
      }
      const declares = !node.comment && undeclared.delete(DECLARATION.exec(line)?.[1] ?? "");
      const declaredWord = declares ? numbers.get(wordsOfLine[0]) : undefined;
      if (declaredWord !== undefined) shownBy[declaredWord] = lines.length;
      if (declares || words.length > known) lines.push(line.trim());
    }
  }
  return page;
}

function linesOf(text: string): string[] {
  return text.length <= SHORT && !text.includes("\n") ? [text] : (text.match(LINE) ?? []);
}
