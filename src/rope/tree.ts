// The tree inside a rope: an AVL tree whose leaves are stretches of byte blocks.
//
// Invariants, which test/support/rope-invariants.ts checks:
// 1. A leaf lies inside its block, and its bytes never change.
// 2. No leaf is empty, except `EMPTY`, which is never part of a branch.
// 3. A branch's length is the sum of its children's, and its height is one more than the taller's.
// 4. The heights of a branch's children differ by at most one.
//
// So a tree of n leaves is under 1.45 log2(n + 2) high: 76 at the greatest length, which makes
// recursion safe. Nodes are immutable and shared freely, even within one tree.

/** In bytes. Tests shrink these, so that small inputs cross every boundary. */
export const sizes = {
  /** Leaves that meet are copied into one if it is no longer than this. */
  merge: 64,
  /** The largest block that a rope allocates, and so the most that a short slice keeps alive. */
  block: 65_536,
};

export type Tree = Leaf | Branch;

export class Leaf {
  readonly height = 0;

  // An offset costs far less than a subarray for each cut.
  constructor(
    readonly block: Uint8Array,
    readonly start: number,
    readonly length: number,
  ) {}
}

export class Branch {
  readonly height: number;
  readonly length: number;

  constructor(
    readonly left: Tree,
    readonly right: Tree,
  ) {
    this.height = Math.max(left.height, right.height) + 1;
    this.length = left.length + right.length;
  }
}

export const EMPTY = new Leaf(new Uint8Array(0), 0, 0);

/** Joins two trees in time proportional to the difference of their heights. */
function join(left: Tree, right: Tree): Tree {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  if (left.height > right.height + 1) {
    const { left: outer, right: inner } = left as Branch;
    return balance(outer, join(inner, right));
  }
  if (right.height > left.height + 1) {
    const { left: inner, right: outer } = right as Branch;
    return balance(join(left, inner), outer);
  }
  return new Branch(left, right);
}

/** A branch over trees whose heights differ by at most two, rotated if they differ by two. */
function balance(left: Tree, right: Tree): Branch {
  if (left.height > right.height + 1) {
    const { left: outer, right: inner } = left as Branch;
    if (outer.height >= inner.height) return new Branch(outer, new Branch(inner, right));
    const middle = inner as Branch;
    return new Branch(new Branch(outer, middle.left), new Branch(middle.right, right));
  }
  if (right.height > left.height + 1) {
    const { left: inner, right: outer } = right as Branch;
    if (outer.height >= inner.height) return new Branch(new Branch(left, inner), outer);
    const middle = inner as Branch;
    return new Branch(new Branch(left, middle.left), new Branch(middle.right, outer));
  }
  return new Branch(left, right);
}

/** Joins a list of trees, in linear time when they are leaves. */
export function joinAll(trees: readonly Tree[], from = 0, to = trees.length): Tree {
  if (to - from <= 1) return from === to ? EMPTY : trees[from];
  const middle = (from + to) >>> 1;
  return join(joinAll(trees, from, middle), joinAll(trees, middle, to));
}

/** Joins two trees and merges short leaves at the seam, so that typing does not shred a rope. */
export function concat(left: Tree, right: Tree): Tree {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  let last = left;
  while (last instanceof Branch) last = last.right;
  let first = right;
  while (first instanceof Branch) first = first.left;
  const length = last.length + first.length;
  if (length > sizes.merge) return join(left, right);

  const block = new Uint8Array(length);
  for (let i = 0; i < last.length; i++) block[i] = last.block[last.start + i];
  for (let i = 0; i < first.length; i++) block[last.length + i] = first.block[first.start + i];
  const merged = withLastLeaf(left, new Leaf(block, 0, length));
  return join(merged, slice(right, first.length, right.length));
}

function withLastLeaf(tree: Tree, leaf: Leaf): Tree {
  return tree instanceof Branch ? new Branch(tree.left, withLastLeaf(tree.right, leaf)) : leaf;
}

export function slice(tree: Tree, from: number, to: number): Tree {
  if (from === to) return EMPTY;
  if (to - from === tree.length) return tree;
  if (tree instanceof Leaf) return new Leaf(tree.block, tree.start + from, to - from);
  const { left, right } = tree;
  const middle = left.length;
  if (to <= middle) return slice(left, from, to);
  if (from >= middle) return slice(right, from - middle, to - middle);
  return join(slice(left, from, middle), slice(right, 0, to - middle));
}

/** Cuts only the smallest subtree that holds the range, and copies the path above it. */
export function replace(tree: Tree, from: number, to: number, insert: Tree): Tree {
  if (tree instanceof Branch) {
    const { left, right } = tree;
    const middle = left.length;
    if (to <= middle) return join(replace(left, from, to, insert), right);
    if (from >= middle) return join(left, replace(right, from - middle, to - middle, insert));
  }
  return concat(concat(slice(tree, 0, from), insert), slice(tree, to, tree.length));
}

export function byteAt(tree: Tree, index: number): number {
  while (tree instanceof Branch) {
    if (index < tree.left.length) {
      tree = tree.left;
    } else {
      index -= tree.left.length;
      tree = tree.right;
    }
  }
  return tree.block[tree.start + index];
}

/** The bytes of each leaf in order, as views of the blocks. */
export function* chunks(tree: Tree): Generator<Uint8Array, void, undefined> {
  const ahead = [tree];
  for (let node = ahead.pop(); node !== undefined; node = ahead.pop()) {
    if (node instanceof Branch) ahead.push(node.right, node.left);
    else if (node.length > 0) yield node.block.subarray(node.start, node.start + node.length);
  }
}

/** Knuth-Morris-Pratt search, which is linear and never looks back into an earlier leaf. */
export function indexOf(tree: Tree, needle: Uint8Array): number {
  if (needle.length === 0) return 0;
  const borders = borderLengths(needle);
  let matched = 0;
  let offset = 0;
  for (const chunk of chunks(tree)) {
    for (let i = 0; i < chunk.length; i++) {
      if (matched === 0) {
        i = chunk.indexOf(needle[0], i);
        if (i < 0) break;
      }
      while (matched > 0 && chunk[i] !== needle[matched]) matched = borders[matched - 1];
      if (chunk[i] === needle[matched]) matched++;
      if (matched === needle.length) return offset + i + 1 - matched;
    }
    offset += chunk.length;
  }
  return -1;
}

/** For each prefix of `needle`, the length of the longest shorter prefix that also ends it. */
function borderLengths(needle: Uint8Array): Uint32Array {
  const borders = new Uint32Array(needle.length);
  for (let i = 1, border = 0; i < needle.length; i++) {
    while (border > 0 && needle[i] !== needle[border]) border = borders[border - 1];
    if (needle[i] === needle[border]) border++;
    borders[i] = border;
  }
  return borders;
}

/** Orders by bytes. A subtree that both have at the same place is skipped unread. */
export function compare(first: Tree, second: Tree): number {
  const aheadA = [first];
  const aheadB = [second];
  for (;;) {
    const a = aheadA.pop();
    const b = aheadB.pop();
    if (a === undefined || b === undefined) return Math.sign(first.length - second.length);
    if (a === b) continue;
    if (a instanceof Branch && (a.length >= b.length || b.height === 0)) {
      aheadA.push(a.right, a.left);
      aheadB.push(b);
    } else if (b instanceof Branch) {
      aheadA.push(a);
      aheadB.push(b.right, b.left);
    } else {
      const length = Math.min(a.length, b.length);
      const order = compareStarts(a as Leaf, b, length);
      if (order !== 0) return order;
      if (a.length > length) aheadA.push(slice(a, length, a.length));
      if (b.length > length) aheadB.push(slice(b, length, b.length));
    }
  }
}

function compareStarts(a: Leaf, b: Leaf, length: number): number {
  if (a.block === b.block && a.start === b.start) return 0;
  for (let i = 0; i < length; i++) {
    const difference = a.block[a.start + i] - b.block[b.start + i];
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}
