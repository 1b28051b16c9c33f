// What an appender and a follower share: a log on disk, which a writer may extend or cut at any time.

import type fs from "node:fs";
import { badArgument, TiogaError } from "../../document/error.js";
import { LOG_MARK, type SegmentHeader } from "../../format/log-header.js";
import { LogSource, readTail } from "../../log/on-demand/log-source.js";
import { kindOfSource } from "../../reader/file-kind.js";
import type { ByteSource } from "../../reader/sources.js";
import { fileSource } from "../file-source.js";
import { systemError } from "../paths.js";

export function checkIsFile(stats: fs.StatsBase<unknown>, name: string): void {
  if (stats.isDirectory()) throw systemError("EISDIR", "open", name);
  if (!stats.isFile()) throw notAFile(name);
}

export function notAFile(name: string): TiogaError {
  const message = `${name} is a pipe or a device; write a log to it with the option log, and read one with readNodes`;
  return badArgument(message);
}

/** Refuses all but a log, and what a crash can leave of one that had only just begun. */
export async function checkIsLog(source: ByteSource, name: string): Promise<void> {
  const kind = await kindOfSource(source);
  if (kind === "log" || (kind === "other" && (await isTornInMark(source)))) return;
  const advice = kind === "tioga" ? "; `tioga convert --to log` makes one of it" : "";
  throw new TiogaError("BAD_ARGUMENT", `${name} is not a log${advice}`, { offset: 0 });
}

/** Throws if the file is a log that has this very header, and a valid segment after it. */
export async function checkNotExtended(path: string, last: SegmentHeader): Promise<void> {
  const source = await fileSource(path);
  try {
    const log = new LogSource(source);
    if ((await log.follow(last)) instanceof TiogaError) return;
    const tail = await readTail(log, { unfinished: true });
    if (!tail || tail.last.header.number <= last.number) return;
    const message = `${path} has been appended to since it was read, and has been left as it now is`;
    throw new TiogaError("SOURCE_CHANGED", message);
  } finally {
    await source.close();
  }
}

/** Whether it is some of a log's mark, or none, and then only NULs. */
async function isTornInMark(source: ByteSource): Promise<boolean> {
  let tear: number | undefined;
  for await (const chunk of new LogSource(source).chunks(0)) {
    tear = tear === undefined ? chunk.findIndex((byte, at) => byte !== LOG_MARK[at]) : 0;
    if (tear >= 0 && chunk.subarray(tear).some(Boolean)) return false;
  }
  return true;
}
