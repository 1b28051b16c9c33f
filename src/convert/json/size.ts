// JSON spells everything out, where a file or a tree in memory can refer to one string many times.

import { outOfProportion } from "../../display/layout/size-meter.js";
import { TiogaError } from "../../document/error.js";
import type { Property, TiogaNode } from "../../document/node.js";
import type { NodeEntry } from "../../document/walk.js";
import { FORMAT_SLOTS, PROPERTY_SLOTS } from "../../format/ops.js";

// Sizes are in characters of output.
const FREE_SIZE = 64_000_000;
const SIZE_PER_CHARACTER = 32;
/** No real name is longer, and such a name may be used any number of times. */
const FREE_NAME_SIZE = 128;
/** What a control character becomes. */
const ESCAPE = "\\u0000";
/** V8's, which is the least of the engines'. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

/** Refuses a document that repeats a long name, which in a file takes one byte after the first use. */
export class NameMeter {
  private left = FREE_SIZE;
  /** The long names that may be in a file's tables, each with the size of one use. */
  private readonly formats = new Map<string, number>();
  private readonly properties = new Map<string, number>();

  add({ text, format, props = [] }: TiogaNode): void {
    this.left += SIZE_PER_CHARACTER * text.length;
    this.use(format ?? "", this.formats, FORMAT_SLOTS);
    for (const { name, value } of props) {
      this.left += SIZE_PER_CHARACTER * value.length;
      this.use(name, this.properties, PROPERTY_SLOTS);
    }
    if (this.left < 0) throw outOfProportion("a long name many times");
  }

  private use(name: string, table: Map<string, number>, slots: number): void {
    if (name.length * ESCAPE.length <= FREE_NAME_SIZE) return;
    const size = table.get(name);
    if (size !== undefined) this.left -= Math.max(size - FREE_NAME_SIZE, 0);
    else if (table.size < slots) table.set(name, name.replace(/\p{Cc}/gu, ESCAPE).length);
  }
}

/** Finds out before any of it is made, since a small heap runs out before a string does. */
export function checkFitsOneString(entries: Iterable<NodeEntry>): void {
  let least = 0;
  for (const { node } of entries) {
    least += node.text.length + (node.format?.length ?? 0) + sizeOf(node.props);
    for (const { props } of node.charProps ?? []) least += sizeOf(props);
    if (least > MAX_STRING_LENGTH) {
      const message = "The JSON would be longer than a string can be; convert a part at a time";
      throw new TiogaError("LIMIT_EXCEEDED", message);
    }
  }
}

function sizeOf(props: readonly Property[] = []): number {
  return props.reduce((size, { name, value }) => size + name.length + value.length, 0);
}
