// What a master computes with. No value changes once it is made.

import type { Color, Levels, PixelArray, Samples } from "./color.js";
import type { Font } from "./font.js";
import type { Matrix, Outline, Point, Trajectory } from "./geometry.js";
import { PictureFault } from "./limits.js";
import type { Machine } from "./machine.js";

export interface Vector {
  kind: "vector";
  items: readonly Value[];
}

/** The tokens between two braces. */
export interface Body {
  kind: "body";
  tokens: readonly Token[];
}

/** An identifier's name is in lower case, and a string's bytes are Xerox codes. */
type Literal =
  | number
  | { kind: "identifier"; name: string }
  | { kind: "string"; bytes: Uint8Array }
  | Samples
  | Body;

/** An instruction is a call of a built-in operator. */
export type Token = Literal | { kind: "instruction"; code: number };

/** Numbered slots. One that was never set holds 0. */
export type Frame = readonly (Value | undefined)[];

/** A procedure, a color model, or a color operator, which alone has `levels`. */
export interface Operator {
  kind: "operator";
  apply: (machine: Machine) => void;
  levels?: Levels;
}

export type Value =
  Literal | Vector | Operator | Matrix | Trajectory | Outline | Font | Color | PixelArray;

/** What an operator may ask for. A `point` is two numbers. */
export type Kind = keyof Unmarked | Exclude<Value, number>["kind"];

type Unmarked = { number: number; point: Point; value: Value };

export type ValueOf<K> = K extends keyof Unmarked ? Unmarked[K] : Extract<Value, { kind: K }>;

/** Refuses a value of another kind. Any is a `"value"`. */
export function expectKind<K extends Kind>(
  kind: K,
  value: Value | undefined,
  user = "an operator",
): ValueOf<K> {
  const found = typeof value === "number" ? "number" : value?.kind;
  if (found === kind || (kind === "value" && found)) return value as ValueOf<K>;
  throw new PictureFault(
    `${user} needs ${withArticle(kind)} but got ${found ? withArticle(found) : "nothing"}`,
  );
}

/** Refuses a count or an index that is not a whole number from 0 to `most`. */
export function expectWhole(what: string, value: number, most: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= most) return value;
  throw new PictureFault(`${what} is ${value}, not a whole number from 0 to ${most}`);
}

function withArticle(kind: Kind): string {
  return `${/^[aeiou]/.test(kind) ? "an" : "a"} ${kind}`;
}
