// How alike two nodes are, which is the evidence that one of them became the other.

import { sameValue } from "../document/edit/equality.js";
import type { Item } from "./items.js";
import { withoutEqualEnds } from "./sequences.js";
import { wordsOf } from "./texts.js";

/** The label of a list's item, such as a bullet or a number, and its box if it is a task. */
const LABEL = /^\S{1,5}\t(?:[☐☑] )?/;

function wordsIn({ node }: Item): string[] {
  return wordsOf(node.text.replace(LABEL, "")).filter((word) => /[\p{L}\p{N}]/u.test(word));
}

/** The words of a node, and the strings and numbers in its data. */
export function cluesOf(item: Item): Set<string> {
  if (item.clues) return item.clues;
  const clues = wordsIn(item);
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
export function areSpelledAlike(a: Item, b: Item): boolean {
  const [before, after] = [a, b].map(({ node }) => node.text.replace(LABEL, ""));
  const { from, to } = withoutEqualEnds(before, after);
  return 2 * (from + before.length - to) >= Math.max(before.length, after.length);
}

/** Whether `data.id` says that two nodes are the same one. It is `undefined` unless both have it. */
export function haveSameId(a: Item, b: Item): boolean | undefined {
  const [id, otherId] = [a.node.data?.id, b.node.data?.id];
  return id === undefined || otherId === undefined ? undefined : sameValue(id, otherId);
}

/** A node that was both moved and edited must be this similar, to be known for certain. */
const SURE_SIMILARITY = 0.8;

/** Whether a paired node may well be a new one, and its partner one that was removed. */
export function isDoubtful(item: Item): boolean {
  const old = item.partner!;
  if (!item.parent || old.node.text === item.node.text || haveSameId(old, item)) return false;
  if (item.children.some(({ stays }) => stays)) return false;
  if (!item.stays) return similarity(old, item) < SURE_SIMILARITY;
  const words = new Set(wordsIn(old));
  return (
    words.size > 0 && !wordsIn(item).some((it) => words.has(it)) && !areSpelledAlike(old, item)
  );
}
