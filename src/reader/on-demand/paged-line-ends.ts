// Until repair/ offers it.

import { TiogaError } from "../../document/error.js";
import { resolveLimits, type Limits } from "../../document/limits.js";
import { lineEndsBehind } from "../line-ends.js";
import { readRange, type ByteSource } from "../sources.js";

/** A damaged file up to this size is read whole, to find the cause as `readDocument` would. */
const MAX_DIAGNOSED_BYTES = 16 * 1024 * 1024;

export async function causeInSource(
  fault: unknown,
  source: ByteSource,
  limits: Limits,
): Promise<unknown> {
  if (
    !(fault instanceof TiogaError) ||
    !fault.code.startsWith("BAD_") ||
    source.size > MAX_DIAGNOSED_BYTES
  )
    return fault;
  const bytes = await readRange(source, { from: 0, to: source.size });
  return lineEndsBehind(fault, bytes, resolveLimits(limits)) ?? fault;
}
