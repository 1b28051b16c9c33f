// The encoder of nodes, and the walk that feeds it a tree.

import type { CharPropsRun, Dialect, Property, TiogaNode } from "../document/node.js";
import {
  CHAR_PROPS,
  CHAR_SETS,
  checkDerivedProps,
  checkedCopy,
  checkSize,
  NodeFault,
} from "../document/validity.js";
import { LF } from "../format/bytes/byte-arrays.js";
import { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { Ruler, writeCharProps, writeCharSets } from "../format/characters/stretches.js";
import { classicNewline, UNICODE } from "../format/names.js";
import * as opCodes from "../format/ops.js";
import { IndexBuilder, type Landmarks } from "../format/symbol-table.js";
import { OpEncoder } from "./op-encoder.js";
import { Utf8TextWriter, writeXeroxText, type XeroxProps } from "./text-encoder.js";

/** V8 looks an import up at each use, but compiles the fields of this copy into the code. */
const Op = { ...opCodes };

const NO_PROPS: readonly Property[] = [];

/** The bytes of each channel. */
export type ChannelBuffers = Record<"data" | "comments" | "control", ByteBuffer>;

export function channelBuffers(): ChannelBuffers {
  return { data: new ByteBuffer(), comments: new ByteBuffer(), control: new ByteBuffer() };
}

/** What {@link writeTree} writes to. */
export interface NodeWriter {
  /** For each open node, from the root down, the children that it has so far. */
  readonly childCounts: readonly number[];
  /** Writes a node and leaves it open. Returns its children, unwritten, or throws a `NodeFault`. */
  startNode(node: TiogaNode): TiogaNode[] | undefined;
  endNode(): void;
  /** Says that `siblings[index]` comes next, and those after it. */
  expect?(siblings: readonly TiogaNode[], index: number): void;
}

/** Writes a node and all that is under it, and leaves the node open. */
export function writeTree(out: NodeWriter, top: TiogaNode): void {
  const { childCounts } = out;
  const above: TiogaNode[][] = [];
  try {
    for (let siblings = out.startNode(top); siblings !== undefined;) {
      const written = childCounts[childCounts.length - 1];
      if (written < siblings.length) {
        out.expect?.(siblings, written);
        const children = out.startNode(siblings[written]);
        if (children === undefined) out.endNode();
        else above.push(siblings);
        siblings = children ?? siblings;
      } else {
        siblings = above.pop();
        if (siblings !== undefined) out.endNode();
      }
    }
  } catch (error) {
    throw error instanceof NodeFault ? error.at(childCounts.map((count) => count - 1)) : error;
  }
}

/**
 * Turns nodes into the bytes of the three channels, and does no I/O. A node's text is written
 * first, since its ops state lengths in bytes.
 */
export class NodeEncoder implements NodeWriter {
  readonly buffers = channelBuffers();
  private readonly data = this.buffers.data;
  private readonly comments = this.buffers.comments;
  private readonly control = this.buffers.control;
  private readonly utf8 = new Utf8TextWriter(this.data);
  declare private readonly ops: OpEncoder;
  declare private readonly index: IndexBuilder | undefined;
  private readonly ruler = new Ruler();
  private readonly propertyValue = new ByteBuffer();
  readonly childCounts: number[] = [];
  /** Where in `control` the latest node starts, so that it can still become a leaf. */
  private startOpAt = 0;
  private newline = LF;
  /** Kept for `releaseEncoder`, since making one is slow. */
  weakly: WeakRef<NodeEncoder> | undefined;
  private readonly isClassic: boolean;

  constructor(readonly dialect: Dialect) {
    this.isClassic = dialect === "classic";
    this.ops = new OpEncoder(this.control, dialect);
    this.index = dialect === "tioga2" ? new IndexBuilder() : undefined;
  }

  /** The number of open nodes. */
  get depth(): number {
    return this.childCounts.length;
  }

  /** While the open node has no child its start op may change, and must stay in the buffer. */
  get controlIsFinal(): boolean {
    return this.childCounts.at(-1) !== 0;
  }

  /** While texts are written ahead, the data must stay in its buffer too. */
  get dataIsFinal(): boolean {
    return !this.utf8.isAhead;
  }

  /** Writes a node and all that is under it, and leaves the node open. */
  startTree(top: TiogaNode): void {
    try {
      writeTree(this, top);
    } finally {
      this.utf8.forget();
    }
  }

  expect(siblings: readonly TiogaNode[], index: number): void {
    if (this.utf8.wantsBatch) this.utf8.writeAhead(siblings, index);
  }

  endNode(): void {
    if (this.childCounts.pop() === 0) this.control.bytes[this.startOpAt] += Op.START_TO_LEAF;
    else this.control.byte(Op.END_NODE);
  }

  /** Ends every open node and the file. */
  finish(): Landmarks {
    this.utf8.forget();
    while (this.depth > 0) this.endNode();
    this.control.byte(Op.END_OF_FILE);
    return { tables: this.ops.tables, index: this.index?.entries ?? [] };
  }

  /** Forgets the file so far, to start another in the same buffers. */
  reset(): void {
    this.data.clear();
    this.comments.clear();
    this.control.clear();
    this.propertyValue.clear();
    this.ops.reset();
    this.index?.reset();
    if (this.depth > 0) this.childCounts.length = 0;
  }

  /** Like `startTree` for a node below the root, but a refused tree leaves no trace. */
  startTreeOrNothing(top: TiogaNode): void {
    const restore = this.mark();
    try {
      this.startTree(top);
    } catch (error) {
      restore();
      throw error;
    }
  }

  /** Returns what takes back all that is written from now on. No open node may be ended first. */
  mark(): () => void {
    const { data, comments, control, childCounts, depth, startOpAt } = this;
    const lengths = [data.length, comments.length, control.length];
    const siblings = depth > 0 ? childCounts[depth - 1] : 0;
    const restoreTables = this.ops.mark();
    const restoreIndex = this.index?.mark();
    return () => {
      [data.length, comments.length, control.length] = lengths;
      childCounts.length = depth;
      if (depth > 0) childCounts[depth - 1] = siblings;
      this.startOpAt = startOpAt;
      restoreTables();
      restoreIndex?.();
    };
  }

  /** This is one function, since V8 inlines only so much, and each call left costs 2% of a write. */
  startNode(given: TiogaNode): TiogaNode[] | undefined {
    const { control, childCounts, ops, utf8, ruler } = this;
    const depth = childCounts.length;
    if (depth > 0) childCounts[depth - 1]++;
    const { text, format, comment, runs, props, charProps, data, children } = checkedCopy(
      given,
      depth,
    );
    if (depth > 0) this.index?.note(childCounts, control, this.data);
    else this.newline = this.isClassic ? classicNewline({ text, props }) : LF;
    this.startOpAt = control.length;
    ops.start(format);

    const out = comment ? this.comments : this.data;
    const from = out.length;
    let xerox: XeroxProps | undefined;
    if (this.isClassic) xerox = writeXeroxText(text, props, out);
    else utf8.write(text, out);
    const length = checkSize("text", out.length - from);
    ruler.lay(text, length, this.isClassic ? undefined : out);

    if (props || charProps || xerox) this.writeProps(props, charProps, xerox);
    if (data !== undefined) ops.data(data, this.propertyValue);
    if (runs !== undefined && runs.length > 0) ops.runs(runs, text, ruler);
    control.op(comment ? Op.COMMENT_TEXT : Op.TEXT, length);
    if (comment && !this.isClassic) out.moveTo(control);
    else out.byte(this.newline);
    childCounts.push(0);
    return children;
  }

  /** The derived properties go first, unless an empty one of the same name marks another place. */
  private writeProps(
    props: readonly Property[] = NO_PROPS,
    charProps: CharPropsRun[] | undefined,
    xerox: XeroxProps | undefined,
  ): void {
    const hasPlaces = checkDerivedProps(props);
    const setsAt = hasPlaces ? props.findIndex(({ name }) => name === CHAR_SETS) : -1;
    const propsAt = hasPlaces ? props.findIndex(({ name }) => name === CHAR_PROPS) : -1;
    for (let at = -1; at < props.length; at++) {
      if (at === setsAt && xerox) {
        writeCharSets(xerox.charSets, this.propertyValue);
        this.ops.derivedProperty(CHAR_SETS, this.propertyValue);
      }
      if (at === propsAt && charProps !== undefined && charProps.length > 0) {
        writeCharProps(charProps, this.ruler, this.propertyValue);
        this.ops.derivedProperty(CHAR_PROPS, this.propertyValue);
      }
      if (at < 0 && xerox?.unicode) this.ops.property(UNICODE, xerox.unicode);
      if (at >= 0 && at !== setsAt && at !== propsAt) {
        this.ops.property(props[at].name, props[at].value);
      }
    }
  }
}
