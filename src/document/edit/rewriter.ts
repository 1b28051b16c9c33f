import type { TiogaNode } from "../node.js";
import { checkNode } from "./checks.js";
import {
  append,
  charPropsOf,
  piecesOf,
  PLAIN,
  runsOf,
  samePieces,
  textOf,
  type Piece,
  type Style,
} from "./pieces.js";

export type StyleField = "runs" | "charProps";

/**
 * Goes once through a node from left to right, keeping, restyling or replacing what it passes.
 * Positions are in the old text, and the node does not change until `finish`.
 */
export class Rewriter {
  private readonly old: readonly Piece[];
  private readonly fresh: Piece[] = [];
  /** All before this position has been dealt with. */
  private position = 0;
  /** The old piece that was looked at last, and where it starts. */
  private index = 0;
  private start = 0;

  constructor(private readonly node: TiogaNode) {
    checkNode(node);
    this.old = piecesOf(node);
  }

  /** Keeps the text up to `to`, in its own style or in what `restyle` makes of that. */
  keep(to: number, restyle = (style: Style): Style => style): void {
    while (this.position < to) {
      const piece = this.pieceAt(this.position);
      const end = Math.min(to, this.start + piece.text.length);
      append(this.fresh, this.node.text.slice(this.position, end), restyle(piece));
      this.position = end;
    }
  }

  /** Replaces the text up to `to` with what `content` makes, given the style to inherit. */
  replace(to: number, content: (inherited: Style) => readonly Piece[]): void {
    const from = this.position;
    const model = from < to ? from : Math.max(from - 1, 0);
    const inherited = this.old.length > 0 ? this.pieceAt(model) : PLAIN;
    for (const piece of content(inherited)) append(this.fresh, piece.text, piece);
    this.position = to;
  }

  /**
   * Keeps the rest, and stores the result, or `only` the field that can have changed. A node that
   * comes out the same keeps even its redundant runs.
   */
  finish(only?: StyleField): void {
    const { node, fresh } = this;
    this.keep(node.text.length);
    if (samePieces(this.old, fresh)) return;
    if (only === undefined) node.text = textOf(fresh);
    if (only !== "charProps") setList(node, "runs", runsOf(fresh));
    if (only !== "runs") setList(node, "charProps", charPropsOf(fresh));
  }

  /** `position` is never less than in the call before. */
  private pieceAt(position: number): Piece {
    while (position >= this.start + this.old[this.index].text.length) {
      this.start += this.old[this.index++].text.length;
    }
    return this.old[this.index];
  }
}

/** Leaves out an empty list, as the readers do. */
export function setList<Field extends StyleField | "props" | "children">(
  node: TiogaNode,
  field: Field,
  list: TiogaNode[Field],
): void {
  if (list?.length) node[field] = list;
  else delete node[field];
}
