// The decoder of ops, which is the one parser of the node grammar.

import { quote, TiogaError, type TiogaErrorCode } from "../document/error.js";
import { limitExceeded, type Limits } from "../document/limits.js";
import type { CharPropsRun, Dialect, Property, Run } from "../document/node.js";
import {
  interned,
  lastingList,
  lastingRun,
  listOf,
  newList,
  newProperty,
  newRun,
  setField,
} from "../document/v8-tuning.js";
import { CHAR_PROPS, CHAR_SETS } from "../document/validity.js";
import { hex } from "../format/bytes/byte-arrays.js";
import type { ByteCursor } from "../format/bytes/byte-cursor.js";
import { readCharProps, readCharSets, totalLength } from "../format/characters/stretches.js";
import type { CharSetRun } from "../format/characters/xerox.js";
import { unpack } from "../format/message-pack.js";
import { bitsToLooks, lookBit, type Tables } from "../format/ops.js";
import * as opCodes from "../format/ops.js";

/** V8 looks an import up at each use, but compiles the fields of this copy into the code. */
const Op = { ...opCodes };

/** Told of each op once it has been read: its offset, and its meaning in words. */
export type OpListener = (offset: number, meaning: string) => void;

/** The `textLength` of a node with no text op, which has no newline either. */
export const NO_TEXT = -1;

/**
 * Reads the control part a node at a time, and never touches the data part. After `next`, the
 * public fields describe the node, with every length in bytes.
 *
 * When the cursor's window runs out, a call can be made again from `resumeAt`: nothing is counted
 * until a node is whole, and the tables never learn the same op twice.
 */
export class OpDecoder {
  depth = 0;
  format = "";
  props: Property[] | undefined = undefined;
  charSets: CharSetRun[] | undefined = undefined;
  charProps: CharPropsRun[] | undefined = undefined;
  data: Record<string, unknown> | undefined = undefined;
  runs: Run[] | undefined = undefined;
  comment = false;
  textLength = NO_TEXT;

  /** The index in the cursor's window of the first op that is not finished with. */
  resumeAt = 0;
  /** Nodes that have started and not ended. */
  openNodes = 0;
  tables = Op.initialTables();
  /** Set when the nodes are to make one very large tree: see v8-tuning.ts. */
  isLasting = false;
  listener: OpListener | undefined = undefined;
  /** When set, it is given the faults after which decoding can go on, and they are not thrown. */
  onFault: ((fault: TiogaError) => void) | undefined = undefined;

  private started = false;
  /** Ops up to this offset have already had their say in the tables. */
  private learnedTo = 0;

  declare readonly cursor: ByteCursor;

  constructor(
    cursor: ByteCursor,
    readonly dialect: Dialect,
    private readonly limits: Required<Limits>,
  ) {
    this.cursor = cursor;
    this.resumeAt = cursor.position;
  }

  /** Goes on from a node in the middle of the tree, given the file's final tables. */
  jump(offset: number, depth: number, tables: Tables): void {
    this.cursor.skip(offset - this.cursor.offset);
    this.resumeAt = this.cursor.position;
    this.openNodes = depth;
    this.started = true;
    this.tables = tables;
    this.learnedTo = Infinity;
  }

  /** Passes any `endNode` ops, and gives the depth of the next node, or -1 at `endOfFile`. */
  nextDepth(): number {
    const cursor = this.cursor;
    let op: number;
    while ((op = cursor.peek()) === Op.END_NODE && this.openNodes > 0) {
      this.resumeAt = ++cursor.position;
      this.openNodes--;
      this.listener?.(cursor.offset - 1, "end node");
    }
    return this.openNodes > 0 && op !== Op.END_OF_FILE ? this.openNodes : this.outerDepth(op);
  }

  /** Reads one node's ops. False at `endOfFile`, which is left unread. */
  next(): boolean {
    const depth = this.nextDepth();
    if (depth < 0) return false;
    const cursor = this.cursor;
    if (depth > this.limits.maxDepth) throw this.overLimit("maxDepth");

    const isLeaf = this.readStart();
    this.props = this.charSets = this.charProps = this.data = this.runs = undefined;
    let op: number;
    while ((op = cursor.peek()) === Op.NEW_PROPERTY || op === Op.KNOWN_PROPERTY) {
      this.readProperty();
    }
    if (op === Op.DATA && this.dialect === "tioga2") op = this.readData();
    const runsLength = op === Op.RUNS ? this.readRuns() : 0;
    this.readTextOp();
    if ((this.runs && runsLength !== this.textLength) || this.charSets || this.charProps) {
      this.checkLengths(runsLength);
    }
    this.depth = depth;
    this.openNodes = isLeaf ? depth : depth + 1;
    this.started = true;
    this.resumeAt = cursor.position;
    return true;
  }

  /** After `next`, on a file in memory: whether a child follows. */
  get isParent(): boolean {
    const op = this.cursor.bytes[this.cursor.position];
    return this.openNodes > this.depth && op !== Op.END_NODE && op !== Op.END_OF_FILE;
  }

  fault(code: TiogaErrorCode, message: string, offset: number): void {
    const fault = new TiogaError(code, message, { offset });
    if (!this.onFault) throw fault;
    this.onFault(fault);
  }

  /** Before the root, after it, or at `endOfFile`. */
  private outerDepth(op: number): number {
    if (!this.started) return 0;
    if (op === Op.END_OF_FILE) return -1;
    throw this.badOp(this.cursor.byte(), "the end of the file, after the root");
  }

  /** Returns whether the node is a leaf. */
  private readStart(): boolean {
    const at = this.cursor.position;
    const op = this.cursor.byte();
    const isLeaf = op >= Op.LEAF_NEW_FORMAT;
    const slot = op - (isLeaf ? Op.LEAF_FORMAT : Op.START_FORMAT);
    const { formats } = this.tables;
    this.format = slot >= 0 && slot < formats.length ? formats[slot] : this.readNewFormat(op, slot);
    if (this.listener) this.tell(at, `${isLeaf ? "leaf" : "start node"} ${quote(this.format)}`);
    return isLeaf;
  }

  private readNewFormat(op: number, slot: number): string {
    if (op === Op.END_OF_FILE || slot >= Op.FORMAT_SLOTS) throw this.badOp(op, "a node");
    const { formats } = this.tables;
    if (slot >= 0) return this.lookUp(formats, slot, "format");
    return this.learn(formats, Op.FORMAT_SLOTS, this.cursor.name(this.readLength()));
  }

  private readProperty(): void {
    const cursor = this.cursor;
    const at = cursor.position;
    const { properties } = this.tables;
    const name =
      cursor.byte() === Op.NEW_PROPERTY
        ? this.learn(properties, Op.PROPERTY_SLOTS, cursor.name(this.readLength()))
        : this.lookUp(properties, cursor.byte(), "property");
    const length = this.readLength();
    if (name === CHAR_SETS || name === CHAR_PROPS) {
      this.readCharacterProperty(name, length);
      if (this.listener) this.tell(at, `property ${quote(name)}, ${length} bytes`);
      return;
    }
    const value = cursor.value(length);
    if (this.props === undefined) this.props = listOf(newProperty(name, value));
    else this.props.push(newProperty(name, value));
    if (!this.listener) return;
    const shown = typeof value === "string" ? ` = ${quote(value)}` : `, ${length} bytes`;
    this.tell(at, `property ${quote(name)}${shown}`);
  }

  private readCharacterProperty(name: string, length: number): void {
    const isSets = name === CHAR_SETS;
    if (isSets ? this.charSets || this.dialect === "tioga2" : this.charProps) {
      const message = `A node has a ${name} property too many`;
      throw new TiogaError("BAD_PROPERTY", message, { offset: this.cursor.offset });
    }
    // An empty property keeps the place of one that is not where the writer would put it.
    if (this.props || (isSets && this.charProps)) (this.props ??= []).push({ name, value: "" });
    const { cursor } = this;
    cursor.need(length);
    const end = cursor.position + length;
    if (isSets) this.charSets = readCharSets(cursor, end);
    else this.charProps = readCharProps(cursor, end);
    if (cursor.position === end) return;
    const message = `A node's ${name} property runs past its end`;
    throw new TiogaError("BAD_LENGTH", message, { offset: cursor.offsetOf(end) });
  }

  /** Returns the op after it. */
  private readData(): number {
    const cursor = this.cursor;
    const at = cursor.position++;
    const length = this.readLength();
    cursor.need(length);
    const end = cursor.position + length;
    try {
      if (length > 0) this.data = this.readFields(end);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.fault(
        "BAD_PROPERTY",
        `A node's data can't be read: ${error.message}`,
        cursor.offsetOf(at),
      );
      cursor.position = end;
    }
    if (this.listener) this.tell(at, `data ${describeData(this.data)}`);
    return cursor.peek();
  }

  private readFields(end: number): Record<string, unknown> {
    const cursor = this.cursor;
    const { keys } = this.tables;
    const data: Record<string, unknown> = {};
    for (let index = 0; cursor.position < end; index++) {
      const slot = cursor.byte();
      const key = slot === Op.NEW_KEY ? this.readNewKey() : keys[slot];
      if (key === undefined || key === "__proto__") throw new RangeError("a key is not valid");
      setField(data, index, key, unpack(cursor, 1));
    }
    if (cursor.position > end) throw new RangeError("a value runs past its end");
    return data;
  }

  private readNewKey(): string | undefined {
    const key = this.cursor.value(this.cursor.varint());
    if (typeof key !== "string") return undefined;
    const { keys } = this.tables;
    return this.learn(keys, Op.KEY_SLOTS, interned(key, keys.length));
  }

  /** Returns the sum of their lengths. */
  private readRuns(): number {
    const cursor = this.cursor;
    const at = cursor.position++;
    const count = cursor.varint();
    cursor.need(count * 2);
    if (this.listener) this.tell(at, `runs, ${count}`);
    const runs = this.isLasting ? lastingList<Run>(count) : newList<Run>(count);
    const table = this.tables.looks;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const at = cursor.position;
      const op = cursor.byte();
      const slot = op - Op.KNOWN_LOOKS;
      const looks = slot >= 0 && slot < table.length ? table[slot] : this.readNewLooks(op, slot);
      const length = cursor.varint();
      runs[i] = this.isLasting ? lastingRun(length, looks) : newRun(length, looks);
      total += length;
      if (this.listener) this.tell(at, `run of ${length}, looks ${quote(looks)}`);
    }
    if (count > 0) this.runs = runs;
    return total;
  }

  private readNewLooks(op: number, slot: number): string {
    if (slot >= 0 && slot < Op.LOOKS_SLOTS) return this.lookUp(this.tables.looks, slot, "looks");
    let bits = 0;
    if (op === Op.NEW_LOOKS_BITS) {
      for (let i = 0; i < 4; i++) bits = (bits << 8) | this.cursor.byte();
    } else if (op >= Op.NEW_LOOKS_1 && op <= Op.NEW_LOOKS_3) {
      for (let i = Op.NEW_LOOKS_1; i <= op; i++) {
        const letter = this.cursor.byte();
        if (lookBit(letter) === 0) throw this.badOp(letter, "the letter of a look");
        bits |= lookBit(letter);
      }
    } else {
      throw this.badOp(op, "the looks of a run");
    }
    return this.learn(this.tables.looks, Op.LOOKS_SLOTS, bitsToLooks(bits));
  }

  /** In tioga2 a comment's text follows its op, and is left just behind the cursor. */
  private readTextOp(): void {
    const cursor = this.cursor;
    const at = cursor.position;
    const op = cursor.peek();
    this.comment = op === Op.COMMENT_TEXT;
    if (op !== Op.TEXT && op !== Op.COMMENT_TEXT) return this.passMissingText(op);
    cursor.position++;
    this.textLength = this.readLength();
    if (this.comment && this.dialect === "tioga2") cursor.take(this.textLength);
    if (!this.listener) return;
    this.tell(at, `${this.comment ? "comment" : "text"}, ${this.textLength} bytes`);
  }

  private passMissingText(op: number): void {
    this.textLength = NO_TEXT;
    if (op < Op.LEAF_FORMAT + Op.FORMAT_SLOTS || op === Op.END_NODE) return;
    throw this.badOp(this.cursor.byte(), "a node's text");
  }

  private readLength(): number {
    const length = this.cursor.varint();
    if (length > this.limits.maxValueBytes) throw this.overLimit("maxValueBytes");
    return length;
  }

  private learn(table: string[], slots: number, value: string): string {
    if (this.cursor.offset > this.learnedTo) {
      this.learnedTo = this.cursor.offset;
      if (table.length < slots) table.push(value);
    }
    return value;
  }

  private lookUp(table: string[], slot: number, kind: string): string {
    if (slot < table.length) return table[slot];
    const message = `An op refers to ${kind} ${slot}, but that table ends at ${table.length - 1}`;
    this.fault("BAD_TABLE_INDEX", message, this.cursor.offset - 1);
    return "";
  }

  private checkLengths(runsLength: number): void {
    const { runs, charSets, charProps } = this;
    if (runs && !this.coversText("runs", runsLength)) this.runs = undefined;
    if (charSets && !this.coversText(CHAR_SETS, totalLength(charSets))) this.charSets = undefined;
    if (charProps && !this.coversText(CHAR_PROPS, totalLength(charProps))) {
      this.charProps = undefined;
    }
  }

  private coversText(what: string, total: number): boolean {
    const length = Math.max(this.textLength, 0);
    if (total === length) return true;
    const message = `The lengths in a node's ${what} add up to ${total}, but its text has ${length} bytes`;
    this.fault("BAD_LENGTH", message, this.cursor.offsetOf(this.resumeAt));
    return false;
  }

  private tell(position: number, meaning: string): void {
    this.listener?.(this.cursor.offsetOf(position), meaning);
  }

  /** For the byte just read. */
  private badOp(op: number, expected: string): TiogaError {
    return new TiogaError("BAD_OP", `Found the byte ${hex(op)} in place of ${expected}`, {
      offset: this.cursor.offset - 1,
    });
  }

  private overLimit(name: keyof Limits): TiogaError {
    return limitExceeded(name, this.limits[name], this.cursor.offset);
  }
}

function describeData(data: Record<string, unknown> = {}): string {
  const fields = Object.entries(data).map(([key, value]) => `${quote(key)}: ${quote(value)}`);
  return `{ ${fields.join(", ")} }`;
}
