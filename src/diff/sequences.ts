// Comparing sequences: the children of two nodes, or the words of two texts. Each comparison has a
// budget, past which it gives a coarser answer, so that unrelated inputs take nearly linear time.

import { diffArrays } from "diff";
import type { Hunk } from "../document/edit/styles.js";

/** The places where two lists differ, in order. Past the budget, one hunk holds them all. */
export function differences<Item>(
  before: readonly Item[],
  after: readonly Item[],
  comparator?: (a: Item, b: Item) => boolean,
): Hunk[] {
  const hunk = withoutEqualEnds(before, after, comparator);
  const { from, to, newTo } = hunk;
  if (from === to && from === newTo) return [];
  if (from === to || from === newTo || (to === from + 1 && newTo === to)) return [hunk];

  // The search costs the square of the number of edits.
  const maxEditLength = Math.min(Math.ceil(8 * Math.sqrt(to + newTo - 2 * from)), 1000);
  const options = { comparator, maxEditLength };
  const parts = diffArrays(before.slice(from, to), after.slice(from, newTo), options);
  if (!parts) return [hunk];
  const hunks: Hunk[] = [];
  let [at, newAt] = [from, from];
  for (const { added, removed, count } of parts) {
    const [end, newEnd] = [added ? at : at + count, removed ? newAt : newAt + count];
    if (added || removed) hunks.push({ from: at, to: end, newFrom: newAt, newTo: newEnd });
    [at, newAt] = [end, newEnd];
  }
  return joinHunks(hunks, (from, to) => from === to);
}

/** Pairs as many items of two lists as it can without changing their order. */
export function align<Item>(
  olds: Item[],
  items: Item[],
  same: (old: Item, item: Item) => boolean,
  pair: (old: Item, item: Item) => void,
): void {
  let [at, newAt] = [0, 0];
  for (const hunk of differences(olds, items, same)) {
    while (at < hunk.from) pair(olds[at++], items[newAt++]);
    [at, newAt] = [hunk.to, hunk.newTo];
  }
  while (at < olds.length) pair(olds[at++], items[newAt++]);
}

/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** What lies between the common start and the common end of two lists. */
export function withoutEqualEnds<Item>(
  before: ArrayLike<Item>,
  after: ArrayLike<Item>,
  same: (a: Item, b: Item) => boolean = (a, b) => a === b,
): Hunk {
  let [from, to, newTo] = [0, before.length, after.length];
  while (from < to && from < newTo && same(before[from], after[from])) from++;
  for (; to > from && newTo > from && same(before[to - 1], after[newTo - 1]); to--) newTo--;
  return { from, to, newFrom: from, newTo };
}

/** Makes one hunk of neighbours, where the range between them is too slight to keep them apart. */
export function joinHunks(hunks: Hunk[], isSlight: (from: number, to: number) => boolean): Hunk[] {
  const joined: Hunk[] = [];
  for (const hunk of hunks) {
    const last = joined.at(-1);
    if (last && isSlight(last.to, hunk.from)) [last.to, last.newTo] = [hunk.to, hunk.newTo];
    else joined.push(hunk);
  }
  return joined;
}

/** The most items that can be picked from a list so that their ranks ascend, last first. */
export function longestAscending<Item>(items: Item[], rankOf: (item: Item) => number): Item[] {
  // `ends[n]` is the index of the item with the lowest rank that ends a pick of n + 1.
  const ends: number[] = [];
  const previous = items.map((item, index) => {
    let [low, high] = [0, ends.length];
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
