// Where, and in what state, a writer goes on with a log that is already there.

import type { ByteSource } from "../../reader/sources.js";
import type { LogState } from "../log-encoder.js";
import { childrenOfRoot } from "../reading/log-reader.js";
import { LogSource, readTail } from "./log-source.js";

export interface ResumePoint {
  /** Where the last valid segment ends. What follows is to be cut off. */
  end: number;
  /** For a `DocumentWriter`. Undefined when no segment is whole. */
  state: LogState | undefined;
}

/** Examines the tail of a log, and throws for any damage there that a crash can't have left. */
export async function findResumePoint(source: ByteSource): Promise<ResumePoint> {
  const tail = await readTail(new LogSource(source, Infinity), {
    unfinished: true,
    onlyTorn: true,
  });
  if (!tail) return { end: 0, state: undefined };
  const { last, jumps, closing } = tail;
  const state = { jumps, children: childrenOfRoot(last), props: closing?.container.props };
  return { end: last.header.end, state };
}
