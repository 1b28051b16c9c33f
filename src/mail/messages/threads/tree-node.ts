/**
 * A node that can be given a parent, and refuses one that would make a loop.
 *
 * Walking up to look for the loop would make a long thread quadratic. So the nodes also form a
 * link-cut tree (Sleator and Tarjan): each path is a splay tree in order of depth, and finding a
 * root takes logarithmic time, amortized.
 */
export class TreeNode {
  parent?: this;
  /** The parent in its splay tree or, from that tree's top, the node that its path hangs from. */
  #up?: TreeNode;
  #shallower?: TreeNode;
  #deeper?: TreeNode;

  /** Says whether it could. This node must have no parent. */
  attachTo(parent: this): boolean {
    if (parent.#root() === this) return false;
    this.#expose();
    this.#up = this.parent = parent;
    return true;
  }

  detach(): void {
    this.#expose();
    if (this.#shallower) this.#shallower.#up = undefined;
    this.#shallower = this.parent = undefined;
  }

  #root(): TreeNode {
    this.#expose();
    let root = this.#shallower ?? this;
    while (root.#shallower) root = root.#shallower;
    root.#splay();
    return root;
  }

  /** Makes the path from the root to here one splay tree, with this node on top. */
  #expose(): void {
    this.#splay();
    this.#deeper = undefined;
    for (let above = this.#up; above; above = this.#up) {
      above.#splay();
      above.#deeper = this;
      this.#rotate(above);
    }
  }

  #splay(): void {
    for (let above = this.#splayParent(); above; above = this.#splayParent()) {
      const top = above.#splayParent();
      const isInLine = top && (top.#shallower === above) === (above.#shallower === this);
      if (isInLine) above.#rotate(top);
      this.#rotate(above);
      if (top && !isInLine) this.#rotate(top);
    }
  }

  #splayParent(): TreeNode | undefined {
    const up = this.#up;
    return up && (up.#shallower === this || up.#deeper === this) ? up : undefined;
  }

  /** Takes the place of its parent in the splay tree. */
  #rotate(above: TreeNode): void {
    const top = above.#splayParent();
    if (top && top.#shallower === above) top.#shallower = this;
    else if (top) top.#deeper = this;
    this.#up = above.#up;
    above.#up = this;
    let moved: TreeNode | undefined;
    if (above.#shallower === this) {
      moved = above.#shallower = this.#deeper;
      this.#deeper = above;
    } else {
      moved = above.#deeper = this.#shallower;
      this.#shallower = above;
    }
    if (moved) moved.#up = above;
  }
}
