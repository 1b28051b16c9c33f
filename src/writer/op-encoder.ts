// The encoder of ops, with the tables of names that they refer to.

import type { Dialect, Run } from "../document/node.js";
import { unitAt, unitCount } from "../document/v8-tuning.js";
import {
  checkData,
  checkDataValue,
  checkKey,
  checkLooks,
  checkNameSize,
  checkSize,
  checkString,
  checkTotal,
  lengthOf,
  NodeFault,
} from "../document/validity.js";
import { isLiteral, isScalar } from "../document/values.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import type { Ruler } from "../format/characters/stretches.js";
import { pack } from "../format/message-pack.js";
import { storedName } from "../format/names.js";
import { bitsToLooks, looksToBits } from "../format/ops.js";
import * as opCodes from "../format/ops.js";

/** V8 looks an import up at each use, but compiles the fields of this copy into the code. */
const Op = { ...opCodes };

// Inside for-in, V8 knows the answer to this call, and not to `Object.hasOwn`.
// eslint-disable-next-line @typescript-eslint/unbound-method
const { hasOwnProperty } = Object.prototype;

/** Guesses are kept for this many hashes, which is a power of two. */
const HASHES = 64;

/** One of the tables, as the writer needs it: from a value to its slot. */
class SlotTable {
  /** By a cheap hash, the slot last found. It is nearly always right, and far quicker than a Map. */
  private readonly guesses = new Uint8Array(HASHES);
  declare private readonly values: string[];

  constructor(
    values: string[],
    private readonly capacity: number,
  ) {
    this.values = values;
  }

  /** -1 when the table does not have it. */
  slotOf(value: string): number {
    if (typeof value !== "string") return -1;
    const length = unitCount(value);
    if (length === 0) return 0;
    const hash = (unitAt(value, length - 1) + length * 27) & (HASHES - 1);
    const guess = this.guesses[hash];
    if (this.values[guess] === value) return guess;
    const slot = this.values.indexOf(value);
    if (slot >= 0) this.guesses[hash] = slot;
    return slot;
  }

  /** Once the table is full, further values are spelled out at each use. */
  add(value: string): void {
    if (this.values.length < this.capacity) this.values.push(value);
  }

  truncate(size: number): void {
    // Setting a length is a call into the engine, and gives up the array's room.
    while (this.values.length > size) this.values.pop();
  }
}

/** Writes single ops to the control buffer, and keeps the tables that they refer to. */
export class OpEncoder {
  readonly tables = Op.initialTables();
  private readonly formats = new SlotTable(this.tables.formats, Op.FORMAT_SLOTS);
  private readonly looks = new SlotTable(this.tables.looks, Op.LOOKS_SLOTS);
  private readonly properties = new SlotTable(this.tables.properties, Op.PROPERTY_SLOTS);
  private readonly keys = new SlotTable(this.tables.keys, Op.KEY_SLOTS);
  /** Takes the tables back to how every file starts. */
  readonly reset = this.mark();
  declare private readonly out: ByteBuffer;

  constructor(
    out: ByteBuffer,
    private readonly dialect: Dialect,
  ) {
    this.out = out;
  }

  /** Returns what takes the tables back to how they are now. */
  mark(): () => void {
    const { formats, looks, properties, keys } = this.tables;
    const sizes = [formats.length, looks.length, properties.length, keys.length];
    return () => {
      this.formats.truncate(sizes[0]);
      this.looks.truncate(sizes[1]);
      this.properties.truncate(sizes[2]);
      this.keys.truncate(sizes[3]);
    };
  }

  start(format = ""): void {
    const slot = this.formats.slotOf(format);
    if (slot >= 0) this.out.byte(Op.START_FORMAT + slot);
    else this.startNewFormat(format);
  }

  property(name: string, value: string | Uint8Array): void {
    this.propertyName(name);
    checkSize("a property", this.out.counted(value));
  }

  /** Empties `value`. */
  derivedProperty(name: string, value: ByteBuffer): void {
    this.propertyName(name);
    this.out.varint(checkSize("a property", value.length));
    value.moveTo(this.out);
  }

  /** The fields are gathered in `scratch`, since the op starts with their length. */
  data(given: Record<string, unknown>, scratch: ByteBuffer): void {
    const data = isLiteral(given) ? given : checkData(given);
    scratch.clear();
    for (const key in data) {
      const value = data[key];
      if (value === undefined || !hasOwnProperty.call(data, key)) continue;
      const slot = this.keys.slotOf(key);
      if (slot >= 0) scratch.byte(slot);
      else this.newKey(key, scratch);
      pack(isScalar(value) ? value : checkDataValue(key, value), scratch);
    }
    if (scratch.length === 0) return;
    if (this.dialect === "classic") {
      throw new NodeFault("a classic file can't hold its data. Write tioga2, or leave it out");
    }
    this.out.op(Op.DATA, checkSize("data", scratch.length));
    scratch.moveTo(this.out);
  }

  /** Checks each run as it goes, since a pass of its own would cost a twentieth of a write. */
  runs(runs: readonly Run[], text: string, ruler: Ruler): void {
    const out = this.out;
    out.op(Op.RUNS, runs.length);
    let end = 0;
    for (let i = 0, from = 0; i < runs.length; i++) {
      const run = runs[i];
      const to = ruler.bytesBefore((end += lengthOf(run, "runs", i, "looks")));
      const slot = this.looks.slotOf(run.looks);
      if (slot >= 0) out.op(Op.KNOWN_LOOKS + slot, to - from);
      else this.unfamiliarRun(to - from, run.looks);
      from = to;
    }
    checkTotal("runs", end, text);
  }

  private propertyName(name: string): void {
    const slot = this.properties.slotOf(name);
    if (slot >= 0) return this.out.op(Op.KNOWN_PROPERTY, slot);
    this.out.byte(Op.NEW_PROPERTY);
    this.newName(this.properties, name);
  }

  private startNewFormat(format: string): void {
    checkString("format", format);
    this.out.byte(Op.START_NEW_FORMAT);
    this.newName(this.formats, format);
  }

  private unfamiliarRun(length: number, given: string): void {
    const out = this.out;
    checkLooks(given);
    const bits = looksToBits(given);
    const looks = bitsToLooks(bits);
    const slot = this.looks.slotOf(looks);
    if (slot >= 0) return out.op(Op.KNOWN_LOOKS + slot, length);
    if (looks.length <= 3) {
      out.byte(Op.NEW_LOOKS_1 + looks.length - 1);
      for (let i = 0; i < looks.length; i++) out.byte(looks.charCodeAt(i));
    } else {
      out.byte(Op.NEW_LOOKS_BITS);
      out.bigEndian(bits, 4);
    }
    out.varint(length);
    this.looks.add(looks);
  }

  private newKey(key: string, out: ByteBuffer): void {
    checkKey(key);
    out.byte(Op.NEW_KEY);
    out.counted(key);
    this.keys.add(key);
  }

  private newName(table: SlotTable, name: string): void {
    checkNameSize(name, this.out.counted(storedName(name)), this.dialect);
    table.add(name);
  }
}
