// Stretches of a node's text: its runs, and the values of CharSets and CharProps. Their lengths
// count UTF-16 units in a document, and bytes in a file.

import type { CharPropsRun, Property } from "../../document/node.js";
import { newCharPropsRun, newList, newProperty } from "../../document/v8-tuning.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import type { ByteCursor } from "../bytes/byte-cursor.js";
import { storedName } from "../names.js";
import { countSurplus, isContinuation, passUnits } from "./unicode.js";
import type { CharSetRun } from "./xerox.js";

/** A run, or anything else that covers part of a text. */
interface Stretch {
  length: number;
}

export function totalLength(stretches: readonly Stretch[]): number {
  let total = 0;
  for (let i = 0; i < stretches.length; i++) total += stretches[i].length;
  return total;
}

// The text is valid UTF-8 at `from`, and has `surplus` more bytes than units. Once a stretch has
// the last of those, the others are right as they are.

export function unitsToUtf8(
  stretches: Stretch[],
  utf8: DataView,
  from: number,
  surplus: number,
): void {
  for (let i = 0, left = totalLength(stretches); surplus > 0 && i < stretches.length; i++) {
    const units = stretches[i].length;
    const own = units === left ? surplus : passUnits(utf8, from, units) - from - units;
    stretches[i].length += own;
    surplus -= own;
    left -= units;
    from += units + own;
  }
}

/** False when a stretch ends inside a character. */
export function utf8ToUnits(
  stretches: Stretch[],
  utf8: DataView,
  from: number,
  surplus: number,
): boolean {
  for (let i = 0; surplus > 0 && i < stretches.length; i++) {
    const to = from + stretches[i].length;
    const own = i === stretches.length - 1 ? surplus : countSurplus(utf8, from, to);
    if (own < surplus && isContinuation(utf8.getUint8(to))) return false;
    stretches[i].length -= own;
    surplus -= own;
    from = to;
  }
  return true;
}

/** Changes lengths from units of `text` to characters, which are a classic file's bytes. */
export function unitsToCharacters(stretches: Stretch[], text: string): void {
  let at = 0;
  for (const stretch of stretches) {
    const end = at + stretch.length;
    for (stretch.length = 0; at < end; stretch.length++) {
      at += text.codePointAt(at)! > 0xffff ? 2 : 1;
    }
  }
}

/** Changes lengths from characters of `text`, which are a classic file's bytes, to units. */
export function charactersToUnits(stretches: Stretch[], text: string): void {
  let at = 0;
  for (const stretch of stretches) {
    const from = at;
    for (let i = 0; i < stretch.length; i++) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
    stretch.length = at - from;
  }
}

// Each reads a value that ends at the index `end` in the cursor's window.

export function readCharSets(cursor: ByteCursor, end: number): CharSetRun[] {
  const sets: CharSetRun[] = [];
  while (cursor.position < end) sets.push({ length: cursor.propint(), set: cursor.byte() });
  return sets;
}

export function writeCharSets(sets: readonly CharSetRun[], out: ByteBuffer): void {
  for (const { length, set } of sets) {
    out.propint(length);
    out.byte(set);
  }
}

export function readCharProps(cursor: ByteCursor, end: number): CharPropsRun[] {
  // A list that grows gets room for 16 more, so this starts with room for a link amid plain text.
  const runs = newList<CharPropsRun>(3);
  let found = 0;
  while (cursor.position < end) {
    const length = cursor.propint();
    const count = cursor.propint();
    cursor.need(count * 2);
    const props = newList<Property>(count);
    for (let i = 0; i < count; i++) {
      props[i] = newProperty(cursor.name(cursor.propint()), cursor.value(cursor.propint()));
    }
    runs[found++] = newCharPropsRun(length, props);
  }
  while (runs.length > found) runs.pop();
  return runs;
}

export function writeCharProps(runs: readonly CharPropsRun[], out: ByteBuffer): void {
  for (const { length, props } of runs) {
    out.propint(length);
    out.propint(props.length);
    for (const { name, value } of props) {
      out.counted(storedName(name), "propint");
      out.counted(value, "propint");
    }
  }
}
