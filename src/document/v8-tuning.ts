// Code that is shaped for V8, with the reasons. It means the same in any engine.
//
// V8 watches each literal. Once most of what one makes has lasted, it puts all that it makes later
// straight into the old generation. That spares a very large tree from being copied there, but makes
// reading a small one take four times as long. So the `lasting` functions, which are for very large
// trees alone, use literals, and the others use what V8 does not watch: `{}`, and plain calls.
//
// A field that starts as `undefined` has its type checked at each use. So the classes that run for
// every node `declare` the fields that their constructors set.

import type { CharPropsRun, Property, Run, TiogaNode } from "./node.js";
import type { NodeEntry } from "./tree.js";

/** The tree of a file this large outgrows the collector's young generation. */
export const LASTING_BYTES = 4 * 1024 * 1024;

/** `{}` also has room in it for the fields that a node gets next. */
export function newNode(text: string): TiogaNode {
  const node = {} as TiogaNode;
  node.text = text;
  return node;
}

/** What this makes is a plain object, but without the two spare fields of `{}`. */
const PlainRun = function (this: Run, length: number, looks: string): void {
  this.length = length;
  this.looks = looks;
} as unknown as new (length: number, looks: string) => Run;
PlainRun.prototype = Object.prototype;

export function newRun(length: number, looks: string): Run {
  return new PlainRun(length, looks);
}

export function newEntry(node: TiogaNode, depth: number): NodeEntry {
  const entry = {} as NodeEntry;
  entry.node = node;
  entry.depth = depth;
  return entry;
}

export function newProperty(name: string, value: Property["value"]): Property {
  const property = {} as Property;
  property.name = name;
  property.value = value;
  return property;
}

export function newCharPropsRun(length: number, props: Property[]): CharPropsRun {
  const run = {} as CharPropsRun;
  run.length = length;
  run.props = props;
  return run;
}

/** For the caller to fill. */
export function newList<Item>(length: number): Item[] {
  return Array<Item>(length);
}

export function listOf<Item>(first: Item): Item[] {
  const list = newList<Item>(1);
  list[0] = first;
  return list;
}

export function lastingRun(length: number, looks: string): Run {
  return { length, looks };
}

/** For the caller to fill. Only a literal is watched, and nine lists of runs in ten are this short. */
// prettier-ignore
export function lastingList<Item>(length: number): Item[] {
  // With constant items, all that a literal makes would share them until the first change.
  const _ = undefined as Item;
  switch (length) {
    case 1: return [_];
    case 2: return [_, _];
    case 3: return [_, _, _];
    case 4: return [_, _, _, _];
    case 5: return [_, _, _, _, _];
    case 6: return [_, _, _, _, _, _];
    case 7: return [_, _, _, _, _, _, _];
    case 8: return [_, _, _, _, _, _, _, _];
    default: return newList(length);
  }
}

/** A literal has no room for more fields, so a parent comes with `children` for the caller to set. */
export function lastingNode(
  text: string,
  format: string,
  runs: Run[] | undefined,
  isParent: boolean,
): TiogaNode {
  const children = undefined;
  if (format.length === 0) {
    if (runs === undefined) return isParent ? { text, children } : { text };
    return isParent ? { text, runs, children } : { text, runs };
  }
  if (runs === undefined) return isParent ? { text, format, children } : { text, format };
  return isParent ? { text, format, runs, children } : { text, format, runs };
}

export function lastingDataNode(text: string, data: Record<string, unknown>): TiogaNode {
  return { text, data };
}

/**
 * V8 remembers one key at each place in the code, and is three times as fast with that one. Nodes
 * mostly have the same keys in the same order, so the first few each get a place of their own.
 */
export function setField(
  data: Record<string, unknown>,
  index: number,
  key: string,
  value: unknown,
): void {
  if (index === 0) data[key] = value;
  else if (index === 1) data[key] = value;
  else if (index === 2) data[key] = value;
  else if (index === 3) data[key] = value;
  else data[key] = value;
}

// V8 has a dozen kinds of string: flat, sliced, joined, narrow, wide and so on. Real texts are of
// most of them, and where it has met over four it looks up even `length` and `charCodeAt` afresh
// each time. These do the same with no look-up, for code that runs on every node.

// eslint-disable-next-line @typescript-eslint/unbound-method
const { charCodeAt } = String.prototype;

export function unitAt(text: string, index: number): number {
  return charCodeAt.call(text, index);
}

export function unitCount(text: string): number {
  return ("" + text).length;
}

/** From this length up, V8 makes a slice as a pointer into its source, which it keeps alive. */
const SHARED_SLICE = 13;

/** The same text in memory of its own. V8 copies a joined string when it is sliced. */
export function detached(text: string): string {
  return unitCount(text) < SHARED_SLICE ? text : (" " + text).slice(1);
}

/** By slot, the keys that were last interned. Each segment of a log spells out the same ones. */
const recentKeys: string[] = [];

/** The one copy that V8 keeps of a string that is a key, which it need not look up at each use. */
export function interned(key: string, slot: number): string {
  if (recentKeys[slot] !== key) recentKeys[slot] = Object.keys({ [key]: true })[0];
  return recentKeys[slot];
}
