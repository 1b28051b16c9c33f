// The looks and character properties of a text, in a form that is quick to cut and join.

import { copyProps, sameProps, type Property, type Range, type TiogaNode } from "../node.js";
import { checkNode } from "./checks.js";

export type TextFields = Pick<TiogaNode, "text" | "runs" | "charProps">;

/** What a character has besides its code. */
export interface Style {
  /** In ascending order. */
  readonly looks: string;
  readonly props: readonly Property[];
}

/** A place where two texts or lists differ: a range of the old one, and what it became. */
export interface Hunk extends Range {
  newFrom: number;
  newTo: number;
}

/** A text with the style of each of its characters. */
export interface StyledText {
  text: string;
  styles: Styles;
}

/** Refuses a node that is not valid. */
export function readStyles(node: TiogaNode): StyledText {
  const styles = new Styles();
  styles.addNode(checkNode(node));
  return { text: node.text, styles };
}

/** The fields of a node that holds a range of the text. */
export function slice({ text, styles }: StyledText, from: number, to: number): TextFields {
  const part = new Styles();
  part.copy(styles, from, to);
  return part.fieldsFor(text.slice(from, to));
}

export const PLAIN: Style = { looks: "", props: [] };

export function sortedLooks(looks = ""): string {
  return looks?.length <= 1 ? looks : [...new Set(looks)].sort().join("");
}

/**
 * The style of every character of a text. Looks and properties are listed apart, as a node has
 * them, so that many runs under many properties cost their sum and not their product.
 */
export class Styles {
  readonly looks = new Stretches<string>(Object.is);
  readonly props = new Stretches<readonly Property[]>(sameProps);

  add(length: number, { looks, props }: Style): void {
    this.looks.add(length, looks);
    this.props.add(length, props);
  }

  addNode({ text, runs, charProps }: TextFields): void {
    if (!runs?.length) this.looks.add(text.length, PLAIN.looks);
    else for (const { length, looks } of runs) this.looks.add(length, sortedLooks(looks));
    if (!charProps?.length) this.props.add(text.length, PLAIN.props);
    else for (const { length, props } of charProps) this.props.add(length, props);
  }

  copy(source: Styles, from: number, to: number): void {
    this.looks.copy(source.looks, from, to);
    this.props.copy(source.props, from, to);
  }

  at(position: number): Style {
    const { looks, props } = this;
    return {
      looks: looks.values[looks.indexAt(position)],
      props: props.values[props.indexAt(position)],
    };
  }

  equals(other: Styles): boolean {
    return this.looks.equals(other.looks) && this.props.equals(other.props);
  }

  /** The fields of a node with these styles. A list that would say nothing is left out. */
  fieldsFor(text: string): TextFields {
    const fields: TextFields = { text };
    if (this.looks.values.some((looks) => looks !== "")) {
      fields.runs = this.looks.map((length, looks) => ({ length, looks }));
    }
    if (this.props.values.some((props) => props.length > 0)) {
      fields.charProps = this.props.map((length, props) => ({ length, props: copyProps(props) }));
    }
    return fields;
  }
}

/**
 * What holds for each stretch of a text, such as its looks. The list is always in its shortest
 * form: no stretch is empty, and neighbours differ.
 */
export class Stretches<Value> {
  private readonly ends: number[] = [];
  readonly values: Value[] = [];

  constructor(private readonly same: (a: Value, b: Value) => boolean) {}

  add(length: number, value: Value): void {
    if (length === 0) return;
    const count = this.values.length;
    const index = count > 0 && this.same(this.values[count - 1], value) ? count - 1 : count;
    this.ends[index] = this.startOf(count) + length;
    // Of two equal values keep the later: it is likely to come again, and then compares at once.
    this.values[index] = value;
  }

  /** Adds what `source` has between two positions, or what `change` makes of it. */
  copy(source: Stretches<Value>, from: number, to: number, change?: (old: Value) => Value): void {
    for (let index = source.indexAt(from); from < to; index++) {
      const end = Math.min(source.endOf(index), to);
      const value = source.values[index];
      this.add(end - from, change ? change(value) : value);
      from = end;
    }
  }

  /** The stretch that holds the character at `position`. */
  indexAt(position: number): number {
    let [low, high] = [0, this.ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ends[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  startOf(index: number): number {
    return index === 0 ? 0 : this.ends[index - 1];
  }

  endOf(index: number): number {
    return this.ends[index];
  }

  map<Item>(make: (length: number, value: Value) => Item): Item[] {
    return this.values.map((value, index) => make(this.endOf(index) - this.startOf(index), value));
  }

  equals({ ends, values }: Stretches<Value>): boolean {
    return (
      ends.length === this.ends.length &&
      ends.every((end, at) => end === this.ends[at] && this.same(values[at], this.values[at]))
    );
  }
}

/** Cuts a text wherever any of its `lists` changes, and gives each piece's value in each list. */
export function piecesOf<Values extends unknown[]>(lists: {
  [At in keyof Values]: Stretches<Values[At]>;
}): { from: number; to: number; values: Values }[] {
  const pieces = [];
  const indexes = lists.map(() => 0);
  for (let from = 0, to; indexes[0] < lists[0].values.length; from = to) {
    to = Math.min(...lists.map((list, at) => list.endOf(indexes[at])));
    pieces.push({ from, to, values: lists.map(({ values }, at) => values[indexes[at]]) as Values });
    for (let at = 0; at < lists.length; at++) {
      if (lists[at].endOf(indexes[at]) === to) indexes[at]++;
    }
  }
  return pieces;
}
