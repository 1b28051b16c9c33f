// What writers and exporters ask of a node. Callers in plain JavaScript can pass anything.

import { quote, TiogaError } from "./error.js";
import { DEFAULT_LIMITS } from "./limits.js";
import type { CharPropsRun, Property, TiogaDocument, TiogaNode } from "./node.js";
import { nameNode, parsePath } from "./path.js";
import { isBytes } from "./type-tests.js";
import { unitCount } from "./v8-tuning.js";
import { walkUnchecked, type NodeEntry } from "./walk.js";

/** Why a node can't be written. Whoever walks the tree adds which node it is. */
export class NodeFault extends Error {
  at(path: readonly number[]): TiogaError {
    return new TiogaError("INVALID_DOCUMENT", `Can't write ${nameNode(path)}: ${this.message}`, {
      path: path.join("/"),
    });
  }
}

export function checkHasRoot(document: TiogaDocument): void {
  if (typeof document === "object" && document?.root !== undefined) return;
  const message = `The document is ${quote(document)} with no root; it must be { root: node }`;
  throw new TiogaError("INVALID_DOCUMENT", message);
}

/** A document's nodes in order, each one checked. */
export function* checkedNodes(document: TiogaDocument): Generator<NodeEntry, void, undefined> {
  checkHasRoot(document);
  for (const { node, depth, path } of walkUnchecked(document.root)) {
    try {
      yield { node: checkedCopy(node, depth), depth };
    } catch (error) {
      throw error instanceof NodeFault ? error.at(parsePath(path)) : error;
    }
  }
}

export function wrongType(field: string, value: unknown, allowed: string): NodeFault {
  return new NodeFault(`${field} is ${quote(value)}, and must be ${allowed}`);
}

/** A node with every field, for `checkedCopy` to fill. */
export function blankNode(): TiogaNode {
  return {
    text: "",
    format: undefined,
    comment: undefined,
    runs: undefined,
    props: undefined,
    charProps: undefined,
    children: undefined,
  };
}

/** Nodes come in many shapes, which makes each read of a field slow. The copy has just one. */
export function checkedCopy(
  node: TiogaNode,
  depth: number,
  copy: TiogaNode = blankNode(),
): TiogaNode {
  if (depth > DEFAULT_LIMITS.maxDepth) {
    throw new NodeFault(`it is over ${DEFAULT_LIMITS.maxDepth} levels deep, or inside itself`);
  }
  if (typeof node !== "object" || node === null) throw wrongType("it", node, "an object");
  const { text, format, comment, runs, props, charProps, children } = node;
  if (typeof text !== "string") throw wrongType("text", text, "a string");
  if (comment !== undefined && typeof comment !== "boolean") {
    throw wrongType("comment", comment, "true or false");
  }
  if (children !== undefined) checkList("children", children);
  if (runs !== undefined) checkStretches("runs", runs, unitCount(text));
  if (props !== undefined) checkProps(props);
  if (charProps !== undefined) checkCharProps(charProps, text.length);
  copy.text = text;
  copy.format = format;
  copy.comment = comment;
  copy.runs = runs;
  copy.props = props;
  copy.charProps = charProps;
  copy.children = children;
  return copy;
}

export function checkWellFormed(field: string, text: string): void {
  if (text.isWellFormed()) return;
  throw new NodeFault(`${field} has a lone surrogate at index ${text.search(/\p{Cs}/u)}`);
}

function checkList(field: string, list: unknown): void {
  if (!Array.isArray(list)) throw wrongType(field, list, "an array");
}

function checkStretches(field: string, stretches: { length: number }[], textLength: number): void {
  checkList(field, stretches);
  let total = 0;
  for (let i = 0; i < stretches.length; i++) {
    const length = stretches[i]?.length;
    if (!Number.isInteger(length) || length < 0) {
      throw wrongType(`${field}[${i}].length`, length, "a whole number from 0 up");
    }
    total += length;
  }
  if (total !== textLength && stretches.length > 0) {
    throw new NodeFault(`its ${field} add up to ${total}, but its text's length is ${textLength}`);
  }
}

function checkCharProps(charProps: CharPropsRun[], textLength: number): void {
  checkStretches("charProps", charProps, textLength);
  for (const { props } of charProps) checkProps(props);
}

function checkProps(props: Property[]): void {
  checkList("props", props);
  for (const property of props) {
    const name: unknown = property?.name;
    if (typeof name !== "string") throw wrongType("a property's name", name, "a string");
    checkWellFormed("a property's name", name);
    const { value } = property;
    if (typeof value === "string" ? value.isWellFormed() : isBytes(value)) continue;
    if (typeof value === "string") checkWellFormed(`the property ${quote(name)}`, value);
    throw wrongType(`the property ${quote(name)}`, value, "a string or a Uint8Array");
  }
}
