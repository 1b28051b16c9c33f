// How alike two nodes are, which is the evidence that one of them became the other.

import { sameValue } from "../document/edit/equality.js";
import type { Item } from "./items.js";
import { withoutEqualEnds } from "./sequences.js";
import { changedPhrases, wordsOf } from "./texts.js";

/** The label of a list's item, such as a bullet or a number, and its box if it is a task. */
const LABEL = /^(?:[^\s\p{L}\p{N}]{1,3}|\(?\w{1,4}[.)])\t(?:([☐☑]) )?/u;

export function bodyOf({ node }: Item): string {
  return node.text.replace(LABEL, "");
}

function wordsIn(text: string): string[] {
  return wordsOf(text).filter((word) => /[\p{L}\p{N}]/u.test(word));
}

/** The words of a node, and the strings and numbers in its data. */
export function cluesOf(item: Item): Set<string> {
  if (item.clues) return item.clues;
  const clues = wordsIn(bodyOf(item));
  for (const [key, value] of Object.entries(item.node.data ?? {})) {
    if (typeof value === "string" || typeof value === "number") clues.push(`${key} ${value}`);
  }
  return (item.clues = new Set(clues));
}

/** The share of their clues that two nodes have in common, from 0 to 1. */
export function similarity(a: Item, b: Item): number {
  const [clues, others] = [cluesOf(a), cluesOf(b)];
  const [fewer, more] = clues.size < others.size ? [clues, others] : [others, clues];
  let shared = 0;
  for (const clue of fewer) if (more.has(clue)) shared++;
  return shared === 0 ? 0 : (2 * shared) / (fewer.size + more.size);
}

/** Whether at least half of the longer text is at the start or the end of the other. */
export function areSpelledAlike(before: string, after: string): boolean {
  const { from, to } = withoutEqualEnds(before, after);
  return 2 * (from + before.length - to) >= Math.max(before.length, after.length);
}

/** Whether `data.id` says that two nodes are the same one. It is `undefined` unless both have it. */
export function haveSameId(a: Item, b: Item): boolean | undefined {
  const [id, otherId] = [a.node.data?.id, b.node.data?.id];
  return id === undefined || otherId === undefined ? undefined : sameValue(id, otherId);
}

/** Below this many nodes, a search for similar ones is quick whatever it finds. */
const MANY_NODES = 500;
const SAMPLES = { count: 24, length: 12, leastFound: 6 };

/** Whether two long lists have so little text in common that a search is not worth its time. */
export function areUnrelated(olds: Item[], items: Item[]): boolean {
  if (Math.min(olds.length, items.length) < MANY_NODES) return false;
  const [before, after] = [olds, items].map((list) => list.map(bodyOf).join(""));
  const starts = Array.from(
    { length: SAMPLES.count },
    (_, at) => (at * after.length) / SAMPLES.count,
  );
  const found = starts.filter((at) => before.includes(after.slice(at, at + SAMPLES.length)));
  return found.length < SAMPLES.leastFound;
}

/**
 * Whether `item` may well be a new node, which replaced the one that it is paired with. `other` is
 * that node as the other side of a merge left it.
 */
export function mayBeNew(item: Item, other: Item): boolean {
  const old = item.partner!;
  const [before, after] = [old, item].map((it) => bodyOf(it).toLowerCase());
  if (!item.parent || before === after || haveSameId(old, item)) return false;
  if (item.children.some(({ stays }) => stays)) return false;
  if (item.mayHaveMoved) return true;

  const lostWords = changedPhrases(before, after).flatMap(({ from, to, newFrom, newTo }) => {
    const [was, is] = [before.slice(from, to), after.slice(newFrom, newTo)];
    return areSpelledAlike(was, is) && !/\d/.test(was) ? [] : wordsIn(was);
  });
  const [label, otherLabel] = [old, other].map(({ node }) => LABEL.exec(node.text));
  // A task that was ticked must still be the same task, to the word.
  if (label?.[1] !== otherLabel?.[1]) return lostWords.length > 0;
  // The items of a list, and records, are often alike by half.
  const share = lostWords.length / wordsIn(before).length;
  return label || old.node.data ? share >= 0.5 : share > 0.5;
}
