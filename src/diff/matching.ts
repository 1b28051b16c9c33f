// Matching decides which node of one tree became which node of another. As in GumTree, equal
// subtrees are paired first and similar nodes next. Any matching gives a correct diff; a good one
// gives a small diff, and a merge that puts each edit where it belongs.

import { sameNode } from "../document/edit/equality.js";
import type { TiogaDocument } from "../document/node.js";
import { checkIsNode } from "../document/path.js";
import { checkHasRoot } from "../document/validity.js";
import { changedItems, isFree, Item, itemsUnder, link, TreeComparer } from "./items.js";
import { areSpelledAlike, cluesOf, haveSameId, similarity } from "./likeness.js";
import { differences, joinHunks, longestAscending } from "./sequences.js";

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
  const trees = new TreeComparer();
  const sameTree: Pairing<boolean> = (old, item) => trees.same(old.node, item.node);
  const pair: Pairing = (old, item) => pairSections(old, item, trees, shortestRun);
  const unpaired = (top: Item): Item[] => changedItems(top).filter(isFree);
  const changedParents = (): Item[] => changedItems(root).filter(({ partner }) => partner);

  // The surest evidence goes first. Each step pairs only nodes that are still free.
  pair(oldRoot, root);
  align(unpairedSections(oldRoot), unpairedSections(root), sameTree, pair);
  pairUniqueTexts(unpaired(oldRoot), unpaired(root), pair);
  pairSimilar(unpaired(oldRoot), unpaired(root), pair);
  for (const item of unpaired(root).reverse()) pairByChildren(item, pair);
  for (const parent of changedItems(root)) {
    if (!parent.partner) continue;
    // Where as many came as went, they were edited in place.
    pairEqualGaps(parent, pair);
    for (const same of [sameTree, areAlike]) {
      for (const [olds, items] of gapsIn(parent)) align(olds, items, same, pair);
    }
    pairEqualGaps(parent, pair);
  }
  // Of two equal neighbours, there is no telling which one was moved.
  align(unpaired(oldRoot).filter(isUnlikeNeighbours), unpaired(root), sameTree, pair);

  for (const item of [root, ...changedParents().flatMap(inOrder)]) {
    item.stays = item.partner!.stays = true;
  }
  return root;
}

type Pairing<Result = void> = (old: Item, item: Item) => Result;

/** Pairs two nodes, and then whatever under them is plainly the same. */
function pairSections(old: Item, top: Item, trees: TreeComparer, shortestRun: number): void {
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
      const hunks = differences(olds, nodes, (a, b) => trees.same(a, b));
      // A blank line, or a row of equal ones, would match any other. Only its place can tell.
      const isFiller = (from: number, to: number): boolean =>
        olds.slice(from, to).every((node) => !node.children && sameNode(node, olds[from]));
      parent.openAround(joinHunks(hunks, isFiller), shortestRun);
    }
    pairUniqueTexts(parent.partner!.children.filter(isFree), parent.children.filter(isFree), pair);
    // The usual edit leaves a node in its place, and changes either it or something under it.
    pairEqualGaps(parent, (old, item) => {
      if (!item.node.children?.length) return;
      if (sameNode(old.node, item.node) || trees.sameChildren(old.node, item.node)) pair(old, item);
    });
  }
}

/** The free children of paired nodes, if they have children too. It does not look into them. */
function unpairedSections(root: Item): Item[] {
  const parents = itemsUnder(root, ({ isSame, partner }) => isSame || !partner);
  return parents.flatMap(({ children }) => children.filter((it) => isFree(it) && it.node.children));
}

/** Pairs the nodes whose text is found just once in each list. */
function pairUniqueTexts(olds: Item[], items: Item[], pair: Pairing): void {
  if (olds.length === 0 || items.length === 0) return;
  const [oldsByText, itemsByText] = [olds, items].map((list) => {
    const unique = new Map<string, Item | undefined>();
    for (const item of list) {
      unique.set(item.node.text, unique.has(item.node.text) ? undefined : item);
    }
    return unique;
  });
  for (const [text, item] of itemsByText) {
    const old = oldsByText.get(text);
    if (text !== "" && old && item) pair(old, item);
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

/** Pairs as many as it can without changing their order. */
function align(olds: Item[], items: Item[], same: Pairing<boolean>, pair: Pairing): void {
  let [at, newAt] = [0, 0];
  for (const hunk of differences(olds, items, same)) {
    while (at < hunk.from) pair(olds[at++], items[newAt++]);
    [at, newAt] = [hunk.to, hunk.newTo];
  }
  while (at < olds.length) pair(olds[at++], items[newAt++]);
}

function areAlike(old: Item, item: Item): boolean {
  return areSpelledAlike(old, item) || similarity(old, item) >= LEAST_SIMILARITY.inPlace;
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
