// Comparing and copying nodes exactly. Whatever changes a file's bytes counts as a difference: a
// redundant run, the order of properties, the order of the keys in `data`.

import { isBytes, kindOf } from "../arguments.js";
import type { TiogaNode } from "../node.js";
import { TreeBuilder, walk } from "../tree.js";
import { isExtension, isPlainObject } from "../values.js";

/** What a node has besides its text and its children. */
export const FIELDS = ["format", "comment", "runs", "props", "charProps", "data"] as const;

/** Whether two nodes are equal, apart from their children. */
export function sameNode(a: TiogaNode, b: TiogaNode): boolean {
  return (
    a.text === b.text &&
    sameField(a.format, b.format) &&
    sameField(a.comment, b.comment) &&
    sameRuns(a.runs, b.runs) &&
    sameField(a.props, b.props) &&
    sameField(a.charProps, b.charProps) &&
    sameField(a.data, b.data)
  );
}

/**
 * Whether two nodes are equal, with all that is under them. `knownToDiffer` collects the ancestors
 * of each difference, so that asking again a level down costs nothing.
 */
export function sameTree(
  a: TiogaNode,
  b: TiogaNode,
  knownToDiffer?: Map<TiogaNode, TiogaNode>,
): boolean {
  if (!sameNode(a, b)) return false;
  if (!a.children?.length) return !b.children?.length;
  const open = [{ a, b, next: 0 }];
  search: while (open.length > 0) {
    const top = open[open.length - 1];
    const olds = top.a.children ?? [];
    const nodes = top.b.children ?? [];
    if (olds.length !== nodes.length || knownToDiffer?.get(top.a) === top.b) break;
    while (top.next < olds.length && olds !== nodes) {
      const old = olds[top.next];
      const node = nodes[top.next++];
      if (!node || !sameNode(old, node)) break search;
      if (!old.children && !node.children) continue;
      open.push({ a: old, b: node, next: 0 });
      continue search;
    }
    open.pop();
  }
  for (const { a, b } of open) knownToDiffer?.set(a, b);
  return open.length === 0;
}

/** Most nodes have runs, and this is several times as fast as `sameValue`. */
function sameRuns(a: TiogaNode["runs"], b: TiogaNode["runs"]): boolean {
  if (!a || !b || a.length !== b.length) return !a?.length && !b?.length;
  for (let at = 0; at < a.length; at++) {
    if (a[at].length !== b[at].length || a[at].looks !== b[at].looks) return false;
  }
  return true;
}

/** A field that is empty or false is the same as none. */
export function sameField(a: unknown, b: unknown): boolean {
  return a === b || sameValue(a, b) || (isEmpty(a) && isEmpty(b));
}

export function isEmpty(field: unknown): boolean {
  if (Array.isArray(field)) return field.length === 0;
  return !field || (isRecord(field) && keysOf(field).length === 0);
}

export function sameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Array.isArray(a) || isBytes(a)) {
    const [list, other] = [a, b] as unknown[][];
    if (Array.isArray(a) ? !Array.isArray(b) : !isBytes(b)) return false;
    return list.length === other.length && list.every((item, at) => sameValue(item, other[at]));
  }
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (kind === "Date") return Number(a) === Number(b);
  if (kind === "ArrayBuffer") {
    return sameValue(new Uint8Array(a as ArrayBuffer), new Uint8Array(b as ArrayBuffer));
  }
  const [keys, otherKeys] = [keysOf(a), keysOf(b)];
  return (
    keys.length === otherKeys.length &&
    keys.every((key, at) => key === otherKeys[at] && sameValue(a[key], b[key]))
  );
}

/** A file leaves out the keys whose value is `undefined`. */
function keysOf(record: object): never[] {
  return (Object.keys(record) as never[]).filter((key) => record[key] !== undefined);
}

/** A copy of a node without its children, in the form that readers give. */
export function copyNode(node: TiogaNode): TiogaNode {
  const copy: Partial<Record<keyof TiogaNode, unknown>> = { text: node.text };
  for (const field of FIELDS) if (!isEmpty(node[field])) copy[field] = copyValue(node[field]);
  return copy as TiogaNode;
}

export function copyTree(top: TiogaNode, copy = copyNode): TiogaNode {
  const tree = new TreeBuilder();
  for (const { node, depth } of walk(top)) tree.add(copy(node), depth);
  return tree.finish();
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && isPlainObject(value) && !isExtension(value);
}

/** Copies arrays and records. Bytes and dates are shared. */
export function copyValue<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyValue) as Value;
  if (!isRecord(value)) return value;
  const copy: Value = { ...value };
  for (const key in copy) copy[key] = copyValue(copy[key]);
  return copy;
}
