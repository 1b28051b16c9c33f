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
const OPTIONAL = /.(?:[?*]|\{[\d,]*\})/gs;
const WORD = /[a-z\d]+/gi;
/** When case is ignored, k and s also match the Kelvin sign and the long s. */
const WORD_IN_ANY_CASE = /[a-jl-rt-z\d]+/gi;

export class WordFilter {
  /** Undefined when the pattern has no word that a match must hold. */
  private readonly words?: RegExp;

  constructor(pattern: RegExp) {
    const words = requiredWords(pattern);
    // A formula's label is shown but not stored.
    const isInLabel = (word: string): boolean => new RegExp(word, "i").test(FORMULA_LABEL);
    if (!words.some(isInLabel)) {
      this.words = new RegExp(words.join("|"), pattern.ignoreCase ? "i" : "");
    }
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

/** The longest plain word of each of the pattern's alternatives, or `""` where there is none. */
function requiredWords({ source, ignoreCase }: RegExp): string[] {
  let plain = source.replace(ESCAPE_OR_CLASS, ".");
  while (plain.includes("(")) plain = plain.replace(INNERMOST_GROUP, ".");
  return plain.split("|").map((branch) => {
    const words = branch.replace(OPTIONAL, ".").match(ignoreCase ? WORD_IN_ANY_CASE : WORD) ?? [""];
    return words.reduce((longest, word) => (word.length > longest.length ? word : longest));
  });
}
