import { asBytes, checkBetween, checkRange } from "./input.js";
import { compare, indexOf } from "./search.js";
import * as trees from "./tree.js";

/**
 * An immutable sequence of bytes, held as a balanced tree of pieces. An edit takes O(log n) time
 * and gives a new rope that shares nearly all its memory with the old one.
 *
 * Positions count bytes from 0, and a range runs from `from` up to but not including `to`. A
 * position outside the rope is a `RangeError`, and content of another type a `TypeError`. A string
 * stands for its UTF-8 bytes, with U+FFFD for a lone surrogate. The length is at most 2⁵³ − 1.
 */
export class Rope {
  /** The rope of no bytes. */
  static readonly empty: Rope = new Rope(trees.EMPTY);

  /** @internal */
  readonly tree: trees.Tree;

  private constructor(tree: trees.Tree) {
    if (tree.length > Number.MAX_SAFE_INTEGER) {
      throw new RangeError(`A rope holds at most ${Number.MAX_SAFE_INTEGER} bytes`);
    }
    this.tree = tree;
  }

  /** @internal */
  static ofTree(tree: trees.Tree): Rope {
    return new Rope(tree);
  }

  /** A rope of a copy of `content`. A rope is returned as it is. */
  static from(content: Rope | Uint8Array | string): Rope {
    return content instanceof Rope ? content : new Rope(treeOf(content));
  }

  /** The number of bytes. */
  get length(): number {
    return this.tree.length;
  }

  /** This rope followed by `other`. */
  concat(other: Rope | Uint8Array | string): Rope {
    return new Rope(trees.concat(this.tree, treeOf(other)));
  }

  /** The bytes in a range, which by default runs to the end. */
  slice(from = 0, to: number = this.length): Rope {
    checkRange(from, to, this.length);
    return new Rope(trees.slice(this.tree, from, to));
  }

  /** This rope with `insert` in place of a range. An empty range inserts; `""` deletes. */
  replace(from: number, to: number, insert: Rope | Uint8Array | string): Rope {
    checkRange(from, to, this.length);
    return new Rope(trees.replace(this.tree, from, to, treeOf(insert)));
  }

  /** The byte at `index`, in O(log n). To read many in order, use {@link Rope.chunks}. */
  byteAt(index: number): number {
    checkBetween("index", index, 0, this.length - 1);
    return trees.byteAt(this.tree, index);
  }

  /** Where `needle`, a sequence or one byte, first occurs at or after `from`; -1 if nowhere. */
  indexOf(needle: Rope | Uint8Array | string | number, from = 0): number {
    const rest = this.slice(from);
    if (typeof needle === "number") {
      checkBetween("The byte", needle, 0, 255);
      needle = Uint8Array.of(needle);
    }
    if (needle instanceof Rope && needle.length > rest.length) return -1;
    const found = indexOf(rest.tree, needle instanceof Rope ? needle.toBytes() : asBytes(needle));
    return found < 0 ? -1 : from + found;
  }

  /** -1, 0 or 1 as this rope sorts before, with or after `other`, byte by byte. */
  compare(other: Rope | Uint8Array | string): number {
    return compare(this.tree, treeOf(other));
  }

  /** Whether both hold the same bytes, however they were built. */
  equals(other: Rope | Uint8Array | string): boolean {
    const tree = treeOf(other);
    return tree.length === this.length && compare(this.tree, tree) === 0;
  }

  /**
   * The bytes in a range, by default all, as pieces that are never empty. The pieces are views of
   * the rope's own memory: do not change or transfer them.
   */
  chunks(from = 0, to: number = this.length): IterableIterator<Uint8Array> {
    return trees.chunks(this.slice(from, to).tree);
  }

  /** A copy of all the bytes, which is the caller's to change. */
  toBytes(): Uint8Array {
    const bytes = new Uint8Array(this.length);
    let offset = 0;
    for (const chunk of this.chunks()) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return bytes;
  }

  /** The bytes read as UTF-8, with U+FFFD for any that are not. A byte order mark is kept. */
  toString(): string {
    return decoder.decode(this.toBytes());
  }
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function treeOf(content: Rope | Uint8Array | string): trees.Tree {
  if (content instanceof Rope) return content.tree;
  const bytes = asBytes(content);
  if (bytes.length === 0) return trees.EMPTY;
  // Copies go through the constructor because a Buffer's `slice` shares its memory.
  if (bytes.length <= trees.sizes.block) {
    return new trees.Leaf(bytes === content ? new Uint8Array(bytes) : bytes, 0, bytes.length);
  }
  const leaves: trees.Leaf[] = [];
  for (let from = 0; from < bytes.length; from += trees.sizes.block) {
    const block = new Uint8Array(bytes.subarray(from, from + trees.sizes.block));
    leaves.push(new trees.Leaf(block, 0, block.length));
  }
  return trees.joinAll(leaves);
}
