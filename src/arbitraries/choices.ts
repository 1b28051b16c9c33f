// What all the generators share: ways to choose and combine, and the checks of their options.

import fc, { type Arbitrary } from "fast-check";
import { badArgument, quote } from "../document/error.js";

/** Shrinks towards the first choice, which is `weight` times as likely as each of the others. */
export function mostly<T>(
  usual: Arbitrary<T>,
  weight: number,
  ...rare: Arbitrary<T>[]
): Arbitrary<T> {
  return fc.oneof({ withCrossShrink: true }, { arbitrary: usual, weight }, ...rare);
}

/** Lists of any length up to `maxLength`, where fast-check by itself stops at about ten. */
export function upTo<T>(maxLength: number, item: Arbitrary<T>): Arbitrary<T[]> {
  return fc.array(item, { maxLength, size: "max" });
}

export function oneTo<T>(maxLength: number, item: Arbitrary<T>): Arbitrary<T[]> {
  return fc.array(item, { minLength: 1, maxLength });
}

/** What `make` gives for one value from each of the `parts`. They shrink in that order. */
export function combine<Values extends unknown[], Result>(
  parts: { [At in keyof Values]: Arbitrary<Values[At]> },
  make: (...values: Values) => Result,
): Arbitrary<Result> {
  return fc.tuple<Values>(...parts).map((values) => make(...values));
}

/** Refuses an option that is not a list of one or more of the `allowed` names. */
export function checkChoices<T>(
  name: string,
  chosen: readonly T[],
  allowed: readonly T[],
): readonly T[] {
  const rule = `it must list one or more of ${allowed.map(quote).join(", ")}`;
  const isList: boolean = Array.isArray(chosen);
  if (!isList) throw badArgument(`${name} is ${quote(chosen)}; ${rule}`);
  if (chosen.length === 0) throw badArgument(`${name} is empty; ${rule}`);
  for (const choice of chosen) {
    if (!allowed.includes(choice)) throw badArgument(`${name} holds ${quote(choice)}; ${rule}`);
  }
  return chosen;
}

/** Not `instanceof`: the caller's fast-check may be its CommonJS build, with classes of its own. */
export function isArbitrary(value: unknown): value is Arbitrary<unknown> {
  return typeof value === "object" && value !== null && "generate" in value;
}
