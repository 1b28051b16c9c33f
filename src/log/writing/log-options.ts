import { checkInteger } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { checkDialect } from "../../writer/framing.js";

/** When the segments of a log end. One also ends at each `flush`. */
export interface LogOptions {
  /**
   * A segment ends after the node that takes its text and ops past this many bytes. Default 65,536.
   * Smaller ones cost about 170 bytes each, and a reader holds one at a time.
   */
  segmentBytes?: number | undefined;
  /**
   * The writer flushes when a node has waited this many milliseconds. Default 100. With `Infinity`
   * the same calls always make the same bytes.
   */
  flushMs?: number | undefined;
}

export type LogSettings = Record<keyof LogOptions, number>;

/** Undefined when the file is to be an ordinary one. */
export function resolveLog(
  log: boolean | LogOptions | undefined,
  dialect: unknown,
): LogSettings | undefined {
  if (log === undefined || log === false) return undefined;
  if (log !== true && (typeof log !== "object" || log === null)) {
    const message = `log is ${quote(log)}; it must be true, false or { segmentBytes, flushMs }`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  if (dialect !== "plain" && checkDialect(dialect ?? "tioga2") === "classic") {
    throw new TiogaError("BAD_ARGUMENT", "A log is made of tioga2 files, so it can't be classic");
  }
  const { segmentBytes = 64 * 1024, flushMs = 100 } = log === true ? {} : log;
  if (segmentBytes !== Infinity) checkInteger("segmentBytes", segmentBytes, 1);
  if (typeof flushMs !== "number" || !(flushMs >= 0)) {
    const message = `flushMs is ${quote(flushMs)}; it must be a number of at least 0, or Infinity`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  return { segmentBytes, flushMs };
}
