// Comparing sequences: the children of two nodes, or the words of two texts. Each comparison has a
// budget, past which it gives a coarser answer, so that unrelated inputs take nearly linear time.

import { diffArrays } from "diff";
import { isInsidePair } from "../document/edit/checks.js";
import type { Hunk } from "../document/edit/styles.js";

/** The places where two lists differ, in order. Past the budget, it gives up. */
export function differences<Item>(
  before: readonly Item[],
  after: readonly Item[],
  comparator?: (a: Item, b: Item) => boolean,
): Hunk[] | undefined {
  const hunk = withoutEqualEnds(before, after, comparator);
  const { from, to, newTo } = hunk;
  if (from === to && from === newTo) return [];
  if (from === to || from === newTo || (to === from + 1 && newTo === to)) return [hunk];

  // The search costs the square of the number of edits.
  const maxEditLength = Math.min(Math.ceil(8 * Math.sqrt(to + newTo - 2 * from)), 1000);
  const options = { comparator, maxEditLength };
  const parts = diffArrays(before.slice(from, to), after.slice(from, newTo), options);
  if (!parts) return undefined;
  const hunks: Hunk[] = [];
  let [at, newAt] = [from, from];
  let open: Hunk | undefined;
  for (const { added, removed, count } of parts) {
    if (!added && !removed) open = undefined;
    else if (!open) hunks.push((open = { from: at, to: at, newFrom: newAt, newTo: newAt }));
    if (!added) at += count;
    if (!removed) newAt += count;
    if (open) [open.to, open.newTo] = [at, newAt];
  }
  return hunks;
}

function withoutEqualEnds<Item>(
  before: ArrayLike<Item>,
  after: ArrayLike<Item>,
  same: (a: Item, b: Item) => boolean = (a, b) => a === b,
): Hunk {
  let [from, to, newTo] = [0, before.length, after.length];
  while (from < to && from < newTo && same(before[from], after[from])) from++;
  for (; to > from && newTo > from && same(before[to - 1], after[newTo - 1]); to--) newTo--;
  return { from, to, newFrom: from, newTo };
}

/** What lies between the common start and the common end of two texts, in whole characters. */
export function changedCharacters(before: string, after: string): Hunk {
  const hunk = withoutEqualEnds(before, after);
  if (isInsidePair(before, hunk.from)) hunk.newFrom = --hunk.from;
  if (isInsidePair(before, hunk.to)) [hunk.to, hunk.newTo] = [hunk.to + 1, hunk.newTo + 1];
  return hunk;
}

/** A hunk of two texts, without the characters that its two ranges start or end with alike. */
export function narrowed(before: string, after: string, hunk: Hunk): Hunk {
  const { from, newFrom } = hunk;
  const inner = changedCharacters(before.slice(from, hunk.to), after.slice(newFrom, hunk.newTo));
  return within(hunk, inner);
}

/** `inner` counts from the start of `outer`, and the result from the start of everything. */
function within({ from, newFrom }: Hunk, inner: Hunk): Hunk {
  return {
    from: from + inner.from,
    to: from + inner.to,
    newFrom: newFrom + inner.newFrom,
    newTo: newFrom + inner.newTo,
  };
}

/** These scripts put no spaces between words, so each of their characters counts as a word. */
const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}`;
const WORD_OR_SPACE = new RegExp(String.raw`[^\s${UNSPACED}]+|\s+|.`, "gu");
const INSIDE_WORD = new RegExp(String.raw`^[^\s${UNSPACED}]{2}$`, "u");
const LINE = /[^\r\n]+|[\r\n]+/g;
const LONG_TEXT = 2000;

export function wordsOf(text: string): string[] {
  return text.match(WORD_OR_SPACE)?.filter((word) => word.trim() !== "") ?? [];
}

/** Whether putting two texts side by side would make one word of two. */
export function wouldJoinWords(left: string, right: string): boolean {
  return INSIDE_WORD.test(
    [...left.slice(-2)].slice(-1).join("") + ([...right.slice(0, 2)][0] ?? ""),
  );
}

/** The words that differ between two texts. The lines of a long text are compared first. */
export function changedWords(before: string, after: string): Hunk[] {
  if (before === after) return [];
  const whole = { from: 0, to: before.length, newFrom: 0, newTo: after.length };
  const refine = (range: Hunk, unit: RegExp): Hunk[] => {
    const oldUnits = before.slice(range.from, range.to).match(unit) ?? [];
    const newUnits = after.slice(range.newFrom, range.newTo).match(unit) ?? [];
    const [old, next] = [startsOf(oldUnits, range.from), startsOf(newUnits, range.newFrom)];
    const hunks = differences(oldUnits, newUnits) ?? differencesAroundUnique(oldUnits, newUnits);
    return hunks.map(({ from, to, newFrom, newTo }) => {
      return { from: old[from], to: old[to], newFrom: next[newFrom], newTo: next[newTo] };
    });
  };
  const lines = before.length > LONG_TEXT ? refine(whole, LINE) : [whole];
  return lines.flatMap((hunk) => refine(hunk, WORD_OR_SPACE));
}

/** For lists with many edits: pairs the units that occur once in each, and compares what is between. */
function differencesAroundUnique(before: string[], after: string[]): Hunk[] {
  const pairs = uniquePairs(before, after);
  const anchors = longestAscending(pairs, ([at]) => at).reverse();
  let [from, newFrom] = [0, 0];
  return [...anchors, [before.length, after.length]].flatMap(([to, newTo]) => {
    const gap = { from, to, newFrom, newTo };
    [from, newFrom] = [to + 1, newTo + 1];
    const hunks = differences(before.slice(gap.from, to), after.slice(gap.newFrom, newTo));
    return hunks?.map((hunk) => within(gap, hunk)) ?? gap;
  });
}

/** The two indexes of each string that occurs just once in each list, in the order of `after`. */
export function uniquePairs(before: string[], after: string[]): [number, number][] {
  const [oldIndexes, indexes] = [before, after].map((list) => {
    const found = new Map<string, number>();
    list.forEach((text, at) => found.set(text, found.has(text) ? -1 : at));
    return found;
  });
  const pairs = Array.from(indexes, ([text, at]): [number, number] => [
    oldIndexes.get(text) ?? -1,
    at,
  ]);
  return pairs.filter((pair) => !pair.includes(-1));
}

function startsOf(units: readonly string[], start: number): number[] {
  return [start, ...units.map(({ length }) => (start += length))];
}

/** Joins the hunks that only white space parts, so that a rewritten phrase reads as one. */
export function changedPhrases(before: string, after: string): Hunk[] {
  const phrases: Hunk[] = [];
  for (const hunk of changedWords(before, after)) {
    const last = phrases.at(-1);
    if (!last || before.slice(last.to, hunk.from).trim() !== "") phrases.push(hunk);
    else [last.to, last.newTo] = [hunk.to, hunk.newTo];
  }
  return phrases;
}

/** The most items that can be picked from a list so that their ranks ascend, last first. */
export function longestAscending<Item>(items: Item[], rankOf: (item: Item) => number): Item[] {
  // `ends[n]` is the index of the item with the lowest rank that ends a pick of n + 1.
  const ends: number[] = [];
  const previous = items.map((item, index) => {
    let high = ends.length;
    // Most lists are nearly in order.
    let low = high > 0 && rankOf(items[ends[high - 1]]) < rankOf(item) ? high : 0;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rankOf(items[ends[middle]]) < rankOf(item)) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return low === 0 ? -1 : ends[low - 1];
  });
  const picked: Item[] = [];
  for (let index = ends.at(-1) ?? -1; index >= 0; index = previous[index]) {
    picked.push(items[index]);
  }
  return picked;
}
