import { quote, TiogaError } from "../../document/error.js";

/** The error for a value that no field can hold. `rule` says what is allowed. */
export function refusal(rule: string, found: unknown): TiogaError {
  return new TiogaError("BAD_ARGUMENT", `${rule}, not ${quote(found)}`);
}

/** What `write` gives, or nothing if it refuses. */
export function unlessRefused<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof TiogaError) return undefined;
    throw error;
  }
}

/** The value, if it is a string that UTF-8 can spell. */
export function checkText(what: string, value: unknown): string {
  if (typeof value === "string" && value.isWellFormed()) return value;
  throw refusal(`${what} must be a string with no lone surrogate`, value);
}
