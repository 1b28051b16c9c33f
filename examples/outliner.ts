// An outliner with undo, redo and autosave. Each key becomes a list of changes. Their inverse goes
// on the undo stack, and they themselves go into a log, which is replayed after a restart. So a
// key costs the same however large the outline is.
import { createReadStream } from "node:fs";
import {
  applyChanges,
  nodeAt,
  readNodes,
  sliceNode,
  type Change,
  type TiogaDocument,
  type TiogaNode,
} from "tioga-io";
import { appendDocument } from "tioga-io/node";

type Log = Awaited<ReturnType<typeof appendDocument>>;

export class Outliner {
  private readonly undoStack: Change[][] = [];
  private readonly redoStack: Change[][] = [];

  private constructor(
    readonly document: TiogaDocument,
    private readonly log: Log,
  ) {}

  /**
   * Goes on from where the last session ended or crashed. `document` is the outline as it was when
   * the log at `logPath` was begun. To shorten the log, save the outline and begin a new one.
   */
  static async open(document: TiogaDocument, logPath: string): Promise<Outliner> {
    const log = await appendDocument(logPath);
    try {
      await log.flush();
      for await (const { node } of readNodes(createReadStream(logPath), { unfinished: true })) {
        if (node.data) applyChanges(document, node.data.changes as Change[]);
      }
    } catch (error) {
      await log.close();
      throw error;
    }
    return new Outliner(document, log);
  }

  /** Typing, pasting and deleting. */
  replace(path: number[], from: number, to: number, content: string | TiogaNode): void {
    this.edit([{ type: "replace", path, from, to, content }]);
  }

  copy(path: number[], from: number, to: number): TiogaNode {
    return sliceNode(this.nodeAt(path), from, to);
  }

  bold(path: number[], from: number, to: number): void {
    this.edit([{ type: "restyle", path, from, to, add: "b" }]);
  }

  /** The rest of the text becomes the next node. */
  enter(path: number[], at: number): void {
    const { text, format, comment } = this.nodeAt(path);
    if (at === 0) return this.edit([{ type: "insert", path, nodes: [{ text: "", format }] }]);
    const rest = { ...this.copy(path, at, text.length), format, comment };
    this.edit([
      { type: "replace", path, from: at, to: text.length, content: "" },
      { type: "insert", path: sibling(path, 1), nodes: [rest] },
    ]);
  }

  /** At the start of a node with nothing but text, it joins that to the node before. */
  backspace(path: number[]): void {
    const { text, children, props, comment } = this.nodeAt(path);
    if (path.at(-1) === 0 || children || props || comment) return;
    const previous = sibling(path, -1);
    const end = this.nodeAt(previous).text.length;
    const content = this.copy(path, 0, text.length);
    this.edit([
      { type: "replace", path: previous, from: end, to: end, content },
      { type: "remove", path },
    ]);
  }

  /** Tab: the node becomes the last child of the one before it. */
  indent(path: number[]): void {
    if (path.at(-1) === 0) return;
    const previous = sibling(path, -1);
    const to = [...previous, this.nodeAt(previous).children?.length ?? 0];
    this.edit([{ type: "move", path, to }]);
  }

  undo(): void {
    const changes = this.undoStack.pop();
    if (changes) this.redoStack.push(this.apply(changes));
  }

  redo(): void {
    const changes = this.redoStack.pop();
    if (changes) this.undoStack.push(this.apply(changes));
  }

  async close(): Promise<void> {
    await this.log.close();
  }

  private edit(changes: Change[]): void {
    this.undoStack.push(this.apply(changes));
    this.redoStack.length = 0;
  }

  /** Changes that are refused never reach the log, which writes by itself within 100 ms. */
  private apply(changes: Change[]): Change[] {
    const inverse = applyChanges(this.document, changes);
    this.log.addNode({ text: "", data: { changes } });
    return inverse;
  }

  private nodeAt(path: number[]): TiogaNode {
    return nodeAt(this.document.root, path);
  }
}

function sibling(path: number[], step: number): number[] {
  return path.with(-1, path.at(-1)! + step);
}
