// The words of one page and their places, as the search index takes them.

import type { Declaration } from "../../display/source/top-level.js";
import { codeOf, COLUMNS, packPlaces, type Card, type Field, type Line } from "./files.js";
import { wordsOf } from "./words.js";

/** What the index takes from one page. */
export interface PageWords {
  /** Each word once. */
  words: string[];
  /** Their `packPlaces`, end to end. */
  places: string;
  /** Where each word's part of `places` ends. */
  ends: number[];
  /** The cards, and each line that has a word. */
  lines: Line[];
  /** The lines from each card to the next. */
  steps: number[];
  /** False when there were more than `MAX_WORDS`. */
  isComplete: boolean;
}

/** Different words on a page. The index is held in memory, and one file must not fill that. */
export const MAX_WORDS = 100_000;

/** A paragraph is cut into lines after a sentence, or else between words, if it has any. */
const LINE = /\S.{0,220}$|\S.{60,220}[.?!;](?=\s)|\S.{0,220}(?!\S)|\S{1,1000}/gmu;
const SHORT = 220;

/** Takes a page's text in order, after its card. */
export class WordCollector {
  private readonly places = new Map<string, number[]>();
  private readonly lines: Line[] = [];
  private readonly cardLines: number[] = [];
  private isComplete = true;

  /** Starts a result. It is also found by `labels`, which need not be in its text. */
  addCard(card: Card, labels: Partial<Record<Field, readonly string[]>>): void {
    this.cardLines.push(this.lines.push(card) - 1);
    for (const [field, words] of Object.entries(labels)) {
      // All in one column, so that they make no phrase.
      for (const word of words) this.place(word, codeOf(field as Field, COLUMNS - 1));
    }
  }

  /** A phrase may run over the lines of one text. `declarations` are in order. */
  addText(text: string, field: Field, declarations: readonly Declaration[] = []): void {
    const lines = linesOf(text);
    let next = 0;
    lines.forEach(({ line, words, from }, number) => {
      this.lines.push(line.trim());
      const declared: number[] = [];
      for (; declarations[next]?.from < from + line.length; next++) {
        declared.push(wordsOf(text.slice(from, declarations[next].from)).length);
      }
      const last = number < lines.length - 1 ? words.length - 1 : -1;
      words.forEach((word, column) => {
        const own = declared.includes(column) ? "declaration" : field;
        this.place(word, codeOf(own, column, column === last));
      });
    });
  }

  finish(): PageWords {
    const { lines, cardLines, isComplete } = this;
    const packed = [...this.places.values()].map(packPlaces);
    let end = 0;
    return {
      words: [...this.places.keys()],
      places: packed.join(""),
      ends: packed.map(({ length }) => (end += length)),
      lines,
      steps: cardLines.slice(1).map((line, at) => line - cardLines[at]),
      isComplete,
    };
  }

  /** Records a word on the latest line. */
  private place(word: string, code: number): void {
    const places = this.places.get(word);
    if (places) places.push(this.lines.length - 1, code);
    else if (this.places.size < MAX_WORDS) this.places.set(word, [this.lines.length - 1, code]);
    else this.isComplete = false;
  }
}

/** The lines of a text that have a word. */
function linesOf(text: string): { line: string; words: string[]; from: number }[] {
  const isOne = text.length <= SHORT && !text.includes("\n");
  const found = isOne ? [{ 0: text, index: 0 }] : [...text.matchAll(LINE)];
  return found
    .map(({ 0: line, index }) => ({ line, words: wordsOf(line), from: index }))
    .filter(({ words }) => words.length > 0);
}
