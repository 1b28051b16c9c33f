// The differences between two documents, in a form for people to read.

import { isBytes, kindOf } from "../document/arguments.js";
import { sameField, sameNode, sameValue } from "../document/edit/equality.js";
import { replaced } from "../document/edit/replace.js";
import { piecesOf, readStyles } from "../document/edit/styles.js";
import { quote } from "../document/error.js";
import type { Property, TiogaDocument, TiogaNode } from "../document/node.js";
import { childrenInEither, type Item } from "./items.js";
import { match } from "./matching.js";
import { changedPhrases, retyping } from "./texts.js";

/** A node that differs between two documents. */
export interface Difference {
  /** A node that was moved may be changed too. Each node of an added or removed section is listed. */
  kind: "added" | "removed" | "moved" | "changed";
  /** In the new document or, for a removed node, in the old. File properties go with the root. */
  path: number[];
  /** A moved node's path in the old document. */
  from?: number[];
  /** The node's whole text, with the words that went and those that came. */
  words: {
    /** Which documents have these words. */
    kind: "same" | "added" | "removed";
    /** As they are in the node, with no escapes. */
    text: string;
  }[];
  /** Every other change, such as `looks of "clock": none to "b"`. Later releases may reword them. */
  notes: string[];
}

/**
 * What differs between two documents, node by node in document order, for showing to a person.
 * The dialect does not count. To get changes that a program can apply, use {@link diffDocuments}.
 */
export function describeDifferences(before: TiogaDocument, after: TiogaDocument): Difference[] {
  const differences: Difference[] = [];
  const stack = [match(before, after)];
  for (let item; (item = stack.pop());) {
    // A node that moved is listed at its new place.
    if (item.isOld && item.partner) continue;
    const fileNotes = item.parent ? [] : recordNotes("file property", before.props, after.props);
    const isUnchanged = item.stays && (item.isSame || sameNode(item.partner!.node, item.node));
    if (!isUnchanged || fileNotes.length > 0) differences.push(describe(item, fileNotes));
    if (!item.isSame) for (const child of childrenInEither(item).toReversed()) stack.push(child);
  }
  return differences;
}

function describe(
  { node, path, partner: old, isOld, stays }: Item,
  fileNotes: string[],
): Difference {
  if (!old) {
    const kind = isOld ? "removed" : "added";
    return { kind, path, words: node.text ? [{ kind, text: node.text }] : [], notes: [] };
  }
  const hunks = changedPhrases(old.node.text, node.text);
  const words: Difference["words"] = [];
  let at = 0;
  for (const { from, to, newFrom, newTo } of hunks) {
    words.push(
      { kind: "same", text: node.text.slice(at, newFrom) },
      { kind: "removed", text: old.node.text.slice(from, to) },
      { kind: "added", text: node.text.slice(newFrom, (at = newTo)) },
    );
  }
  words.push({ kind: "same", text: node.text.slice(at) });
  return {
    ...(stays ? { kind: "changed", path } : { kind: "moved", path, from: old.path }),
    words: words.filter(({ text }) => text !== ""),
    notes: [...nodeNotes(old.node, node), ...fileNotes],
  };
}

function nodeNotes(old: TiogaNode, node: TiogaNode): string[] {
  const notes = [
    ...styleNotes(old, node),
    ...note("format", old.format || undefined, node.format || undefined),
    ...note("comment", !!old.comment, !!node.comment),
    ...recordNotes("property", byName(old.props), byName(node.props)),
    ...recordNotes("data", old.data, node.data),
  ];
  const isUnexplained = notes.length === 0 && old.text === node.text && !sameNode(old, node);
  return isUnexplained ? ["the same styles are stored in another way"] : notes;
}

/** New words are compared with the first character that they replace, or else the one before. */
function styleNotes(old: TiogaNode, node: TiogaNode): string[] {
  const before = replaced(readStyles(old), retyping(old.text, node.text)).styles;
  const after = readStyles(node).styles;
  const words = (from: number, to: number): string => quote(node.text.slice(from, to));
  const looksNotes = piecesOf([before.looks, after.looks]).flatMap(
    ({ from, to, values: [was, is] }) =>
      note(`looks of ${words(from, to)}`, was || undefined, is || undefined),
  );
  const propsNotes = piecesOf([before.props, after.props]).flatMap(({ from, to, values }) =>
    recordNotes(`on ${words(from, to)}, property`, ...values.map(byName)),
  );
  return [...looksNotes, ...propsNotes];
}

/** A name that occurs more than once has a list of values. */
function byName(props: readonly Property[] = []): Record<string, unknown> {
  const values = Object.create(null) as Record<string, unknown>;
  for (const { name, value } of props) {
    values[name] = name in values ? [values[name], value].flat() : value;
  }
  return values;
}

function recordNotes(subject: string, before: object = {}, after: object = {}): string[] {
  const [was, is] = [before, after].map((record) => new Map(Object.entries(record)));
  const keys = [...new Set([...was.keys(), ...is.keys()])];
  const notes = keys.flatMap((key) => note(`${subject} ${quote(key)}`, was.get(key), is.get(key)));
  return notes.length > 0 || sameField(before, after) ? notes : [`${subject} order changed`];
}

function note(subject: string, before: unknown, after: unknown): string[] {
  if (sameValue(before, after)) return [];
  const [was, is] = [show(before), show(after)];
  return [was === is ? `${subject}: changed` : `${subject}: ${was} to ${is}`];
}

function show(value: unknown): string {
  if (value === undefined) return "none";
  if (isBytes(value)) return `${value.length} bytes`;
  return kindOf(value) === "Date" ? (value as Date).toJSON() : quote(value);
}
