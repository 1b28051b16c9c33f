// Items, which are the nodes of two trees as a comparison sees them: each knows its parent, its
// place, and its partner in the other tree.

import type { Hunk } from "../document/edit/styles.js";
import type { TiogaNode } from "../document/node.js";

/** A node with its place in one of the two trees. */
export class Item {
  /** The same node in the other tree. Without one, the node was added or removed. */
  partner?: Item;
  /** It has a partner, and was not moved. */
  stays = false;
  /** It equals its partner, with all that is under it. */
  isSame = false;
  /** Kept here by `cluesOf`. */
  clues?: Set<string>;
  /** Made on demand, so that an unchanged section costs nothing but its comparison. */
  private opened?: Item[];

  constructor(
    readonly node: TiogaNode,
    readonly isOld: boolean,
    readonly parent?: Item,
    /** Among the parent's items. */
    readonly index = 0,
    /** Among the parent's nodes. It is larger than `index` after a run. */
    readonly position = 0,
    /** In a diff, one item stands for a long run of unchanged siblings. */
    readonly width = 1,
  ) {}

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  get children(): Item[] {
    if (this.opened) return this.opened;
    this.open();
    if (this.isSame) {
      this.partner!.open().forEach((child, at) => link(child, this.opened![at], true, true));
    }
    return this.opened!;
  }

  get path(): number[] {
    const path = this.parent ? [this.position] : [];
    for (let item = this.parent; item?.parent; item = item.parent) path.push(item.position);
    return path.reverse();
  }

  /** When two neighbours change places, there is no telling which of them was moved. */
  get mayHaveMoved(): boolean {
    const isSwapped = (step: number): boolean => {
      const neighbour = this.parent?.children[this.index + step]?.partner;
      return !!neighbour && neighbour.parent!.children[neighbour.index + step] === this.partner;
    };
    return !this.stays || isSwapped(-1) || isSwapped(1);
  }

  /** Makes the children of this item and its partner, and pairs those outside the `hunks`. */
  openAround(hunks: Hunk[], shortestRun: number): void {
    const old = this.partner!;
    [old.opened, this.opened] = [[], []];
    const end = old.node.children?.length ?? 0;
    let [at, newAt] = [0, 0];
    for (const { from, to, newTo } of [...hunks, { from: end, to: end, newTo: 0 }]) {
      const width = from - at >= shortestRun ? from - at : 1;
      for (; at < from; at += width, newAt += width) {
        link(old.addChild(at, width), this.addChild(newAt, width), true);
      }
      while (at < to) old.addChild(at++);
      while (newAt < newTo) this.addChild(newAt++);
    }
  }

  private open(): Item[] {
    this.opened = [];
    this.node.children?.forEach((_, at) => this.addChild(at));
    return this.opened;
  }

  private addChild(position: number, width = 1): Item {
    const [node, index] = [this.node.children![position], this.opened!.length];
    return (this.opened![index] = new Item(node, this.isOld, this, index, position, width));
  }
}

export function link(a: Item, b: Item, isSame: boolean, stays = false): void {
  a.partner = b;
  b.partner = a;
  a.isSame = b.isSame = isSame;
  a.stays = b.stays = stays;
}

export function isFree(item: Item): boolean {
  return item.partner === undefined;
}

/** `top` and the items under it in document order, but for the subtrees that `skip` picks. */
export function itemsUnder(top: Item, skip?: (item: Item) => boolean): Item[] {
  const items: Item[] = [];
  for (let stack = [top], item; (item = stack.pop());) {
    items.push(item);
    const { children } = item;
    for (let at = children.length - 1; at >= 0; at--) {
      if (!skip?.(children[at])) stack.push(children[at]);
    }
  }
  return items;
}

/** The same, without the sections that are unchanged. */
export function changedItems(top: Item): Item[] {
  return itemsUnder(top, ({ isSame }) => isSame);
}

/**
 * The children that a node has in either tree, in one order that suits both: each of its new
 * children, and before them the old ones that left the same place.
 */
export function childrenInEither(parent: Item): Item[] {
  if (!parent.partner) return parent.children;
  const [old, item] = parent.isOld ? [parent, parent.partner] : [parent.partner, parent];
  const all: Item[] = [];
  let next = 0;
  const addThoseThatLeft = (): void => {
    while (old.children[next]?.stays === false) all.push(old.children[next++]);
  };
  addThoseThatLeft();
  for (const child of item.children) {
    all.push(child);
    if (!child.stays) continue;
    next++;
    addThoseThatLeft();
  }
  return all;
}
