// The public rope and its builder. tree.ts has the structure behind them.

import * as trees from "./tree.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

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
    const found = trees.indexOf(
      rest.tree,
      needle instanceof Rope ? needle.toBytes() : asBytes(needle),
    );
    return found < 0 ? -1 : from + found;
  }

  /** -1, 0 or 1 as this rope sorts before, with or after `other`, byte by byte. */
  compare(other: Rope | Uint8Array | string): number {
    return trees.compare(this.tree, treeOf(other));
  }

  /** Whether both hold the same bytes, however they were built. */
  equals(other: Rope | Uint8Array | string): boolean {
    const tree = treeOf(other);
    return tree.length === this.length && trees.compare(this.tree, tree) === 0;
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

/**
 * Makes a rope from front to back in linear time. Short pieces are packed into blocks, and the
 * tree is made once, by `build`.
 */
export class RopeBuilder {
  private readonly pieces: trees.Tree[] = [];
  private piecesLength = 0;
  /** Bytes before `sealed` belong to pieces, and those from there to `filled` to none yet. */
  private block: Uint8Array = trees.EMPTY.block;
  private sealed = 0;
  private filled = 0;

  /** The number of bytes so far. */
  get length(): number {
    return this.piecesLength + (this.filled - this.sealed);
  }

  /** Adds a copy of `content`; a string is added as UTF-8. A long rope is shared, not copied. */
  append(content: Rope | Uint8Array | string): this {
    if (!(content instanceof Rope)) this.copy(asBytes(content));
    else if (content.length > trees.sizes.merge) this.addPiece(content.tree);
    else for (const chunk of content.chunks()) this.copy(chunk);
    return this;
  }

  /** Adds `block` without copying it. The rope now owns it: never change it again. */
  adopt(block: Uint8Array): this {
    if (checkBytes(block).length > 0) this.addPiece(new trees.Leaf(block, 0, block.length));
    return this;
  }

  /** The rope of everything added so far. Adding more afterwards does not change it. */
  build(): Rope {
    this.seal();
    const tree = trees.joinAll(this.pieces);
    // The next build starts from this tree, so that building often stays cheap.
    if (this.pieces.length > 1) this.pieces.splice(0, Infinity, tree);
    return Rope.ofTree(tree);
  }

  private copy(bytes: Uint8Array): void {
    for (let from = 0; from < bytes.length;) {
      if (this.filled === this.block.length) this.startBlock(bytes.length - from);
      const count = Math.min(bytes.length - from, this.block.length - this.filled);
      const part = count === bytes.length ? bytes : bytes.subarray(from, from + count);
      this.block.set(part, this.filled);
      this.filled += count;
      from += count;
    }
  }

  /** Blocks double in size, so that a short rope does not hold a long block. */
  private startBlock(needed: number): void {
    this.seal();
    const size = Math.max(needed, 2 * this.block.length, trees.sizes.merge);
    this.block = new Uint8Array(Math.min(size, trees.sizes.block));
    this.sealed = this.filled = 0;
  }

  private seal(): void {
    if (this.filled === this.sealed) return;
    this.pieces.push(new trees.Leaf(this.block, this.sealed, this.filled - this.sealed));
    this.piecesLength += this.filled - this.sealed;
    this.sealed = this.filled;
  }

  private addPiece(piece: trees.Tree): void {
    this.seal();
    this.pieces.push(piece);
    this.piecesLength += piece.length;
  }
}

// Checks and conversions of what callers pass in. The rope lies below TiogaError, so it throws
// what the language's own collections throw.

/** A string in UTF-8, or the very bytes given. */
export function asBytes(content: Uint8Array | string): Uint8Array {
  return typeof content === "string" ? encoder.encode(content) : checkBytes(content);
}

function checkBytes(bytes: Uint8Array): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  // An array from another realm, such as a frame or a test sandbox, has only the tag to show.
  const kind = Object.prototype.toString.call(bytes).slice("[object ".length, -1);
  if (kind === "Uint8Array") return bytes;
  throw new TypeError(`A rope holds bytes (a Uint8Array) or a string's UTF-8; found ${kind}`);
}

function checkBetween(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const allowed =
    least > most ? "the rope is empty" : `it must be a whole number from ${least} to ${most}`;
  throw new RangeError(`${name} is ${String(value)}; ${allowed}`);
}

function checkRange(from: number, to: number, length: number): void {
  checkBetween("from", from, 0, length);
  checkBetween("to", to, from, length);
}
