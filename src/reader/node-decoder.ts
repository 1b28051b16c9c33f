// The decoder of nodes: it joins each node's ops to its text, in either dialect.

import { TiogaError } from "../document/error.js";
import { limitExceeded, type Limits } from "../document/limits.js";
import type { TiogaNode } from "../document/node.js";
import { lastingDataNode, lastingNode, newNode, unitCount } from "../document/v8-tuning.js";
import { ByteCursor } from "../format/bytes/byte-cursor.js";
import { charactersToUnits, utf8ToUnits } from "../format/characters/stretches.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { UNICODE } from "../format/names.js";
import type { Container } from "./container.js";
import { NO_TEXT, OpDecoder } from "./op-decoder.js";

const SPLIT_CHARACTER = "A run ends in the middle of a character";

/**
 * Gives childless nodes in document order. It does no I/O:
 * given no bytes, it throws `WindowTooShort` until its cursors have what the next node needs.
 */
export class NodeDecoder {
  declare readonly ops: OpDecoder;
  declare readonly data: ByteCursor;
  declare readonly comments: ByteCursor;
  /** The ops of a node have been read, and its text has not. */
  private awaitingText = false;
  private nodeCount = 0;
  declare private readonly maxNodes: number;

  /** Of a stream a program may keep a few nodes, so then no string shares memory with another. */
  constructor(
    container: Container,
    limits: Required<Limits>,
    file?: Uint8Array,
    isStreaming = file === undefined,
  ) {
    this.maxNodes = limits.maxNodes;
    this.data = new ByteCursor("data part", container.data, file);
    this.comments = new ByteCursor("comments part", container.comments, file);
    const control = new ByteCursor("control part", container.control, file);
    this.data.copiesStrings = this.comments.copiesStrings = control.copiesStrings = isStreaming;
    this.ops = new OpDecoder(control, container.dialect, limits);
  }

  /** The next node, whose depth is then `ops.depth`. Undefined at the end. */
  next(): TiogaNode | undefined {
    const ops = this.ops;
    if (!this.awaitingText && !ops.next()) return undefined;
    this.awaitingText = true;
    const text = this.readText();
    this.awaitingText = false;
    if (++this.nodeCount > this.maxNodes) {
      throw limitExceeded("maxNodes", this.maxNodes, ops.cursor.offset);
    }
    return ops.isLasting ? lastingNodeOf(text, ops) : nodeOf(text, ops);
  }

  /** The depth of the node that `next` will give, or -1 at the end. */
  nextDepth(): number {
    return this.awaitingText ? this.ops.depth : this.ops.nextDepth();
  }

  /** Passes the next node without loading its text. */
  skip(): void {
    if (this.ops.next()) this.textPart()?.skip(this.ops.textLength + 1);
  }

  /** After the last node: anything left but a pad means that ops have been lost or changed. */
  finish(): void {
    checkSpent(this.data, 0);
    checkSpent(this.comments, 0);
    checkSpent(this.ops.cursor, 1);
  }

  /** Where the current node's text and newline are. A tioga2 comment is among the ops instead. */
  textPart(): ByteCursor | undefined {
    if (this.ops.textLength === NO_TEXT) return undefined;
    if (!this.ops.comment) return this.data;
    return this.ops.dialect === "classic" ? this.comments : undefined;
  }

  private readText(): string {
    const ops = this.ops;
    const length = ops.textLength;
    if (length === NO_TEXT) return "";
    const part = this.textPart();
    const cursor = part ?? ops.cursor;
    const from = part ? part.take(length + 1) : cursor.position - length;
    const to = from + length;
    if (ops.dialect === "tioga2") return readUtf8Text(cursor, from, to, ops);
    if (ops.charSets) return readWithSets(cursor.bytes.subarray(from, to), ops);
    return cursor.string(from, to, "xerox")!;
  }
}

function nodeOf(text: string, ops: OpDecoder): TiogaNode {
  const node = newNode(text);
  if (ops.format.length > 0) node.format = ops.format;
  if (ops.comment) node.comment = true;
  if (ops.runs) node.runs = ops.runs;
  if (ops.props) node.props = ops.props;
  if (ops.charProps?.length) node.charProps = ops.charProps;
  if (ops.data) node.data = ops.data;
  return node;
}

/** Seven real nodes in eight have no more than a format and runs, and an event has only data. */
function lastingNodeOf(text: string, ops: OpDecoder): TiogaNode {
  const { comment, props, charProps, data, format, runs } = ops;
  if (comment || props || charProps) return nodeOf(text, ops);
  if (!data) return lastingNode(text, format, runs, ops.isParent);
  return runs || format.length > 0 ? nodeOf(text, ops) : lastingDataNode(text, data);
}

function checkSpent(cursor: ByteCursor, unread: number): void {
  const extra = cursor.remaining - unread;
  if (extra === 0) return;
  if (extra === 1) {
    cursor.need(unread + 1);
    if (cursor.bytes[cursor.position + unread] === 0) return;
  }
  const message = `The ${cursor.title} has ${extra} bytes that belong to no node`;
  throw new TiogaError("BAD_LENGTH", message, { offset: cursor.offset + unread });
}

// A node's text in each dialect. Its runs come with lengths in bytes, and leave in UTF-16 units.

function readUtf8Text(cursor: ByteCursor, from: number, to: number, ops: OpDecoder): string {
  const text = cursor.string(from, to, ops.comment ? "ops" : "utf8");
  if (text === undefined) return salvageUtf8(cursor, from, to, ops);
  const surplus = to - from - unitCount(text);
  if (surplus === 0) return text;
  if (ops.runs && !utf8ToUnits(ops.runs, cursor.slicer.words, from, surplus)) {
    ops.fault("BAD_LENGTH", SPLIT_CHARACTER, cursor.offsetOf(from));
    ops.runs = undefined;
  }
  if (ops.charProps && !utf8ToUnits(ops.charProps, cursor.slicer.words, from, surplus)) {
    ops.fault("BAD_LENGTH", SPLIT_CHARACTER, cursor.offsetOf(from));
    ops.charProps = undefined;
  }
  return text;
}

function salvageUtf8(cursor: ByteCursor, from: number, to: number, ops: OpDecoder): string {
  ops.fault("BAD_TEXT", "A node's text is not UTF-8", cursor.offsetOf(from));
  ops.runs = ops.charProps = undefined;
  return new TextDecoder().decode(cursor.bytes.subarray(from, to));
}

function readWithSets(bytes: Uint8Array, ops: OpDecoder): string {
  const text = restoreUnicode(decodeXerox(bytes, ops.charSets), ops);
  if (text.length === bytes.length) return text;
  if (ops.runs) charactersToUnits(ops.runs, text);
  if (ops.charProps) charactersToUnits(ops.charProps, text);
  return text;
}

/** Puts back the characters that had no Xerox code, and drops the property that listed them. */
function restoreUnicode(text: string, ops: OpDecoder): string {
  const listed = ops.props?.find(({ name }) => name === UNICODE);
  if (typeof listed?.value !== "string" || listed.value === "") return text;
  const characters = [...listed.value];
  const pieces = text.split(REPLACEMENT);
  if (pieces.length !== characters.length + 1) return text;
  ops.props = ops.props!.length > 1 ? ops.props!.filter((other) => other !== listed) : undefined;
  return pieces.map((piece, index) => piece + (characters[index] ?? "")).join("");
}
