// Stretches of a node's text: its runs, and the values of CharSets and CharProps. Their lengths
// count UTF-16 units in a document, and bytes in a file.

import type { CharPropsRun, Property } from "../../document/node.js";
import { newCharPropsRun, newList, newProperty, unitCount } from "../../document/v8-tuning.js";
import { checkRunEnd, type Stretch } from "../../document/validity.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import type { ByteCursor } from "../bytes/byte-cursor.js";
import { storedName } from "../names.js";
import { countSurplus, isContinuation, passUnits } from "./unicode.js";
import type { CharSetRun } from "./xerox.js";

export function totalLength(stretches: readonly Stretch[]): number {
  let total = 0;
  for (let i = 0; i < stretches.length; i++) total += stretches[i].length;
  return total;
}

/** Finds where in a text's bytes its stretches end. It is fast when it is asked in order. */
export class Ruler {
  private text = "";
  /** How many more bytes than units the text has. A classic file may have fewer. */
  private surplus = 0;
  /** Where the text's UTF-8 is. Without it there is a byte for each character, as in classic. */
  private utf8: ByteBuffer | undefined = undefined;
  private from = 0;
  /** The last place that was found, in units and in bytes. */
  private index = 0;
  private offset = 0;

  /** For a text of `length` bytes, which may be the last in `utf8`. */
  lay(text: string, length: number, utf8: ByteBuffer | undefined): void {
    this.surplus = length - unitCount(text);
    if (this.surplus === 0) return;
    this.text = text;
    this.utf8 = utf8;
    this.from = utf8 ? utf8.length - length : 0;
    this.index = this.offset = 0;
  }

  bytesBefore(index: number): number {
    return this.surplus === 0 ? index : this.find(index);
  }

  private find(index: number): number {
    const { text, utf8, from, surplus } = this;
    if (index < this.index) this.index = this.offset = 0;
    const isPastAll = utf8 && this.offset - this.index === surplus;
    if (isPastAll || index >= unitCount(text)) return index + surplus;
    checkRunEnd(text, index);
    if (utf8) this.offset = passUnits(utf8.words, from + this.offset, index - this.index) - from;
    else this.offset += [...text.slice(this.index, index)].length;
    this.index = index;
    return this.offset;
  }
}

/**
 * Changes lengths from bytes to units, for valid UTF-8 at `from` with `surplus` more bytes than
 * units. False when a stretch ends inside a character.
 */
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

export function writeCharProps(runs: readonly CharPropsRun[], ruler: Ruler, out: ByteBuffer): void {
  let end = 0;
  for (const { length, props } of runs) {
    const from = ruler.bytesBefore(end);
    out.propint(ruler.bytesBefore((end += length)) - from);
    out.propint(props.length);
    for (const { name, value } of props) {
      out.counted(storedName(name), "propint");
      out.counted(value, "propint");
    }
  }
}
