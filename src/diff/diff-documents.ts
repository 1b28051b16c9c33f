// From two matched trees to the changes that turn one into the other: first the edits inside nodes,
// then moves and insertions from the top down, and last the removals.

import { fileChanges, insertion, nodeChanges, type Change } from "../document/edit/changes.js";
import { sameNode } from "../document/edit/equality.js";
import { replaced } from "../document/edit/replace.js";
import { piecesOf, readStyles, slice } from "../document/edit/styles.js";
import { sameProps, type TiogaDocument, type TiogaNode } from "../document/node.js";
import type { NodeEntry } from "../document/tree.js";
import { childrenInEither, changedItems, isFree, itemsUnder, type Item } from "./items.js";
import { match } from "./matching.js";
import { retyping } from "./texts.js";

/**
 * The changes that turn `before` into `after`. After `applyChanges`, the two are written as the
 * same bytes. A small edit gives a small list, and a moved section is one move. Neither document
 * is changed.
 *
 * @example
 * const changes = diffDocuments(saved, edited);
 * applyChanges(saved, changes);
 */
export function diffDocuments(before: TiogaDocument, after: TiogaDocument): Change[] {
  const root = match(before, after);
  const items = changedItems(root);
  const edits = items.flatMap(({ node, partner: old }) =>
    old && !sameNode(old.node, node) ? diffNodes(old.path, old.node, node) : [],
  );
  const tree = new ChangingTree();
  for (const item of items) tree.bringChildren(item);
  for (const old of changedItems(root.partner!)) tree.removeChildren(old);
  return [...fileChanges(before, after), ...edits, ...tree.changes];
}

/** Patches the words, then the ranges whose styles still differ, and then sets the other fields. */
function diffNodes(path: number[], before: TiogaNode, after: TiogaNode): Change[] {
  const wanted = readStyles(after);
  const typed = retyping(before.text, after.text);
  const { styles } = replaced(readStyles(before), typed);
  const pieces = piecesOf([styles.looks, wanted.styles.looks, styles.props, wanted.styles.props]);
  const restyled = pieces
    .filter(({ values: [a, b, aProps, bProps] }) => a !== b || !sameProps(aProps, bProps))
    .map(({ from, to }) => ({ from, to, content: slice(wanted, from, to) }));
  const patches = [typed, restyled].filter((ranges) => ranges.length > 0);
  // A patch leaves the runs in their shortest form, which the new node's may not have.
  const { runs, charProps } = patches.length > 0 ? wanted.styles.fieldsFor(after.text) : before;
  return [
    ...patches.map((ranges): Change => ({ type: "patch", path, ranges })),
    ...nodeChanges(path, { ...before, runs, charProps }, after),
  ];
}

/** Follows the tree through the changes so far, since the paths in each depend on those before. */
class ChangingTree {
  readonly changes: Change[] = [];
  private readonly moved = new Set<Item>();
  private readonly lists = new Map<Item, Siblings>();

  /** The parent and its ancestors must be in their final places, so that no move makes a cycle. */
  bringChildren(parent: Item): void {
    for (const item of parent.children) {
      const old = item.partner;
      if (!old || old.stays) continue;
      this.changes.push({ type: "move", path: this.pathOf(old), to: this.pathOf(item) });
      this.siblingsOf(old).count(old, -1);
      this.siblingsOf(item).count(item, 1);
      this.moved.add(item);
    }
    for (const added of unpairedChildren(parent)) {
      this.changes.push(insertion(this.pathOf(added[0]), added.flatMap(newEntries)));
      for (const item of added) this.siblingsOf(item).count(item, 1);
    }
  }

  removeChildren(parent: Item): void {
    for (const removed of unpairedChildren(parent)) {
      this.changes.push({ type: "remove", path: this.pathOf(removed[0]), count: removed.length });
      for (const old of removed) this.siblingsOf(old).count(old, -1);
    }
  }

  /** The path that the item's place has now, whether or not its node is there. */
  private pathOf(item: Item): number[] {
    const path: number[] = [];
    for (let at = item; at.parent; at = this.placeOf(at.parent)) {
      path.push(this.siblingsOf(at).indexOf(at));
    }
    return path.reverse();
  }

  /** Of a node's two items, the one whose place it has now. */
  private placeOf(either: Item): Item {
    if (!either.partner) return either;
    const [old, item] = either.isOld ? [either, either.partner] : [either.partner, either];
    return item.stays || this.moved.has(item) ? item : old;
  }

  private siblingsOf(item: Item): Siblings {
    const parent = item.parent!;
    const key = parent.isOld ? parent : (parent.partner ?? parent);
    if (!this.lists.has(key)) this.lists.set(key, new Siblings(parent));
    return this.lists.get(key)!;
  }
}

/** The children that were added or removed without their parent, in groups of neighbours. */
function unpairedChildren({ partner, children }: Item): Item[][] {
  const groups: Item[][] = [];
  for (const item of partner ? children.filter(isFree) : []) {
    if (item.index === 0 || children[item.index - 1].partner) groups.push([]);
    groups.at(-1)!.push(item);
  }
  return groups;
}

/** A new node and the new nodes under it. Those that move there come later. */
function newEntries(top: Item): NodeEntry[] {
  const depths = new Map([[top.parent, -1]]);
  const items = itemsUnder(top, ({ partner }) => !!partner);
  return items.map((item) => {
    const depth = depths.get(item.parent)! + 1;
    depths.set(item, depth);
    return { node: item.node, depth };
  });
}

/** The places under one parent. A Fenwick tree counts those that are filled, in logarithmic time. */
class Siblings {
  private readonly places = new Map<Item, number>();
  private readonly sums: Int32Array;

  constructor(parent: Item) {
    const items = childrenInEither(parent);
    this.sums = new Int32Array(items.length + 1);
    items.forEach((item, place) => {
      this.places.set(item, place);
      const cameWithParent = !item.partner && !parent.partner;
      if (item.isOld || item.stays || cameWithParent) this.count(item, 1);
    });
  }

  count(item: Item, change: 1 | -1): void {
    const { sums } = this;
    for (let at = this.places.get(item)! + 1; at < sums.length; at += at & -at) {
      sums[at] += change * item.width;
    }
  }

  /** How many filled places come before the item's. */
  indexOf(item: Item): number {
    let index = 0;
    for (let at = this.places.get(item)!; at > 0; at -= at & -at) index += this.sums[at];
    return index;
  }
}
