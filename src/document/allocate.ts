// V8 watches each literal and `new Array`. Once a program has kept one tree, it puts all that the
// same expression makes later straight into the old generation, and reading takes four times as
// long. It does not watch `{}` or a plain call of `Array`, so trees are made with these.

import type { CharPropsRun, Property, Run, TiogaNode } from "./node.js";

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
