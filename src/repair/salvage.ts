// Making a document of what is left of one damaged file or log, and saying what that cost.

import { unlessRefused } from "../document/error.js";
import { limitExceeded, type Limits } from "../document/limits.js";
import type { Range, TiogaDocument, TiogaNode } from "../document/node.js";
import { advancePath, nameNode } from "../document/path.js";
import { ByteCursor } from "../format/bytes/byte-cursor.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import { COMMENT_TEXT } from "../format/ops.js";
import { VERSION_LENGTH } from "../format/trailer.js";
import { pathBefore } from "../log/reading/log-reader.js";
import { NO_TEXT } from "../reader/op-decoder.js";
import type { Stretch } from "./damaged-log.js";
import type { Parts } from "./guess-container.js";
import { NodeScan } from "./node-scan.js";

/** Some bytes, and a sentence on what became of them. It is empty where bytes are missing. */
interface Loss extends Range {
  fate: string;
}

interface Salvage {
  document: TiogaDocument;
  losses: Loss[];
}

/** Bounds the search for comments among ops that are full of would-be ones, in passes over them. */
const MAX_PASSES = 8;

export function salvageFile(parts: Parts, limits: Required<Limits>): Salvage {
  const tree = new PatchedTree(limits);
  const { scan, tail, report } = tree.graft(parts, 0, 1);
  const losses = [{ from: 0, to: parts.bytes.length, fate: `A Tioga file ${report}` }];
  const fate = "They follow the last node that could be read, and were left out";
  const { from, to } = scan.unread.control;
  if (from < to) losses.push({ from, to, fate });
  const { dialect } = parts.container;
  return { document: { root: tree.root, dialect, props: tail?.props }, losses };
}

/** Keeps every valid segment, and what is left of the others. */
export function salvageLog(stretches: readonly Stretch[], limits: Required<Limits>): Salvage {
  const tree = new PatchedTree(limits);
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
    if (header) tree.moveTo(header.path);
    const { scan, tail, report } = tree.graft(body, body.placeholders);
    props = header?.closes && tail ? tail.props : (tail?.props ?? props);
    const segment = header ? `The segment that starts with ${nameNode(header.path)}` : "A segment";
    if (fault || scan.faults.length > 0) lose(`${segment} ${report}`);
  }
  if (tree.lostAncestors > 0 && losses.length > 0) {
    const ancestors = counted(tree.lostAncestors, "lost ancestor");
    losses.at(-1)!.fate += `. Empty nodes take the place of ${ancestors}`;
  }
  return { document: { root: tree.root, dialect: "tioga2", props, log: true }, losses };
}

/** A tree that is put together from what is left of files, between which nodes may be missing. */
class PatchedTree {
  /** A placeholder until the real one is added. */
  readonly root: TiogaNode = { text: "" };
  lostAncestors = 0;
  /** The latest node and its ancestors, and the path that it had before the damage. */
  private readonly open = [this.root];
  private path: number[] = [];
  private count = 0;

  constructor(private readonly limits: Required<Limits>) {}

  /** The next node is at `path`. Those of its ancestors that are not open have been lost. */
  moveTo(path: readonly number[]): void {
    const level = path.findIndex((step, level) => step !== this.path[level]);
    this.open.splice(level < 0 ? Math.max(path.length, 1) : level + 1);
    this.path = pathBefore(path);
    this.openAncestors(path.length);
  }

  /**
   * Adds a file's nodes, less the `placeholders` at its start, up to the fault that ends the scan.
   * The rest of its text goes a line to a node, at `lineDepth` or else beside the last node.
   */
  graft(parts: Parts, placeholders: number, lineDepth?: number): Remains {
    const scan = new NodeScan(parts.bytes, parts.container, this.limits);
    const { ops } = scan.decoder;
    const nodes: TiogaNode[] = [];
    let depth = 0;
    for (let node, index = 0; (node = scan.next()); index++) {
      // Writers give every node a text op, so this one is made of bytes that are no ops.
      if (ops.textLength === NO_TEXT && (parts.guessed || scan.faults.length > 0)) break;
      depth = Math.max(ops.depth, Math.min(placeholders, 1));
      if (index < placeholders && ops.depth === index && node.text === "") continue;
      nodes.push(this.add(node, depth));
    }
    lineDepth ??= Math.min(Math.max(depth, placeholders, 1), this.open.length);
    let lines = 0;
    for (const line of leftoverText(parts, scan)) {
      this.adopt(line, lineDepth);
      lines++;
    }
    // After bytes are lost or added, ops can be out of step with texts of one length and not show it.
    const isInStep = !parts.guessed || (scan.complete ? lines === 0 : parts.isCut);
    const inDoubt = isInStep && !parts.isSpliced ? [] : nodes.filter(({ data }) => data);
    for (const node of inDoubt) delete node.data;

    const tail = findFileProps(parts, scan);
    const sentences = [
      parts.isCut ? "is cut short" : "is damaged",
      scan.complete
        ? `Its ${counted(nodes.length, "node")} could be read, but text, data, formats or looks may have changed`
        : `The tree, data, formats and looks are lost after ${counted(nodes.length, "node")}, and text or comments may be missing`,
      inDoubt.length > 0 && "The nodes' data was left out, since it may belong to other text",
      lines > 0 && `Other text was kept as ${counted(lines, "plain line")}`,
      !tail && "Any file properties are lost",
    ];
    return { scan, tail, report: sentences.filter(Boolean).join(". ") };
  }

  /** Returns the node as it is in the tree. */
  private add(node: TiogaNode, depth: number): TiogaNode {
    if (depth === 0) return Object.assign(this.root, node);
    this.openAncestors(depth);
    this.adopt(node, depth);
    this.open.splice(depth, Infinity, node);
    advancePath(this.path, depth);
    return node;
  }

  /** An empty node takes the place of each that is lost. */
  private openAncestors(depth: number): void {
    for (const { open } = this; open.length < depth; this.lostAncestors++) {
      open.push(this.adopt({ text: "" }, open.length));
    }
  }

  private adopt(node: TiogaNode, depth: number): TiogaNode {
    const { maxNodes } = this.limits;
    if (++this.count >= maxNodes) throw limitExceeded("maxNodes", maxNodes);
    (this.open[depth - 1].children ??= []).push(node);
    return node;
  }
}

/** What came of one file, or of one segment's body. */
interface Remains {
  scan: NodeScan;
  /** Undefined when the place of the file properties can't be found. */
  tail: { props?: FileProps } | undefined;
  /** Says what was kept and lost, after the name of the file or segment. */
  report: string;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** With no trailer to point to them, the properties are found behind the last op. */
function findFileProps({ bytes, container, guessed }: Parts, scan: NodeScan): Remains["tail"] {
  if (!guessed || container.dialect === "classic") return { props: container.props };
  if (!scan.complete) return undefined;
  const at = scan.unread.control.from + VERSION_LENGTH;
  return unlessRefused(() => decodeFileProps(bytes.subarray(at), at));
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
    const length = unlessRefused(() => cursor.varint()) ?? 0;
    const end = Math.min(cursor.offset + length, to);
    const part = bytes.subarray(cursor.offset, end);
    const text = end < to ? decodeUtf8(part) : decodeCutUtf8(part);
    allowance -= end - at;
    if (!text || (end === to && text.includes(REPLACEMENT))) continue;
    yield text;
    at = end - 1;
  }
}
