import { asBytes, checkBytes } from "./input.js";
import { Rope } from "./rope.js";
import { EMPTY, joinAll, Leaf, sizes, type Tree } from "./tree.js";

/**
 * Makes a rope from front to back in linear time. Short pieces are packed into blocks, and the
 * tree is made once, by `build`.
 */
export class RopeBuilder {
  private readonly pieces: Tree[] = [];
  private piecesLength = 0;
  /** Bytes before `sealed` belong to pieces, and those from there to `filled` to none yet. */
  private block: Uint8Array = EMPTY.block;
  private sealed = 0;
  private filled = 0;

  /** The number of bytes so far. */
  get length(): number {
    return this.piecesLength + (this.filled - this.sealed);
  }

  /** Adds a copy of `content`; a string is added as UTF-8. A long rope is shared, not copied. */
  append(content: Rope | Uint8Array | string): this {
    if (!(content instanceof Rope)) this.copy(asBytes(content));
    else if (content.length > sizes.merge) this.addPiece(content.tree);
    else for (const chunk of content.chunks()) this.copy(chunk);
    return this;
  }

  /** Adds `block` without copying it. The rope now owns it: never change it again. */
  adopt(block: Uint8Array): this {
    if (checkBytes(block).length > 0) this.addPiece(new Leaf(block, 0, block.length));
    return this;
  }

  /** The rope of everything added so far. Adding more afterwards does not change it. */
  build(): Rope {
    this.seal();
    const tree = joinAll(this.pieces);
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
    const size = Math.max(needed, 2 * this.block.length, sizes.merge);
    this.block = new Uint8Array(Math.min(size, sizes.block));
    this.sealed = this.filled = 0;
  }

  private seal(): void {
    if (this.filled === this.sealed) return;
    this.pieces.push(new Leaf(this.block, this.sealed, this.filled - this.sealed));
    this.piecesLength += this.filled - this.sealed;
    this.sealed = this.filled;
  }

  private addPiece(piece: Tree): void {
    this.seal();
    this.pieces.push(piece);
    this.piecesLength += piece.length;
  }
}
