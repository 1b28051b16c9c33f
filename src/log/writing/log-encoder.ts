import type { TiogaNode } from "../../document/node.js";
import { NodeFault } from "../../document/validity.js";
import type { FileProps } from "../../format/file-props.js";
import { headLength, MAX_LOG_DEPTH, type Head } from "../../format/log-header.js";
import type { WriteResult } from "../../writer/framing.js";
import { NodeEncoder } from "../../writer/node-encoder.js";
import { finishFile } from "../../writer/whole-file.js";
import { HeadChain, type Headless } from "./head-chain.js";

/** What a writer must know of a log to add to it. */
export interface LogState {
  /** The last sound head last, and before each the one that it jumps to. */
  jumps: readonly Head[];
  /** How many children the root has. */
  children: number;
  /** The file properties that count so far. */
  props: FileProps | undefined;
}

/** A segment that can still take nodes, or give some back. */
interface Draft {
  encoder: NodeEncoder;
  path: number[];
}

/** Cuts a document into segments as its nodes come, and does no I/O. */
export class LogEncoder {
  private readonly chain: HeadChain;
  /** For each open node, from the root down, the children that it has so far. */
  private readonly childCounts: number[];
  private draft: Draft | undefined;
  private readonly spareEncoders: NodeEncoder[] = [];
  /** The draft that the tree in hand started in. It is not finished until that tree is accepted. */
  private firstDraft: Draft | undefined;
  /** The other segments that the tree has filled. */
  private filled: Headless[] = [];

  /** With `state` the root is open from the start. Otherwise it is the first tree. */
  constructor(
    private readonly segmentBytes: number,
    private readonly emit: (segment: Uint8Array<ArrayBuffer>) => void,
    private readonly state?: LogState,
  ) {
    this.chain = new HeadChain(state?.jumps);
    this.childCounts = state ? [state.children] : [];
  }

  /** The number of open nodes. */
  get depth(): number {
    return this.childCounts.length;
  }

  /** Writes a node and all under it, and leaves the node open. A refused tree leaves no trace. */
  startTree(top: TiogaNode): void {
    const { childCounts, depth } = this;
    const siblings = depth > 0 ? childCounts[depth - 1] : 0;
    const draft = (this.firstDraft = this.draft);
    const mark = draft?.encoder.mark();
    try {
      const children = this.startNode(top);
      if (children !== undefined) this.writeTrees(children);
    } catch (error) {
      const path = childCounts.map((count) => count - 1);
      childCounts.length = depth;
      if (depth > 0) childCounts[depth - 1] = siblings;
      draft?.encoder.restore(mark!);
      this.draft = draft;
      this.filled = [];
      throw error instanceof NodeFault ? error.at(path) : error;
    }
    if (draft && draft !== this.draft) this.send(this.finish(draft));
    if (this.filled.length > 0) for (const segment of this.filled.splice(0)) this.send(segment);
  }

  endNode(): void {
    this.childCounts.pop();
    this.draft?.encoder.endNode();
  }

  /** Ends the segment in hand, if there is one. */
  cut(): void {
    const { draft } = this;
    this.draft = undefined;
    if (draft) this.send(this.finish(draft));
  }

  /** Writes the closing segment. Given no properties, it carries on the earlier ones. */
  close(props: FileProps | undefined = this.state?.props): WriteResult {
    const draft = this.draft ?? this.newDraft([this.childCounts[0]]);
    this.draft = undefined;
    this.send(this.finish(draft, props), true);
    const { dataTotal, end } = this.chain.last!;
    return { dataLength: dataTotal, fileLength: end };
  }

  /** Writes the children of the open node, with all that is under them. */
  private writeTrees(children: TiogaNode[]): void {
    const lists = [children];
    while (lists.length > 0) {
      const siblings = lists[lists.length - 1];
      const written = this.childCounts[this.depth - 1];
      if (written < siblings.length) {
        const below = this.startNode(siblings[written]);
        if (below === undefined) this.endNode();
        else lists.push(below);
      } else {
        lists.pop();
        if (lists.length > 0) this.endNode();
      }
    }
  }

  /** Returns the node's children. */
  private startNode(node: TiogaNode): TiogaNode[] | undefined {
    const { childCounts, depth } = this;
    if (depth > 0) childCounts[depth - 1]++;
    if (depth > MAX_LOG_DEPTH) {
      throw new NodeFault(`it is over ${MAX_LOG_DEPTH} levels deep, which is the most in a log`);
    }
    const draft = (this.draft ??= this.newDraft(childCounts.map((count) => count - 1)));
    const children = draft.encoder.startNode(node);
    childCounts.push(0);
    const { data, control } = draft.encoder.buffers;
    if (data.length + control.length > this.segmentBytes) {
      if (draft !== this.firstDraft) this.filled.push(this.finish(draft));
      this.draft = undefined;
    }
    return children;
  }

  private newDraft(path: number[]): Draft {
    const encoder = this.spareEncoders.pop() ?? new NodeEncoder("tioga2");
    for (let standIns = 0; standIns < path.length; standIns++) encoder.startNode({ text: "" });
    return { encoder, path };
  }

  private finish({ encoder, path }: Draft, props?: FileProps): Headless {
    const bytes = finishFile(encoder, props, headLength(path.length));
    this.spareEncoders.push(encoder);
    return { bytes, path };
  }

  private send(segment: Headless, closes = false): void {
    this.emit(this.chain.add(segment, closes));
  }
}
