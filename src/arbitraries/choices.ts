// What all the generators share: weighted choices, and the checks of their options.

import fc, { type Arbitrary } from "fast-check";
import { badArgument } from "../document/edit/checks.js";
import { quote } from "../document/error.js";

/** Shrinks towards the first choice, which is also the likeliest. */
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

/** Refuses an option that is not a list of one or more of the `allowed` names. */
export function checkChoices<T extends string>(
  name: string,
  chosen: readonly T[],
  allowed: readonly T[],
): readonly T[] {
  const rule = `it must list one or more of ${allowed.map(quote).join(", ")}`;
  const refusal = (found: string): Error => badArgument(`${name} ${found}; ${rule}`);
  const isList: boolean = Array.isArray(chosen);
  if (!isList) throw refusal(`is ${quote(chosen)}`);
  if (chosen.length === 0) throw refusal("is empty");
  for (const choice of chosen) {
    if (!allowed.includes(choice)) throw refusal(`holds ${quote(choice)}`);
  }
  return chosen;
}

/** Not `instanceof`: the caller's fast-check may be its CommonJS build, with classes of its own. */
export function isArbitrary(value: unknown): value is Arbitrary<unknown> {
  return typeof value === "object" && value !== null && "generate" in value;
}
