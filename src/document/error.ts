// The one class of error that the library throws, and its codes.

/** The kinds of failure. A code keeps its meaning in later releases, which may add others. */
export type TiogaErrorCode =
  // Damage done to a whole file
  | "TRUNCATED"
  | "TRAILING_JUNK"
  | "LEADING_JUNK"
  | "BYTES_SWAPPED"
  | "LINE_ENDS_CONVERTED"
  | "RESAVED_AS_UTF8"
  | "GZIP_COMPRESSED"
  | "NOT_TEXT"
  // A fault at one place in a file
  | "BAD_TRAILER"
  | "BAD_HEADER"
  | "BAD_VERSION"
  | "BAD_CHECKSUM"
  | "BAD_SYMBOL_TABLE"
  | "BAD_OP"
  | "BAD_TABLE_INDEX"
  | "BAD_LENGTH"
  | "BAD_TEXT"
  | "BAD_PROPERTY"
  // Other input
  | "BAD_JSON"
  | "END_OF_STREAM"
  | "LIMIT_EXCEEDED"
  | "HTTP_ERROR"
  | "SOURCE_CHANGED"
  // Writing
  | "INVALID_DOCUMENT"
  | "FILE_TOO_LARGE"
  | "LOCKED"
  | "ABORTED"
  // Misuse
  | "BAD_ARGUMENT"
  | "BAD_PATH"
  | "NO_SUCH_NODE"
  | "CLOSED";

/** Where a failure lies and what led to it. */
export interface TiogaErrorDetails {
  /** The place in the input: bytes into a file, or UTF-16 units into a string. */
  offset?: number | undefined;
  /** The path of the node at fault, such as `"2/0/5"`. The root's is `""`. */
  path?: string | undefined;
  /** The lower-level error, when there is one. */
  cause?: unknown;
}

/** Bad input or misuse. The message gives the cause; programs should test `code`. */
export class TiogaError extends Error {
  /** Always `"TiogaError"`. */
  override readonly name = "TiogaError";
  /** The kind of failure. */
  readonly code: TiogaErrorCode;
  /** The place in the input: bytes into a file, or UTF-16 units into a string. */
  readonly offset?: number;
  /** The path of the node at fault, such as `"2/0/5"`. The root's is `""`. */
  readonly path?: string;

  constructor(code: TiogaErrorCode, message: string, details: TiogaErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.offset = details.offset;
    this.path = details.path;
  }
}

/** A value as a message shows it: short, and with no control characters. */
export function quote(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value).replace(
    /[\x7f-\x9f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

export function badArgument(message: string, offset?: number): TiogaError {
  return new TiogaError("BAD_ARGUMENT", message, { offset });
}

/** The refusal of one argument or option, which says what it was and what is `allowed`. */
export function wrongValue(name: string, value: unknown, allowed: string): TiogaError {
  return badArgument(`${name} is ${quote(value)}; it must be ${allowed}`);
}

/** The same in another form, for a `rule` that is a whole sentence. */
export function refusal(rule: string, found: unknown): TiogaError {
  return badArgument(`${rule}, not ${quote(found)}`);
}

/** The result, or the fault in the input. Any other error is a bug, and is thrown. */
export function resultOrFault<Result>(action: () => Result): Result | TiogaError {
  try {
    return action();
  } catch (error) {
    if (error instanceof TiogaError) return error;
    throw error;
  }
}

/** The result, or undefined when the input is at fault. */
export function unlessRefused<Result>(action: () => Result): Result | undefined {
  const result = resultOrFault(action);
  return result instanceof TiogaError ? undefined : result;
}

export function orThrow<Value>(found: Value | TiogaError): Value {
  if (found instanceof TiogaError) throw found;
  return found;
}
