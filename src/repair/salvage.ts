// Making a document of what is left of one damaged file or log, and saying what that cost.

import { limitExceeded, type Limits } from "../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { nameNode } from "../document/path.js";
import type { NodeEntry } from "../document/tree.js";
import { ByteCursor, type Range } from "../format/bytes/byte-cursor.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import { COMMENT_TEXT } from "../format/ops.js";
import { VERSION_LENGTH } from "../format/trailer.js";
import { NO_TEXT } from "../reader/op-decoder.js";
import type { Stretch } from "./damaged-log.js";
import type { Parts } from "./guess-container.js";
import { attempt, NodeScan } from "./node-scan.js";

/** Some bytes, and a sentence on what became of them. It is empty where bytes are missing. */
interface Loss extends Range {
  fate: string;
}

interface Salvage {
  document: TiogaDocument;
  losses: Loss[];
}

/** What is left of one file, or of one segment's body. */
interface Remains {
  /** The nodes up to the fault that ends the scan. */
  entries: NodeEntry[];
  /** The text after that, a line to a node. */
  lines: TiogaNode[];
  /** Undefined when the place of the file properties can't be found. */
  tail: { props?: FileProps } | undefined;
  scan: NodeScan;
  hasLostData: boolean;
}

/** Bounds the search for comments among ops that are full of would-be ones, in passes over them. */
const MAX_PASSES = 8;

export function salvageFile(parts: Parts, limits: Required<Limits>): Salvage {
  const remains = remainsOf(parts, limits);
  const tree = new PatchedTree();
  tree.graft(remains, 0, 1);
  const { dialect } = parts.container;
  const state = parts.isCut ? "A Tioga file is cut short" : "A Tioga file is damaged";
  const unread = remains.scan.unread.control;
  const losses = [{ from: 0, to: parts.bytes.length, fate: `${state}. ${describe(remains, 0)}` }];
  if (unread.from < unread.to) {
    const fate = "They follow the last node that could be read, and were left out";
    losses.push({ ...unread, fate });
  }
  return { document: { root: tree.root, dialect, props: remains.tail?.props }, losses };
}

/** Keeps every valid segment, and what is left of the others. */
export function salvageLog(stretches: readonly Stretch[], limits: Required<Limits>): Salvage {
  const tree = new PatchedTree();
  const losses: Loss[] = [];
  let props: FileProps | undefined;
  for (const { from, to, header, body, fault } of stretches) {
    const lose = (fate: string): unknown => losses.push({ from, to, fate });
    if (!body) {
      if (from < to) lose("They are no segment of this log, and were left out");
      else if (fault?.code !== "TRUNCATED") lose(`${fault?.message}. The nodes in them are lost`);
      else lose("The log has no closing segment. Any nodes that were to follow are lost");
      continue;
    }
    const remains = remainsOf(body, limits);
    if (header) tree.moveTo(header.path);
    tree.graft(remains, body.placeholders);
    if (tree.count > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes);
    props = header?.closes && remains.tail ? remains.tail.props : (remains.tail?.props ?? props);
    if (!fault && remains.scan.faults.length === 0) continue;
    const segment = header ? `The segment that starts with ${nameNode(header.path)}` : "A segment";
    const state = body.isCut ? "is cut short" : "is damaged";
    lose(`${segment} ${state}. ${describe(remains, body.placeholders)}`);
  }
  if (tree.placeholders > 0 && losses.length > 0) {
    losses.at(-1)!.fate +=
      `. Empty nodes take the place of ${counted(tree.placeholders, "lost ancestor")}`;
  }
  return { document: { root: tree.root, dialect: "tioga2", props, log: true }, losses };
}

function describe(
  { entries, lines, tail, scan, hasLostData }: Remains,
  placeholders: number,
): string {
  const nodes = counted(Math.max(entries.length - placeholders, 0), "node");
  return [
    scan.complete
      ? `Its ${nodes} could be read, but text, data, formats or looks may have changed`
      : `The tree, data, formats and looks are lost after ${nodes}, and text or comments may be missing`,
    ...(hasLostData ? ["The nodes' data was left out, since it may belong to other text"] : []),
    ...(lines.length > 0 ? [`Other text was kept as ${counted(lines.length, "plain line")}`] : []),
    ...(tail ? [] : ["Any file properties are lost"]),
  ].join(". ");
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function remainsOf(parts: Parts, limits: Required<Limits>): Remains {
  const scan = new NodeScan(parts.bytes, parts.container, limits);
  const entries: NodeEntry[] = [];
  const { ops } = scan.decoder;
  for (let node; (node = scan.next());) {
    // Writers give every node a text op, so this one is made of bytes that are no ops.
    if (ops.textLength === NO_TEXT && (parts.guessed || scan.faults.length > 0)) break;
    entries.push({ node, depth: ops.depth });
  }
  const lines: TiogaNode[] = [];
  for (const line of leftoverText(parts, scan)) {
    const count = entries.length + lines.push(line);
    if (count > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes);
  }
  // After bytes are lost or added, ops can be out of step with texts of one length and not show it.
  const isInStep = !parts.guessed || parts.isCut || (scan.complete && lines.length === 0);
  const inDoubt = isInStep ? [] : entries.filter(({ node }) => node.data);
  for (const { node } of inDoubt) delete node.data;
  const tail = findFileProps(parts, scan);
  return { entries, lines, tail, scan, hasLostData: inDoubt.length > 0 };
}

/** With no trailer to point to them, the properties are found behind the last op. */
function findFileProps({ bytes, container, guessed }: Parts, scan: NodeScan): Remains["tail"] {
  if (!guessed || container.dialect === "classic") return { props: container.props };
  if (!scan.complete) return undefined;
  const at = scan.unread.control.from + VERSION_LENGTH;
  return attempt(() => decodeFileProps(bytes.subarray(at), at));
}

/** The text that no valid node accounts for. */
function* leftoverText({ bytes, container }: Parts, scan: NodeScan): Generator<TiogaNode> {
  const { data, comments, control } = scan.unread;
  const isClassic = container.dialect === "classic";
  const linesOf = ({ from, to }: Range): Iterable<string> => {
    const part = bytes.subarray(from, to);
    return linesIn(isClassic ? decodeCutText(part) : decodeCutUtf8(part));
  };
  for (const text of linesOf(data)) yield { text };
  for (const text of linesOf(comments)) yield { text, comment: true };
  if (isClassic || scan.complete) return;
  for (const text of commentsAmongOps(bytes, control)) yield { text, comment: true };
}

export function* linesIn(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\0\r\n]+/g)) yield line;
}

/**
 * The text of a Tioga file whose dialect can't be told. It is UTF-8 if no fewer of the characters
 * beyond ASCII are valid than are not, and otherwise the Xerox code.
 */
export function decodeCutText(bytes: Uint8Array): string {
  const text = decodeCutUtf8(bytes);
  const invalid = text.length - text.replaceAll(REPLACEMENT, "").length;
  const beyondAscii = text.length - text.replace(/[\u0080-\uffff]/g, "").length;
  return beyondAscii > 0 && beyondAscii >= 2 * invalid ? text : decodeXerox(bytes);
}

/** Leaves out a last character that is not whole. */
function decodeCutUtf8(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes, { stream: true });
}

/** In tioga2: each comment op whose length leads over valid UTF-8, or to the end of a cut file. */
function* commentsAmongOps(bytes: Uint8Array, { from, to }: Range): Generator<string> {
  let allowance = MAX_PASSES * (to - from);
  for (let at = from; at < to && allowance > 0; at++) {
    if (bytes[at] !== COMMENT_TEXT) continue;
    const cursor = new ByteCursor("control part", { from: at + 1, to }, bytes);
    const length = attempt(() => cursor.varint()) ?? 0;
    const end = Math.min(cursor.offset + length, to);
    const part = bytes.subarray(cursor.offset, end);
    const text = end < to ? decodeUtf8(part) : decodeCutUtf8(part);
    allowance -= end - at;
    if (!text || (end === to && text.includes(REPLACEMENT))) continue;
    yield text;
    at = end - 1;
  }
}

/** A node of a patched tree. It knows its children by the indexes that they had before the damage. */
interface Branch {
  node: TiogaNode;
  children?: Map<number, Branch>;
  nextIndex: number;
}

/** A tree that is put together from remains, between which nodes may be missing. */
class PatchedTree {
  /** A placeholder until the real one is added. */
  readonly root: TiogaNode = { text: "" };
  count = 0;
  /** How many ancestors were lost, and have a placeholder in the tree. */
  placeholders = 0;
  private readonly open: Branch[] = [{ node: this.root, nextIndex: 0 }];

  /** The next node is at `path`. */
  moveTo(path: readonly number[]): void {
    const { open } = this;
    open.length = 1;
    for (const [level, index] of path.entries()) {
      const parent = open[level];
      parent.nextIndex = index;
      if (level === path.length - 1) return;
      const known = parent.children?.get(index);
      if (known) open.push(known);
      else this.addPlaceholder();
      parent.nextIndex = index + 1;
    }
  }

  /** Adds all but the `placeholders` at the start. Lines go at `lineDepth`, or beside the last node. */
  graft({ entries, lines }: Remains, placeholders: number, lineDepth?: number): void {
    for (const [index, { node, depth }] of entries.entries()) {
      const isPlaceholder = index < placeholders && depth === index && node.text === "";
      if (!isPlaceholder) this.add(node, Math.max(depth, Math.min(placeholders, 1)));
    }
    const depth = lineDepth ?? Math.max(entries.at(-1)?.depth ?? 0, placeholders, 1);
    const { node: parent } = this.open[Math.min(depth, this.open.length) - 1];
    for (const line of lines) (parent.children ??= []).push(line);
    this.count += lines.length;
  }

  private add(node: TiogaNode, depth: number): void {
    const { open } = this;
    this.count++;
    if (depth === 0) return void Object.assign(this.root, node);
    while (open.length < depth) this.addPlaceholder();
    const parent = open[depth - 1];
    (parent.node.children ??= []).push(node);
    open.length = depth;
    open.push({ node, nextIndex: 0 });
    (parent.children ??= new Map()).set(parent.nextIndex++, open[depth]);
  }

  private addPlaceholder(): void {
    this.placeholders++;
    this.add({ text: "" }, this.open.length);
  }
}
