// Ruling text out of a search before it is shown, or even decoded. Most ASCII characters are shown
// only where the text has them, and both dialects store them as themselves. So a word of these that
// every match must hold can be looked for in a file's bytes.

import { MARKUP_PROPERTY } from "../../document/known-properties.js";
import type { TiogaNode } from "../../document/node.js";
import { containerOf, pageFaults } from "../../reader/container.js";
import { FORMULA_LABEL } from "../display/format-roles.js";

/** An escape, a class or a character, with the count that follows it. */
const TERM =
  /(\\(?:[pPu]\{[\w=]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|k<\w*>|\d+|.)|\[(?:\\.|[^\]\\])*\]|.)(?:([?*+]|\{\d+(?:,\d*)?\})\??)?/gs;
/** A character, `\d`, `\w`, an escaped sign, or a class of characters, all of them printable ASCII. */
const ASCII_TERM = /^(?:[ -z~]|\\[dw!-/:-@[-^{-}]|\[(?!\^)(?:[ -[^-~]|\\[dw])+\])$/;
/** The signs that display can add, and the two letters that match k and s when case is ignored. */
const NOT_STORED = "$`</>[]\u212a\u017f";

export class WordFilter {
  /** For each of the pattern's alternatives, the words that it must hold. */
  private readonly branches: RegExp[][];

  constructor(pattern: RegExp) {
    this.branches = requiredWords(pattern).map((words) =>
      // A formula's label is shown but not stored. An empty word is found in it too.
      words
        .map((word) => new RegExp(word, pattern.ignoreCase ? "i" : ""))
        .filter((word) => !word.test(FORMULA_LABEL)),
    );
  }

  /** Hidden characters may stand inside a word, and only character properties hide any. */
  rulesOutNode(node: TiogaNode): boolean {
    return !this.mayMatch(node.text) && !node.charProps;
  }

  /** For a file with a trailer. */
  rulesOutFile(file: Uint8Array): boolean {
    if (this.mayMatch("")) return false;
    const bytes = Buffer.from(file.buffer, file.byteOffset, file.length).toString("latin1");
    if (this.mayMatch(bytes) || bytes.includes(MARKUP_PROPERTY)) return false;
    try {
      // Damage may have changed the word, so a damaged file is left for the reader to report.
      return pageFaults(file, containerOf(file)).length === 0;
    } catch {
      return false;
    }
  }

  private mayMatch(text: string): boolean {
    return this.branches.some((words) => words.every((word) => word.test(text)));
  }
}

/** For each alternative, the runs of stored characters outside its groups, such as `x\d{3}`. */
function requiredWords({ source, flags }: RegExp): string[][] {
  // A line feed, which no pattern's source holds, stands wherever a word ends.
  const branches = [""];
  let depth = 0;
  for (const [, term, count] of source.matchAll(TERM)) {
    if (term === "(") depth++;
    if (term === "|" && depth === 0) branches.push("");
    const isStored = depth === 0 && ASCII_TERM.test(term) && !RegExp(term, flags).test(NOT_STORED);
    if (term === ")") depth--;
    // A repeated term ends its word, with the fewest repeats that it must have.
    const fewest = count === "+" ? 1 : parseInt(count?.slice(1));
    const piece = count === undefined ? term : fewest > 0 ? `${term}{${fewest}}\n` : "\n";
    branches[branches.length - 1] += isStored ? piece : "\n";
  }
  return branches.map((words) => words.split("\n"));
}
