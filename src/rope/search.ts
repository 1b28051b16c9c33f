import { Branch, chunks, type Leaf, slice, type Tree } from "./tree.js";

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
