// The keys of an outliner. Each edit leaves a step that undoes it, so the tree is never cloned.
import {
  insertNode,
  joinNodes,
  moveNode,
  nodeAt,
  removeNode,
  replaceRange,
  sliceNode,
  splitNode,
  type TiogaNode,
} from "tioga-io";

type Path = readonly number[];

export class Outliner {
  private readonly undoSteps: (() => void)[] = [];

  constructor(readonly root: TiogaNode) {}

  /** Typing, pasting and deleting. */
  replace(path: Path, from: number, to: number, content: string | TiogaNode): void {
    const node = nodeAt(this.root, path);
    const before = sliceNode(node, from, to);
    const end = from + (typeof content === "string" ? content : content.text).length;
    replaceRange(node, from, to, content);
    this.undoSteps.push(() => replaceRange(nodeAt(this.root, path), from, end, before));
  }

  copy(path: Path, from: number, to: number): TiogaNode {
    return sliceNode(nodeAt(this.root, path), from, to);
  }

  enter(path: Path, at: number): void {
    splitNode(this.root, path, at);
    this.undoSteps.push(() => joinNodes(this.root, path));
  }

  /** At the start of a node. It joins only a node before it that has no children. */
  backspace(path: Path): void {
    const previous = sibling(path, -1);
    if (path.at(-1) === 0 || nodeAt(this.root, previous).children) return;
    const { length } = nodeAt(this.root, previous).text;
    const joined = nodeAt(this.root, path);
    joinNodes(this.root, previous);
    this.undoSteps.push(() => {
      splitNode(this.root, previous, length);
      // The node that was joined is unchanged, and still has its own format and properties.
      removeNode(this.root, path);
      insertNode(this.root, path, joined);
    });
  }

  /** Tab: the node becomes the last child of the one before it. */
  indent(path: Path): void {
    if (path.at(-1) === 0) return;
    const previous = sibling(path, -1);
    const inside = [...previous, nodeAt(this.root, previous).children?.length ?? 0];
    moveNode(this.root, path, inside);
    this.undoSteps.push(() => moveNode(this.root, inside, path));
  }

  undo(): void {
    this.undoSteps.pop()?.();
  }
}

function sibling(path: Path, step: number): Path {
  return path.with(-1, path.at(-1)! + step);
}
