// Checks of what callers pass in, who may be writing plain JavaScript.

import { badArgument, quote, wrongValue } from "./error.js";

/** Refuses an argument that is not a whole number of at least `minimum`. */
export function checkInteger(name: string, value: number, minimum: number): number {
  if (Number.isSafeInteger(value) && value >= minimum) return value;
  throw wrongValue(name, value, `a whole number of at least ${minimum}`);
}

/** Refuses `write(document, "classic")`, which would otherwise mean no options at all. */
export function checkOptions(options: object): void {
  if (typeof options === "object" && options !== null) return;
  throw badArgument(`The options are ${quote(options)}; they must be an object`);
}

/** Also true for arrays made in another realm, as under some test runners. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array ||
    (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array")
  );
}

/** Such as `"Date"` or `"Map"`. Unlike `instanceof`, it knows values from another realm. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}
