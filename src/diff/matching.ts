// Matching decides which node of one tree became which node of another. As in GumTree, equal
// subtrees are paired first and similar nodes next. Any matching gives a correct diff; a good one
// gives a small diff, and a merge that puts each edit where it belongs.

import { sameNode, sameTree } from "../document/edit/equality.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { checkIsNode } from "../document/path.js";
import { checkHasRoot } from "../document/validity.js";
import { changedItems, isFree, Item, itemsUnder, link } from "./items.js";
import {
  areSpelledAlike,
  areUnrelated,
  bodyOf,
  cluesOf,
  haveSameId,
  similarity,
} from "./likeness.js";
import { align, differences, groupBy, joinHunks, longestAscending } from "./sequences.js";

type Pairing<Result = void> = (old: Item, item: Item) => Result;
type Comparer = (old: TiogaNode, node: TiogaNode) => boolean;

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
  const knownToDiffer = new Map<TiogaNode, TiogaNode>();
  const same: Comparer = (old, node) => sameTree(old, node, knownToDiffer);
  const areEqual: Pairing<boolean> = (old, item) => same(old.node, item.node);
  const pair: Pairing = (old, item) => pairSections(old, item, same, shortestRun);

  // The surest evidence goes first. Each step pairs only nodes that are still free.
  pair(oldRoot, root);
  align(unpairedSections(oldRoot), unpairedSections(root), areEqual, pair);
  const [olds, items] = [oldRoot, root].map(changedItems);
  pairUnique(olds, items, ({ node }) => node.data?.id, pair);
  pairUnique(olds, items, ({ node }) => node.text, pair);
  if (!areUnrelated(olds.filter(isFree), items.filter(isFree))) {
    pairSimilar(olds.filter(isFree), items.filter(isFree), pair);
    for (const item of items.filter(isFree).reverse()) pairByChildren(item, pair);
    for (const parent of items) if (parent.partner) pairInPlace(parent, areEqual, pair);
    // Of two equal neighbours, there is no telling which one was moved.
    align(olds.filter(isFree).filter(isUnlikeNeighbours), items.filter(isFree), areEqual, pair);
  }

  for (const item of [root, ...items.filter(({ partner }) => partner).flatMap(inOrder)]) {
    item.stays = item.partner!.stays = true;
  }
  return root;
}

/** Pairs two nodes, and then whatever under them is plainly the same. */
function pairSections(old: Item, top: Item, same: Comparer, shortestRun: number): void {
  const pending: Item[] = [];
  const pair: Pairing = (old, item) => {
    if (item.parent && haveSameId(old, item) === false) return;
    link(old, item, false);
    pending.push(item);
  };
  if (isFree(old) && isFree(top)) pair(old, top);
  for (let parent; (parent = pending.pop());) {
    if (!parent.isOpen && !parent.partner!.isOpen) {
      const [olds, nodes] = [parent.partner!.node.children ?? [], parent.node.children ?? []];
      // A blank line, or a row of equal ones, would match any other. Only its place can tell.
      const isFiller = (from: number, to: number): boolean =>
        olds.slice(from, to).every((node) => !node.children && sameNode(node, olds[from]));
      parent.openAround(joinHunks(differences(olds, nodes, same), isFiller), shortestRun);
    }
    pairUnique(parent.partner!.children, parent.children, ({ node }) => node.text, pair);
    // The usual edit leaves a node in its place, and changes either it or something under it.
    pairEqualGaps(parent, (old, item) => {
      if (!item.node.children?.length) return;
      const withNewChildren = { ...old.node, children: item.node.children };
      if (sameNode(old.node, item.node) || same(old.node, withNewChildren)) pair(old, item);
    });
  }
}

/** The free children of paired nodes, if they have children too. It does not look into them. */
function unpairedSections(root: Item): Item[] {
  const parents = itemsUnder(root, ({ isSame, partner }) => isSame || !partner);
  return parents.flatMap(({ children }) => children.filter((it) => isFree(it) && it.node.children));
}

/** Pairs the free nodes whose key, such as their text, is found just once in each list. */
function pairUnique(
  olds: Item[],
  items: Item[],
  keyOf: (item: Item) => unknown,
  pair: Pairing,
): void {
  if (!olds.some(isFree) || !items.some(isFree)) return;
  const oldsByKey = groupBy(olds.filter(isFree), keyOf);
  for (const [key, group] of groupBy(items.filter(isFree), keyOf)) {
    const oldGroup = key === "" || key === undefined ? [] : oldsByKey.get(key);
    if (oldGroup?.length === 1 && group.length === 1) pair(oldGroup[0], group[0]);
  }
}

/** A word that more nodes than this have is no clue to which of them is meant. */
const MOST_NODES_PER_WORD = 8;
/** How similar two nodes must be, if they are anywhere and if they are in the same place. */
const LEAST_SIMILARITY = { anywhere: 0.6, inPlace: 0.4 };

/** Pairs the nodes that share most of their words, wherever they are, the best pairs first. */
function pairSimilar(olds: Item[], items: Item[], pair: Pairing): void {
  if (olds.length === 0 || items.length === 0) return;
  const holders = new Map<string, Item[]>();
  for (const old of olds) {
    for (const clue of cluesOf(old)) if (!holders.get(clue)?.push(old)) holders.set(clue, [old]);
  }

  const candidates: { old: Item; item: Item; score: number; distance: number }[] = [];
  for (const item of items) {
    const votes = new Map<Item, number>();
    for (const clue of cluesOf(item)) {
      const list = holders.get(clue) ?? [];
      if (list.length > MOST_NODES_PER_WORD) continue;
      for (const old of list) votes.set(old, (votes.get(old) ?? 0) + 1);
    }
    for (const [old] of [...votes].sort((a, b) => b[1] - a[1]).slice(0, MOST_NODES_PER_WORD)) {
      const score = similarity(old, item);
      const isSibling = old.parent!.partner === item.parent;
      const distance = isSibling ? Math.abs(old.index - item.index) : Number.MAX_SAFE_INTEGER;
      if (score >= LEAST_SIMILARITY.anywhere) candidates.push({ old, item, score, distance });
    }
  }
  candidates.sort((a, b) => b.score - a.score || a.distance - b.distance);
  for (const { old, item } of candidates) pair(old, item);
}

/** Pairs a node with the one that had most of its children. */
function pairByChildren(item: Item, pair: Pairing): void {
  const votes = new Map<Item, number>();
  for (const { partner } of item.children) {
    const old = partner?.parent;
    if (!old || !isFree(old)) continue;
    votes.set(old, (votes.get(old) ?? 0) + 1);
    if (2 * votes.get(old)! >= Math.max(old.children.length, item.children.length)) {
      return pair(old, item);
    }
  }
}

/** Pairs the children that are left in the same place. If as many came as went, all were edited. */
function pairInPlace(parent: Item, areEqual: Pairing<boolean>, pair: Pairing): void {
  const areAlike: Pairing<boolean> = (old, item) =>
    areSpelledAlike(bodyOf(old), bodyOf(item)) || similarity(old, item) >= LEAST_SIMILARITY.inPlace;
  pairEqualGaps(parent, pair);
  for (const same of [areEqual, areAlike]) {
    for (const [olds, items] of gapsIn(parent)) align(olds, items, same, pair);
  }
  pairEqualGaps(parent, pair);
}

function isUnlikeNeighbours({ node, parent, position }: Item): boolean {
  const neighbours = [-1, 1].map((step) => parent!.node.children![position + step]);
  return !neighbours.some((other) => other && sameNode(node, other));
}

/** The most children of `parent` that have kept both their parent and their order, last first. */
function inOrder(parent: Item): Item[] {
  // An item that stands for a run of siblings never moves, so a node that went past one did.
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
      const gap = [olds.slice(oldAt + 1, oldEnd), items.slice(at + 1, end)];
      gaps.push(gap.map((side) => side.filter(isFree)));
    }
    [oldEnd, end] = [oldAt, at];
  }
  return gaps;
}

/** Offers the unmatched children in turn, from the gaps that have as many old ones as new. */
function pairEqualGaps(parent: Item, pair: Pairing): void {
  for (const [olds, items] of gapsIn(parent)) {
    if (olds.length === items.length) olds.forEach((old, at) => pair(old, items[at]));
  }
}
