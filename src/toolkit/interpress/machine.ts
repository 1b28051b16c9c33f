// The stack machine that runs an Interpress master, which is the program that draws a picture.

import type { Imager } from "./imager.js";
import { MAX_DEPTH, overLimit, PictureFault } from "./limits.js";
import { PRIMITIVES } from "./operators.js";
import type { Body, Frame, Kind, Value, ValueOf, Vector } from "./values.js";
import { expectKind, expectWhole } from "./values.js";

const MAX_STACK = 10_000;
const MAX_SLOT = 255;
/** Copying this many slots of a frame counts as a step, which bounds the memory that frames hold. */
const SLOTS_PER_STEP = 4;

/**
 * Runs bodies, in postfix on one stack: a literal is pushed, and an operator pops its operands and
 * may push a result. Setting a slot replaces the frame, so to hold a frame is to hold a copy.
 */
export class Machine {
  frame: Frame = [];
  private readonly stack: Value[] = [];
  private depth = 0;

  constructor(readonly imager: Imager) {}

  run({ tokens }: Body): void {
    if (++this.depth > MAX_DEPTH) throw overLimit(MAX_DEPTH, "levels of calls");
    for (const token of tokens) {
      this.imager.budget.spend("steps", 1);
      if (typeof token !== "number" && token.kind === "instruction") this.execute(token.code);
      else this.push(token);
    }
    this.depth--;
  }

  /** Runs `body` on a copy of `frame`. */
  call(body: Body, frame: Frame): void {
    const callersFrame = this.frame;
    this.frame = frame;
    this.run(body);
    this.frame = callersFrame;
  }

  push(value: Value): void {
    if (this.stack.push(value) > MAX_STACK) throw overLimit(MAX_STACK, "values on the stack");
  }

  pop<K extends Kind>(kind: K, user: string): ValueOf<K> {
    if (kind !== "point") return expectKind(kind, this.stack.pop(), user);
    const [y, x] = [this.pop("number", user), this.pop("number", user)];
    return [x, y] as const as ValueOf<K>;
  }

  /** The top `count` values, in the order pushed. */
  popMany<K extends Kind>(kind: K, count: number): ValueOf<K>[] {
    const from = this.stack.length - expectWhole("a count of operands", count, this.stack.length);
    return this.stack.splice(from).map((value) => expectKind(kind, value));
  }

  /** A vector may be used many times, so each use pays for its length. */
  itemsOf<K extends Kind>(kind: K, { items }: Vector): ValueOf<K>[] {
    this.imager.budget.spend("steps", items.length);
    return items.map((item) => expectKind(kind, item));
  }

  slot(index: number): Value {
    return this.frame[expectWhole("a frame index", index, MAX_SLOT)] ?? 0;
  }

  setSlot(index: number, value: Value): void {
    const frame = this.frame.slice();
    frame[expectWhole("a frame index", index, MAX_SLOT)] = value;
    this.imager.budget.spend("steps", Math.floor(frame.length / SLOTS_PER_STEP));
    this.frame = frame;
  }

  private execute(code: number): void {
    const primitive = PRIMITIVES.get(code);
    if (!primitive) throw new PictureFault(`operator ${code} is not supported`);
    const { name, operands, handler } = primitive;
    const values = new Array<unknown>(operands.length);
    for (let at = operands.length - 1; at >= 0; at--) values[at] = this.pop(operands[at], name);
    const result = handler(this, ...(values as Value[]));
    if (result !== undefined) this.push(result);
  }
}
