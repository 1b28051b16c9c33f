// What a valid node is: one that a file can hold, and that reads back the same. Callers in plain
// JavaScript can pass anything.
//
// `checkNode` has all the rules. The writer asks for each of them apart, since it knows when one
// can't fail: a name that is in its tables has been checked, and ASCII has no surrogates. Sizes in
// bytes depend on the dialect, and only the writer checks them.

import { isBytes } from "./arguments.js";
import { quote, TiogaError } from "./error.js";
import { DEFAULT_LIMITS } from "./limits.js";
import {
  getProp,
  type CharPropsRun,
  type Dialect,
  type Property,
  type Run,
  type TiogaDocument,
  type TiogaNode,
} from "./node.js";
import { nameNode, parsePath } from "./path.js";
import { walkUnchecked, type NodeEntry } from "./tree.js";
import { storableRecord, storableValue, ValueFault } from "./values.js";
import { unitAt, unitCount } from "./v8-tuning.js";

/** The properties that a file derives from a node's `text` and `charProps`. */
export const CHAR_SETS = "CharSets";
export const CHAR_PROPS = "CharProps";

/** An op states a length in at most four bytes of seven bits. */
const MAX_VALUE_BYTES = DEFAULT_LIMITS.maxValueBytes;
/** Old readers take a name's length as one byte. */
const MAX_CLASSIC_NAME_BYTES = 127;

/** A run, or anything else that covers part of a text. */
export interface Stretch {
  length: number;
}

/** Why a node is not valid. Whoever walks the tree adds which node it is. */
export class NodeFault extends Error {
  at(path: readonly number[]): TiogaError {
    return new TiogaError("INVALID_DOCUMENT", `Can't write ${nameNode(path)}: ${this.message}`, {
      path: path.join("/"),
      cause: this instanceof UnknownField ? this : undefined,
    });
  }
}

/** A field that no file has a place for. It is the `cause` of the error that refuses it. */
export class UnknownField extends NodeFault {
  constructor(owner: string, field: string, place = "the node's data") {
    super(
      `${owner} has the unknown field ${quote(field)}, which would be lost. Put it in ${place}`,
    );
  }
}

/** Throws a `NodeFault` unless the node, apart from its children, is valid. Returns a copy. */
export function checkNode(given: TiogaNode, depth = 0): TiogaNode {
  const node = checkedCopy(given, depth);
  if (node.runs !== undefined) checkStretches("runs", node.runs, node.text, "looks");
  if (node.data !== undefined) node.data = checkData(node.data);
  const { format = "", props = [], runs = [], charProps = [] } = node;
  checkString("format", format);
  checkString("text", node.text);
  checkRunEnds(node.text, runs);
  checkRunEnds(node.text, charProps);
  checkDerivedProps(props);
  for (const { looks } of runs) checkLooks(looks);
  return node;
}

/** Throws `INVALID_DOCUMENT`, with a path, unless every node is valid. */
export function checkTree(root: TiogaNode): void {
  const nodes = validNodes({ root });
  while (!nodes.next().done);
}

/** A document's nodes in order, up to the first that is not valid. */
export function validNodes(document: TiogaDocument): Generator<NodeEntry, void, undefined> {
  checkDocumentFields(document);
  return nodesPassing(checkNode, document);
}

/** The same for display, which can show a lone surrogate, and passes over unknown fields. */
export function showableNodes(document: TiogaDocument): Generator<NodeEntry, void, undefined> {
  return nodesPassing(checkShowable, document);
}

function* nodesPassing(
  check: (node: TiogaNode, depth: number) => TiogaNode,
  document: TiogaDocument,
): Generator<NodeEntry, void, undefined> {
  checkHasRoot(document);
  for (const { node, depth, path } of walkUnchecked(document.root)) {
    try {
      yield { node: check(node, depth), depth };
    } catch (error) {
      throw error instanceof NodeFault ? error.at(parsePath(path)) : error;
    }
  }
}

export function checkShowable(given: TiogaNode, depth: number): TiogaNode {
  const node = checkedCopy(given, depth, false);
  if (node.runs !== undefined) checkStretches("runs", node.runs, node.text, false);
  node.format ||= undefined;
  if (node.format && typeof node.format !== "string") checkString("format", node.format);
  if (node.runs?.some(({ looks }) => typeof looks !== "string")) node.runs = node.runs.map(spelled);
  return node;
}

function spelled({ length, looks }: Run): Run {
  return { length, looks: [looks].flat().join("") };
}

export function checkHasRoot(document: TiogaDocument): void {
  if (typeof document === "object" && document?.root !== undefined) return;
  const message = `The document is ${quote(document)} with no root; it must be { root: node }`;
  throw new TiogaError("INVALID_DOCUMENT", message);
}

export function checkDocumentFields(document: TiogaDocument): void {
  checkHasRoot(document);
  for (const field in document) {
    if (field === "root" || field === "dialect" || field === "props" || field === "log") continue;
    if (!isSet(document, field)) continue;
    const cause = new UnknownField("The document", field, "the document's props");
    throw new TiogaError("INVALID_DOCUMENT", cause.message, { cause });
  }
}

/**
 * Checks types and lengths, but not each run, and if `isStrict`, that no field is unknown. Nodes come
 * in many shapes, which makes each read of a field slow, and the copy has just one.
 */
export function checkedCopy(given: TiogaNode, depth: number, isStrict = true): TiogaNode {
  if (depth > DEFAULT_LIMITS.maxDepth) {
    throw new NodeFault(`it is over ${DEFAULT_LIMITS.maxDepth} levels deep, or inside itself`);
  }
  const node = given?.constructor === Object ? given : withOwnFields(given);
  let text!: string, format, comment, runs, props, charProps, data, children;
  // Going through the fields that a node has is quicker than asking it for each that it may have.
  for (const field in node) {
    const value = node[field as keyof TiogaNode] as never;
    if (field === "text") text = value;
    else if (field === "format") format = value;
    else if (field === "runs") runs = value;
    else if (field === "children") children = value;
    else if (field === "comment") comment = value;
    else if (field === "props") props = value;
    else if (field === "charProps") charProps = value;
    else if (field === "data") data = value;
    else if (isStrict) checkUnset("it", node, field);
  }
  if (typeof text !== "string") throw wrongType("text", text, "a string");
  if (comment !== undefined && typeof comment !== "boolean") {
    throw wrongType("comment", comment, "true or false");
  }
  if (runs !== undefined) checkList("runs", runs);
  if (children !== undefined) checkList("children", children);
  if (props !== undefined) checkProps(props, isStrict);
  if (charProps !== undefined) checkCharProps(charProps, text, isStrict);
  return { text, format, comment, runs, props, charProps, data, children };
}

function checkCharProps(charProps: CharPropsRun[], text: string, isStrict: boolean): void {
  checkList("charProps", charProps);
  checkStretches("charProps", charProps, text, isStrict && "props");
  for (const { props } of charProps) checkProps(props, isStrict);
}

/** An instance of a class may have getters, which `for…in` does not see. */
function withOwnFields(node: TiogaNode): TiogaNode {
  if (typeof node !== "object" || node === null) throw wrongType("it", node, "an object");
  const { text, format, comment, runs, props, charProps, data, children } = node;
  return { ...node, text, format, comment, runs, props, charProps, data, children };
}

export function checkString(field: string, text: unknown): void {
  if (typeof text !== "string") throw wrongType(field, text, "a string");
  if (text.isWellFormed()) return;
  throw new NodeFault(`${field} has a lone surrogate at index ${text.search(/\p{Cs}/u)}`);
}

/** The 32 looks are the characters from `a` on. */
export function checkLooks(looks: unknown, field = "a run's looks"): void {
  if (typeof looks === "string" && /^[a-\x80]*$/.test(looks)) return;
  throw wrongType(field, looks, "letters from a to z");
}

function checkRunEnds(text: string, stretches: readonly Stretch[]): void {
  for (let i = 0, end = 0; i < stretches.length - 1; i++) {
    checkRunEnd(text, (end += stretches[i].length));
  }
}

export function checkRunEnd(text: string, index: number): void {
  if (index >= unitCount(text) || unitAt(text, index) >> 10 !== 0xdc00 >> 10) return;
  throw new NodeFault("a run ends between the two halves of a surrogate pair");
}

/** Returns whether any property marks the place of a derived one. */
export function checkDerivedProps(props: readonly Property[]): boolean {
  let hasPlaces = false;
  for (let at = 0; at < props.length; at++) {
    const { name, value } = props[at];
    if (name !== CHAR_SETS && name !== CHAR_PROPS) continue;
    hasPlaces = true;
    if (value.length === 0 && getProp({ props: props.slice(0, at) }, name) === undefined) continue;
    throw new NodeFault(`${name} is derived from the node; props may hold only one, empty`);
  }
  return hasPlaces;
}

export function checkProperty(property: Property): void {
  checkString("a property's name", property?.name);
  const { name, value } = property;
  if (typeof value === "string" ? value.isWellFormed() : isBytes(value)) return;
  if (typeof value === "string") checkString(`the property ${quote(name)}`, value);
  throw wrongType(`the property ${quote(name)}`, value, "a string or a Uint8Array");
}

/** A copy of a node's data, as it will read back. Throws a `NodeFault` if anything would be lost. */
export function checkData(data: unknown): Record<string, unknown> {
  const stored = asNodeFault(() => storableRecord(data, "data"));
  for (const key in stored) checkKey(key);
  return stored;
}

/** The same for one value in it. */
export function checkDataValue(key: string, value: unknown): unknown {
  return asNodeFault(() => storableValue(value, ["data"], key));
}

export function checkKey(key: string): void {
  if (key === "__proto__") throw new NodeFault(`data can't have the key "__proto__"`);
  checkString("a key of data", key);
}

function asNodeFault<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof ValueFault ? new NodeFault(error.message) : error;
  }
}

export function checkSize(field: string, bytes: number): number {
  if (bytes <= MAX_VALUE_BYTES) return bytes;
  throw new NodeFault(`${field} takes ${bytes} bytes, and the most is ${MAX_VALUE_BYTES}`);
}

/** For the name of a format or a property, which takes `bytes` in the file. */
export function checkNameSize(name: string, bytes: number, dialect: Dialect): void {
  checkSize("a name", bytes);
  if (dialect !== "classic" || bytes <= MAX_CLASSIC_NAME_BYTES) return;
  const allowed = `classic allows ${MAX_CLASSIC_NAME_BYTES}`;
  throw new NodeFault(`the name ${quote(name)} takes ${bytes} bytes, and ${allowed}`);
}

function checkProps(props: Property[], isStrict: boolean): void {
  checkList("props", props);
  for (let i = 0; i < props.length; i++) {
    checkProperty(props[i]);
    if (isStrict) checkPair("a property", props[i], "name", "value");
  }
}

function checkStretches(
  field: string,
  stretches: readonly Stretch[],
  text: string,
  otherField: string | false,
): void {
  let total = 0;
  for (let i = 0; i < stretches.length; i++) total += lengthOf(stretches[i], field, i, otherField);
  if (stretches.length > 0) checkTotal(field, total, text);
}

/** Checks `field[index]`. `other` is the one field that it may have beside `length`, or false for any. */
export function lengthOf(
  run: Stretch,
  field: string,
  index: number,
  other: string | false,
): number {
  const length = run?.length;
  if (!Number.isInteger(length) || length < 0) {
    throw wrongType(`${field}[${index}].length`, length, "a whole number from 0 up");
  }
  if (other !== false) checkPair("a run", run, "length", other);
  return length;
}

export function checkTotal(field: string, total: number, text: string): void {
  if (total === unitCount(text)) return;
  const found = `its ${field} add up to ${total}, but its text's length is ${text.length}`;
  throw new NodeFault(`${found}. Use replaceText to change a text and its ${field} together`);
}

/** Refuses any field but the two that a run or a property has. */
function checkPair(owner: string, pair: object, first: string, second: string): void {
  for (const field in pair) {
    if (field !== first && field !== second) checkUnset(owner, pair, field);
  }
}

function checkUnset(name: string, owner: object, field: string): void {
  if (isSet(owner, field)) throw new UnknownField(name, field);
}

/** A field that is undefined holds nothing to lose. */
function isSet(owner: object, field: string): boolean {
  return Object.hasOwn(owner, field) && Reflect.get(owner, field) !== undefined;
}

function checkList(field: string, list: unknown): void {
  if (!Array.isArray(list)) throw wrongType(field, list, "an array");
}

function wrongType(field: string, value: unknown, allowed: string): NodeFault {
  return new NodeFault(`${field} is ${quote(value)}, and must be ${allowed}`);
}
