// Matching decides which node of one tree became which node of another. As in GumTree, equal
// subtrees are paired first and similar nodes next. Any matching gives a correct diff; a good one
// gives a small diff, and a merge that puts each edit where it belongs.

import { sameNode } from "../document/edit/equality.js";
import type { TiogaDocument } from "../document/node.js";
import { checkIsNode } from "../document/path.js";
import { checkHasRoot } from "../document/validity.js";
import { changedItems, Item, itemsUnder, link, TreeComparer } from "./items.js";
import {
  changedCharacters,
  differences,
  longestAscending,
  uniquePairs,
  wordsOf,
} from "./sequences.js";

/**
 * Matches two documents, and returns the root of `after`. Its partner is the root of `before`. One
 * item stands for `shortestRun` or more unchanged siblings in a row.
 */
export function match(before: TiogaDocument, after: TiogaDocument, shortestRun = 16): Item {
  const [oldRoot, root] = [before, after].map((document, side) => {
    checkHasRoot(document);
    checkIsNode(document.root);
    return new Item(document.root, side === 0);
  });
  const matcher = new Matcher(shortestRun);
  const unmatched = (top: Item): Item[] => changedItems(top).filter(isFree);
  matcher.pair(oldRoot, root);
  oldRoot.stays = root.stays = true;

  matcher.pairMovedSections(oldRoot, root);
  forUniqueTexts(unmatched(oldRoot), unmatched(root), (old, item) => matcher.pair(old, item));
  matcher.pairSimilar(unmatched(oldRoot), unmatched(root));
  for (const item of unmatched(root).reverse()) matcher.pairByChildren(item);
  for (const item of changedItems(root)) if (item.partner) matcher.pairRest(item);
  return root;
}

/** A word that more nodes than this have is no clue to which of them is meant. */
const MOST_NODES_PER_WORD = 8;
/** The share of their words that two nodes must have in common, less any credit for their places. */
const LEAST_SIMILARITY = 0.6;
const CREDIT_FOR_PLACE = 0.2;

class Matcher {
  private readonly trees = new TreeComparer();
  private readonly sameTree = (a: Item, b: Item): boolean => this.trees.same(a.node, b.node);

  constructor(private readonly shortestRun: number) {}

  /** Pairs two nodes, and then whatever under them is plainly the same. */
  pair(old: Item, item: Item): void {
    link(old, item, false);
    const pending = [item];
    for (let next; (next = pending.pop());) this.pairChildren(next, pending);
  }

  private pairChildren(parent: Item, pending: Item[]): void {
    const pairLater = (old: Item, item: Item): void => {
      link(old, item, false);
      pending.push(item);
    };
    const free = (): [Item[], Item[]] => [
      parent.partner!.children.filter(isFree),
      parent.children.filter(isFree),
    ];
    if (parent.isOpen || parent.partner!.isOpen) align(...free(), this.sameTree, pairEqual);
    else {
      const [olds, nodes] = [parent.partner!.node.children ?? [], parent.node.children ?? []];
      const hunks = differences(olds, nodes, (a, b) => this.trees.same(a, b));
      if (hunks) parent.openAround(hunks, this.shortestRun);
    }
    const [olds, items] = free();
    if (olds.length === 0 || items.length === 0) return;

    forUniqueTexts(olds, items, pairLater);
    // A long list may have been too different to align, until its unique texts were paired.
    for (const [olds, items] of gapsIn(parent)) align(olds, items, this.sameTree, pairEqual);
    // The usual edit leaves a node in its place, and changes either it or something under it.
    forEqualGaps(parent, (old, item) => {
      const keepsChildren = (): boolean =>
        !!item.node.children?.length && this.trees.sameChildren(old.node, item.node);
      if (sameNode(old.node, item.node) || keepsChildren()) pairLater(old, item);
    });
  }

  /** Finds the sections that moved unchanged to another parent, without looking into them. */
  pairMovedSections(oldRoot: Item, root: Item): void {
    const [olds, items] = [oldRoot, root].map((top) =>
      itemsUnder(top, ({ isSame, partner }) => isSame || !partner).flatMap(({ children }) =>
        children.filter(isFree),
      ),
    );
    align(olds, items, this.sameTree, pairEqual);
  }

  /** Pairs the nodes that share most of their words, wherever they are, the best pairs first. */
  pairSimilar(olds: Item[], items: Item[]): void {
    if (olds.length === 0 || items.length === 0) return;
    const oldWords = olds.map(cluesOf);
    const holders = new Map<string, number[]>();
    oldWords.forEach((words, at) => {
      for (const word of words) if (!holders.get(word)?.push(at)) holders.set(word, [at]);
    });

    const candidates: { old: Item; item: Item; score: number }[] = [];
    for (const item of items) {
      const words = [...cluesOf(item)];
      const votes = new Map<number, number>();
      for (const list of words.map((word) => holders.get(word) ?? [])) {
        if (list.length > MOST_NODES_PER_WORD) continue;
        for (const at of list) votes.set(at, (votes.get(at) ?? 0) + 1);
      }
      for (const [at] of [...votes].sort((a, b) => b[1] - a[1]).slice(0, MOST_NODES_PER_WORD)) {
        const [old, known] = [olds[at], oldWords[at]];
        if (known.size > 4 * words.length || words.length > 4 * known.size) continue;
        let score =
          (2 * words.filter((word) => known.has(word)).length) / (known.size + words.length);
        if (old.parent!.partner === item.parent) score += CREDIT_FOR_PLACE;
        if (item.children[0]?.partner?.parent === old) score += CREDIT_FOR_PLACE;
        if (score >= LEAST_SIMILARITY) candidates.push({ old, item, score });
      }
    }
    const distance = ({ old, item }: (typeof candidates)[0]): number =>
      Math.abs(old.index - item.index);
    candidates.sort((a, b) => b.score - a.score || distance(a) - distance(b));
    for (const { old, item } of candidates) if (isFree(old) && isFree(item)) this.pair(old, item);
  }

  /** Pairs a node with the one that had most of its children. */
  pairByChildren(item: Item): void {
    if (!isFree(item)) return;
    const votes = new Map<Item, number>();
    for (const { partner } of item.children) {
      const old = partner?.parent;
      if (!old || !isFree(old)) continue;
      votes.set(old, (votes.get(old) ?? 0) + 1);
      if (2 * votes.get(old)! >= Math.max(old.children.length, item.children.length)) {
        return this.pair(old, item);
      }
    }
  }

  /** Pairs the children that are left by their places, and settles which children moved. */
  pairRest(parent: Item): void {
    const pair = (old: Item, item: Item): void => this.pair(old, item);
    for (const [olds, items] of gapsIn(parent)) align(olds, items, areAlike, pair);
    // Where as many came as went, they were rewritten.
    forEqualGaps(parent, pair);
    for (const item of inOrder(parent)) item.stays = item.partner!.stays = true;
  }
}

function isFree(item: Item): boolean {
  return item.partner === undefined;
}

/** Pairs two equal subtrees. If they were looked into, some of their nodes may be taken already. */
function pairEqual(old: Item, item: Item): void {
  if (!old.isOpen && !item.isOpen) return link(old, item, true);
  const pending = [[old, item]];
  for (const [a, b] of pending) {
    if (isFree(a) && isFree(b)) link(a, b, !a.isOpen && !b.isOpen);
    if (a.partner !== b || a.isSame) continue;
    a.children.forEach((child, at) => pending.push([child, b.children[at]]));
  }
}

type Pairing<Result = void> = (old: Item, item: Item) => Result;

/** Pairs as many as it can without changing their order. */
function align(olds: Item[], items: Item[], same: Pairing<boolean>, pair: Pairing): void {
  const hunks = differences(olds, items, same);
  if (!hunks) return;
  let [at, newAt] = [0, 0];
  for (const hunk of hunks) {
    while (at < hunk.from) pair(olds[at++], items[newAt++]);
    [at, newAt] = [hunk.to, hunk.newTo];
  }
  while (at < olds.length) pair(olds[at++], items[newAt++]);
}

/** Pairs the nodes whose text is found just once in each list. */
function forUniqueTexts(olds: Item[], items: Item[], pair: Pairing): void {
  if (olds.length === 0 || items.length === 0) return;
  const textsOf = (list: Item[]): string[] => list.map(({ node }) => node.text);
  for (const [oldAt, at] of uniquePairs(textsOf(olds), textsOf(items))) {
    const [old, item] = [olds[oldAt], items[at]];
    if (item.node.text !== "" && isFree(old) && isFree(item)) pair(old, item);
  }
}

/** The words of a node, and the strings and numbers in its data. */
function cluesOf({ node }: Item): Set<string> {
  const clues = new Set(wordsOf(node.text));
  for (const [key, value] of Object.entries(node.data ?? {})) {
    if (typeof value === "string" || typeof value === "number") clues.add(`${key} ${value}`);
  }
  return clues;
}

/** Whether at least half of the longer text is at the start or the end of the other. */
function areAlike({ node: { text: before } }: Item, { node: { text: after } }: Item): boolean {
  const { from, to } = changedCharacters(before, after);
  return 2 * (from + before.length - to) >= Math.max(before.length, after.length);
}

/** The most children of `parent` that have kept both their parent and their order, last first. */
function inOrder(parent: Item): Item[] {
  // A run never moves, so a node that went past one did.
  const kept = parent.children.filter(
    ({ partner: old, index, position }) =>
      old !== undefined &&
      old.parent === parent.partner &&
      old.position - old.index === position - index,
  );
  return longestAscending(kept, ({ partner }) => partner!.index);
}

/** The unmatched children, old and new, between each two children that are in order. */
function gapsIn(parent: Item): Item[][][] {
  const [olds, items] = [parent.partner!.children, parent.children];
  if (!olds.some(isFree) || !items.some(isFree)) return [];
  const gaps: Item[][][] = [];
  let [oldEnd, end] = [olds.length, items.length];
  for (const item of [...inOrder(parent), undefined]) {
    const [oldAt, at] = item ? [item.partner!.index, item.index] : [-1, -1];
    if (oldEnd > oldAt + 1 && end > at + 1) {
      gaps.push(
        [olds.slice(oldAt + 1, oldEnd), items.slice(at + 1, end)].map((gap) => gap.filter(isFree)),
      );
    }
    [oldEnd, end] = [oldAt, at];
  }
  return gaps;
}

/** Offers the unmatched children in turn, from the gaps that have as many old ones as new. */
function forEqualGaps(parent: Item, pair: Pairing): void {
  for (const [olds, items] of gapsIn(parent)) {
    if (olds.length === items.length) olds.forEach((old, at) => pair(old, items[at]));
  }
}
