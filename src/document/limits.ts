// The bounds that readers put on their input.

import { checkInteger, checkOptions } from "./arguments.js";
import { TiogaError } from "./error.js";

/** Bounds on input, far above real use. Passing one is a `LIMIT_EXCEEDED` error. */
export interface Limits {
  /** Levels below the root. Default 1,000,000. */
  maxDepth?: number | undefined;
  /** Nodes in a tree built in memory. Default 10,000,000; streaming has no default limit. */
  maxNodes?: number | undefined;
  /** Bytes in one node's text or one property. Default 268,435,455, the most a file can state. */
  maxValueBytes?: number | undefined;
  /** Bytes of input read into memory at once. Default 2 GiB; streaming has no default limit. */
  maxBytes?: number | undefined;
}

export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  maxDepth: 1_000_000,
  maxNodes: 10_000_000,
  maxValueBytes: 2 ** 28 - 1,
  maxBytes: 2 ** 31,
};

export const STREAMING_LIMITS: Readonly<Required<Limits>> = {
  ...DEFAULT_LIMITS,
  maxNodes: Infinity,
  maxBytes: Infinity,
};

export function resolveLimits(
  given: Limits,
  defaults: Required<Limits> = DEFAULT_LIMITS,
): Required<Limits> {
  checkOptions(given);
  return {
    maxDepth: resolveLimit("maxDepth", given.maxDepth, defaults.maxDepth),
    maxNodes: resolveLimit("maxNodes", given.maxNodes, defaults.maxNodes),
    maxValueBytes: resolveLimit("maxValueBytes", given.maxValueBytes, defaults.maxValueBytes),
    maxBytes: resolveLimit("maxBytes", given.maxBytes, defaults.maxBytes),
  };
}

function resolveLimit(name: keyof Limits, given: number | undefined, usual: number): number {
  const value = given ?? usual;
  return value === usual || value === Infinity ? value : checkInteger(name, value, 0);
}

export function limitExceeded(name: string, limit: number, offset?: number): TiogaError {
  return new TiogaError(
    "LIMIT_EXCEEDED",
    `The input passes the limit ${name}, which is ${limit.toLocaleString("en-US")}`,
    { offset },
  );
}
