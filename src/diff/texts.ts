// Comparing texts, word by word.

import { isInsidePair } from "../document/edit/checks.js";
import type { Hunk } from "../document/edit/styles.js";
import type { Range } from "../document/node.js";
import { differences, joinHunks, withoutEqualEnds } from "./sequences.js";

/** These scripts put no spaces between words, so each of their characters counts as a word. */
const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}`;
const WORD_OR_SPACE = new RegExp(String.raw`[^\s${UNSPACED}]+|\s+|.`, "gu");
const LINE = /[^\r\n]+|[\r\n]+/g;
const LONG_TEXT = 2000;

export function wordsOf(text: string): string[] {
  return text.match(WORD_OR_SPACE)?.filter((word) => word.trim() !== "") ?? [];
}

/** The words that differ between two texts. The lines of a long text are compared first. */
export function changedWords(before: string, after: string): Hunk[] {
  if (before === after) return [];
  const whole = { from: 0, to: before.length, newFrom: 0, newTo: after.length };
  const refine = (range: Hunk, unit: RegExp): Hunk[] => {
    const oldUnits = before.slice(range.from, range.to).match(unit) ?? [];
    const newUnits = after.slice(range.newFrom, range.newTo).match(unit) ?? [];
    const [old, next] = [startsOf(oldUnits, range.from), startsOf(newUnits, range.newFrom)];
    return differences(oldUnits, newUnits).map(({ from, to, newFrom, newTo }) => {
      return { from: old[from], to: old[to], newFrom: next[newFrom], newTo: next[newTo] };
    });
  };
  const lines = before.length > LONG_TEXT ? refine(whole, LINE) : [whole];
  return lines.flatMap((hunk) => refine(hunk, WORD_OR_SPACE));
}

function startsOf(units: readonly string[], start: number): number[] {
  return [start, ...units.map(({ length }) => (start += length))];
}

/** The same, but a rewritten phrase is one hunk, with the spaces inside it. */
export function changedPhrases(before: string, after: string): Hunk[] {
  return joinHunks(changedWords(before, after), (from, to) => before.slice(from, to).trim() === "");
}

/** A range of a text, and the characters that take its place. */
export interface Typing extends Range {
  content: string;
}

/** Leaves out the characters at either end that stay the same, so that they keep their styles. */
export function narrowed(old: string, { from: start, to: end, content: text }: Typing): Typing {
  let { from, to, newTo } = withoutEqualEnds(old.slice(start, end), text);
  if (isInsidePair(text, from)) from--;
  if (isInsidePair(text, newTo)) [to, newTo] = [to + 1, newTo + 1];
  return { from: start + from, to: start + to, content: text.slice(from, newTo) };
}

/** The replacements that turn one text into another. */
export function retyping(before: string, after: string): Typing[] {
  return changedPhrases(before, after).map(({ from, to, newFrom, newTo }) =>
    narrowed(before, { from, to, content: after.slice(newFrom, newTo) }),
  );
}
