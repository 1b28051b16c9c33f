// Ruling text out of a search before it is shown, or even decoded. Display leaves ASCII letters and
// digits as they are, and both dialects store them as themselves, so a word that every match must
// hold can be looked for in a file's bytes.

import { MARKUP_PROPERTY } from "../../document/known-properties.js";
import type { TiogaNode } from "../../document/node.js";
import { containerOf } from "../../reader/container.js";
import { pageFaults } from "../../reader/verify-pages.js";
import { FORMULA_LABEL } from "../display/format-roles.js";

const ESCAPE_OR_CLASS =
  /\\(?:[pPu]\{[\w=]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|k<\w*>|\d+|.)|\[(?:\\.|[^\]\\])*\]/gs;
const INNERMOST_GROUP = /\([^()]*\)/g;
/** A character, `\d` or a class, with the count that follows it. */
const TERM = /(\\d|\[.*?\]|.)(?:([?*+]|\{\d+(?:,\d*)?\})\??)?/gs;
/** The terms that match only letters and digits. */
const WORD_PART = /^(?:[a-zA-Z\d]|\\d|\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[a-zA-Z\d])+\])$/;
/** When case is ignored, k and s also match the Kelvin sign and the long s. */
const WORD_PART_IN_ANY_CASE = /^(?:[a-jl-rt-z\d]|\\d)$/i;

export class WordFilter {
  /** Undefined when the pattern has no word that a match must hold. */
  private readonly words?: RegExp;

  constructor(pattern: RegExp) {
    const words = new RegExp(requiredWords(pattern).join("|"), pattern.ignoreCase ? "i" : "");
    // A formula's label is shown but not stored. An empty word is found in it too.
    if (!words.test(FORMULA_LABEL)) this.words = words;
  }

  /** Hidden characters may stand inside a word, and only character properties hide any. */
  rulesOutNode({ text, charProps }: TiogaNode): boolean {
    return !charProps && this.words?.test(text) === false;
  }

  /** For a file with a trailer. */
  rulesOutFile(file: Uint8Array): boolean {
    if (!this.words) return false;
    const bytes = Buffer.from(file.buffer, file.byteOffset, file.length).toString("latin1");
    if (this.words.test(bytes) || bytes.includes(MARKUP_PROPERTY)) return false;
    try {
      // Damage may have changed the word, so a damaged file is left for the reader to report.
      return pageFaults(file, containerOf(file)).length === 0;
    } catch {
      return false;
    }
  }
}

/** For each of the pattern's alternatives, its longest run of letters and digits, such as `x\d{3}`. */
function requiredWords({ source, ignoreCase }: RegExp): string[] {
  const part = ignoreCase ? WORD_PART_IN_ANY_CASE : WORD_PART;
  let plain = source.replace(ESCAPE_OR_CLASS, (found) => (part.test(found) ? found : "."));
  while (plain.includes("(")) plain = plain.replace(INNERMOST_GROUP, ".");
  return plain.split("|").map((branch) => {
    const words = branch.replace(TERM, (_, term: string, count?: string) => {
      if (!part.test(term)) return " ";
      if (count === undefined) return term;
      // A repeated term ends its word, with the fewest repeats that it must have.
      const fewest = count === "+" ? 1 : parseInt(count.slice(1));
      return fewest > 0 ? `${term}{${fewest}} ` : " ";
    });
    return words
      .split(" ")
      .reduce((longest, word) => (word.length > longest.length ? word : longest));
  });
}
