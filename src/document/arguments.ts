import { quote, TiogaError } from "./error.js";

/** Refuses an argument that is not a whole number of at least `minimum`. */
export function checkInteger(name: string, value: number, minimum: number): number {
  if (Number.isSafeInteger(value) && value >= minimum) return value;
  throw new TiogaError(
    "BAD_ARGUMENT",
    `${name} is ${quote(value)}; it must be a whole number of at least ${minimum}`,
  );
}

/** Refuses `write(document, "classic")`, which would otherwise mean no options at all. */
export function checkOptions(options: object): void {
  if (typeof options === "object" && options !== null) return;
  throw new TiogaError("BAD_ARGUMENT", `The options are ${quote(options)}; they must be an object`);
}
