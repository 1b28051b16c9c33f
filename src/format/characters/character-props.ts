// The values of the two properties that describe stretches of a node's text. Lengths are in bytes.

import { newCharPropsRun, newList, newProperty } from "../../document/v8-tuning.js";
import type { CharPropsRun, Property } from "../../document/node.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import type { ByteCursor } from "../bytes/byte-cursor.js";
import { storedName } from "../names.js";
import type { CharSetRun } from "./xerox.js";

export function readCharSets(cursor: ByteCursor): CharSetRun[] {
  const sets: CharSetRun[] = [];
  while (cursor.remaining > 0) sets.push({ length: cursor.propint(), set: cursor.byte() });
  return sets;
}

export function writeCharSets(sets: readonly CharSetRun[], out: ByteBuffer): void {
  for (const { length, set } of sets) {
    out.propint(length);
    out.byte(set);
  }
}

export function readCharProps(cursor: ByteCursor): CharPropsRun[] {
  const runs = newList<CharPropsRun>(0);
  while (cursor.remaining > 0) {
    const length = cursor.propint();
    const count = cursor.propint();
    cursor.need(count * 2);
    const props = newList<Property>(count);
    for (let i = 0; i < count; i++) {
      props[i] = newProperty(cursor.name(cursor.propint()), cursor.value(cursor.propint()));
    }
    runs.push(newCharPropsRun(length, props));
  }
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
