// appendDocument: opening a log on disk, under its lock, to add nodes at its end.

import fs from "node:fs/promises";
import { checkOptions } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import type { TiogaNode } from "../../document/node.js";
import { checkSignal } from "../../document/streaming/signals.js";
import { checkTree } from "../../document/validity.js";
import { DocumentWriter } from "../../io/document-writer.js";
import type { LogState } from "../../log/log-encoder.js";
import { readLogState } from "../../log/on-demand/resume.js";
import { resolveLog, type LogOptions } from "../../log/log-output.js";
import { abortable, type ByteSource } from "../../reader/sources.js";
import { followLinks } from "../destination.js";
import { checkLockOption, Lock } from "../lock.js";
import { ignoring, pathString, rethrowNaming, systemPath } from "../paths.js";
import { AppendSink, type LockedLog } from "./append-sink.js";
import { checkIsFile, checkIsLog, frontOf, notAFile } from "./log-file.js";

/** Options of {@link appendDocument}. */
export interface AppendOptions {
  /** The root of a new log, with any children. A log that has one keeps it. Default `{ text: "" }`. */
  root?: TiogaNode | undefined;
  /**
   * Whether each segment is on the disk before the next is written. Without it, what was flushed
   * survives a crash of the program, but a power cut may damage any of the log. Default `true`.
   */
  fsync?: boolean | undefined;
  /**
   * What to do if another appender, or a {@link fileSink}, has the file's lock. That of a killed
   * process lasts for 10 seconds. Default `"fail"`, which throws `LOCKED`.
   */
  lock?: "fail" | "wait" | undefined;
  /** Gives up the opening, and later aborts the writer. What is under way rejects with its reason. */
  signal?: AbortSignal | undefined;
  /** When segments end. */
  log?: true | LogOptions | undefined;
  /** Told when the file's tail, which a crash has torn, is cut off. */
  onWarning?: ((message: string) => void) | undefined;
}

/**
 * Makes a log or adds to one, with new nodes under its root. What a finished `flush` covered
 * survives a kill, a power cut, a full disk and `abort`.
 *
 * It examines only the file's tail, and cuts off whatever follows the last valid segment. A torn
 * first segment, or NULs alone, counts as an empty file. Any other file that is not a log is
 * `BAD_ARGUMENT`, and is left as it was. The writer fails with `LOCKED` if it loses the lock, and
 * with `SOURCE_CHANGED` if a program that takes no lock cuts, extends or removes the file.
 */
export async function appendDocument(
  path: string | URL,
  options: AppendOptions = {},
): Promise<DocumentWriter> {
  const name = pathString(path);
  checkAppendOptions(options);
  const log = await openLocked(name, options).catch(rethrowNaming(name));
  try {
    return await resume(log, options).catch(rethrowNaming(name));
  } catch (error) {
    await log.file.close().catch(() => {});
    log.lock.release();
    throw error;
  }
}

/** Before the file is touched. */
function checkAppendOptions(options: AppendOptions): void {
  checkOptions(options);
  checkLockOption(options.lock);
  if (!resolveLog(options.log ?? true, "tioga2")) {
    throw new TiogaError("BAD_ARGUMENT", "log is false, but only a log can be appended to");
  }
  const { onWarning } = options;
  if (onWarning !== undefined && typeof onWarning !== "function") {
    throw new TiogaError("BAD_ARGUMENT", `onWarning is ${quote(onWarning)}; it must be a function`);
  }
  checkSignal(options.signal)?.throwIfAborted();
}

async function openLocked(name: string, options: AppendOptions): Promise<LockedLog> {
  const stats = await fs.stat(systemPath(name)).catch(ignoring("ENOENT"));
  if (stats) checkIsFile(stats, name);
  else if (options.root !== undefined) checkTree(options.root);
  const target = await followLinks(name);
  if (typeof target === "number") throw notAFile(name);
  const lock = await Lock.take(target, name, options.lock ?? "fail", options.signal);
  try {
    const file = await fs.open(systemPath(target), fs.constants.O_RDWR | fs.constants.O_CREAT);
    return { file, lock, target, name };
  } catch (error) {
    lock.release();
    throw error;
  }
}

async function resume(log: LockedLog, options: AppendOptions): Promise<DocumentWriter> {
  const { file, name } = log;
  const { root, fsync = true, signal, onWarning } = options;
  const { size } = await file.stat();
  const state = await examine(frontOf(file, size), name, signal);
  const end = state?.jumps.at(-1)?.end ?? 0;
  const sink = new AppendSink(log, size, fsync);
  await sink.startAt(end);
  if (end < size) {
    const count = (size - end).toLocaleString("en-US");
    onWarning?.(
      `The last ${count} bytes of ${name} were not a whole segment, and have been cut off`,
    );
  }
  signal?.throwIfAborted();
  return new DocumentWriter(sink, { root, log: options.log ?? true, signal, resume: state });
}

async function examine(
  bytes: ByteSource,
  name: string,
  signal?: AbortSignal,
): Promise<LogState | undefined> {
  const source = signal ? abortable(bytes, signal) : bytes;
  try {
    await checkIsLog(source, name);
    return await readLogState(source);
  } finally {
    await source.close?.();
  }
}
