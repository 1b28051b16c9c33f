// The state in which a writer goes on with a log that is already there.

import type { ByteSource } from "../../reader/sources.js";
import type { LogState } from "../log-encoder.js";
import { childrenOfRoot } from "../reading/log-reader.js";
import { LogSource, readTail } from "./log-source.js";

/**
 * Examines the tail of a log, and throws for any damage there that a crash can't have left.
 * Undefined when no segment is whole.
 */
export async function readLogState(source: ByteSource): Promise<LogState | undefined> {
  const log = new LogSource(source, Infinity);
  const tail = await readTail(log, { unfinished: true, onlyTorn: true });
  if (!tail) return undefined;
  const { last, jumps, closing } = tail;
  return { jumps, children: childrenOfRoot(last), props: closing?.container.props };
}
