import type { TiogaNode } from "../../document/node.js";
import { advancePath } from "../../document/path.js";

/** A path, and the root and each node along it. */
interface Place {
  path: number[];
  open: TiogaNode[];
}

/** Links the nodes of segments, of which some are missing or in doubt. */
export class LogTree {
  /** A stand-in until the real one is added. */
  readonly root: TiogaNode = { text: "" };
  /** How many ancestors were lost, and have a stand-in in the tree. */
  standIns = 0;
  private place: Place = { path: [], open: [this.root] };
  private trusted: Place | undefined;

  /** Call it before nodes that are in doubt, since they may end an ancestor that goes on. */
  remember(): void {
    this.trusted = { path: [...this.place.path], open: [...this.place.open] };
  }

  /** The next node is at `path`. */
  moveTo(path: readonly number[]): void {
    const shared = ({ path: other, open }: Place): number =>
      path.findIndex(
        (step, level) => level === path.length - 1 || step !== other[level] || !open[level + 1],
      );
    if (path.length === 0) return;
    const { trusted, place } = this;
    const best = trusted && shared(trusted) > shared(place) ? trusted : place;
    const before = path.map((step, level) => (level < path.length - 1 ? step : step - 1));
    this.place = { path: before, open: best.open.slice(0, shared(best) + 1) };
    this.openTo(path.length);
  }

  /** A depth of 0 is the root's. Any ancestor that is not there gets a stand-in. */
  add(node: TiogaNode, depth: number): void {
    if (depth === 0) return void Object.assign(this.root, node);
    const { path, open } = this.place;
    this.openTo(depth);
    while (path.length < depth - 1) path.push(0);
    advancePath(path, depth);
    open.length = depth;
    this.open(node);
  }

  /** For text whose place is unknown: it goes after the latest node, and is no one's ancestor. */
  addLine(node: TiogaNode, depth: number): void {
    const { open } = this.place;
    (open[Math.min(depth, open.length) - 1].children ??= []).push(node);
  }

  private openTo(depth: number): void {
    for (; this.place.open.length < depth; this.standIns++) this.open({ text: "" });
  }

  private open(node: TiogaNode): void {
    const { open } = this.place;
    (open.at(-1)!.children ??= []).push(node);
    open.push(node);
  }
}
