import { stat } from "node:fs/promises";
import { checkInteger, checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { checkSignal } from "../document/streaming/signals.js";
import type { Sink } from "../writer/sink.js";
import { DestinationSink } from "./destination-sink.js";
import { followLinks, type Destination } from "./destination.js";
import { fileSource, startPastEnd } from "./file-source.js";
import { borrowDescriptor, openDevice } from "./in-place.js";
import { checkLockOption, Lock } from "./lock.js";
import { ignoring, naming, pathString, systemError, systemPath } from "./paths.js";
import { Replacement } from "./replacement.js";
import { WriteBehind } from "./write-behind.js";

/** How {@link fileSink} writes its file. */
export interface FileSinkOptions {
  /**
   * How many bytes of the old file to keep in front of what is written; they are copied. A file
   * with fewer is refused. Default 0.
   */
  start?: number | undefined;
  /**
   * Keeps out other sinks that ask for the lock, from opening to closing. If one has it, `"fail"`
   * throws `LOCKED` and `"wait"` waits, in no fixed order. By default there is no lock, and the
   * last to close wins.
   */
  lock?: "fail" | "wait" | undefined;
  /**
   * Whether `close` waits until the file is on the disk. Without it a crash of the program still
   * leaves a whole file, but a power cut may not. Default `true`.
   */
  fsync?: boolean | undefined;
  /**
   * Gives up a wait for the lock or for a FIFO's reader, and later aborts the sink. What is under
   * way rejects with the signal's reason.
   */
  signal?: AbortSignal | undefined;
}

const COPY_BYTES = 1 << 20;

/**
 * Opens a sink that writes beside `path` and renames at `close`, so that the path always holds the
 * whole old file or the whole new one. The system's errors keep their `code` and name `path`.
 *
 * - The folder must be writable, and so must any old file, or this rejects with `EACCES`. The disk
 *   needs room for both files, and for comments and formatting past 8 MiB a second time.
 * - The only error that can follow the rename is a failure to sync the folder.
 * - A symbolic link stays, and the file that it leads to is replaced or made.
 * - The mode that the old file has at `close` is kept, and its owner and group as far as the system
 *   allows. Extended attributes and access control lists are not. Hard links keep the old content.
 * - A device, a FIFO or `/dev/stdout` is written in place, so a failure can leave part of a file.
 *   `lock` and `fsync` do nothing there, and `start` is refused. A FIFO waits for its reader.
 * - If your program handles a signal itself, the sink cleans up only when the program exits. Worker
 *   threads get no signals, so abort a worker's sink before the worker or the process is stopped.
 */
export async function fileSink(
  path: string | URL,
  options: FileSinkOptions = {},
): Promise<Required<Sink>> {
  const name = pathString(path);
  checkOptions(options);
  const signal = checkSignal(options.signal);
  const start = checkInteger("start", options.start ?? 0, 0);
  checkLockOption(options.lock);

  let sink: DestinationSink | undefined;
  try {
    signal?.throwIfAborted();
    const destination = await openDestination(name, options);
    sink = new DestinationSink(destination, new WriteBehind(destination), name, signal);
    if (start > 0) await copyFront(name, start, sink);
    signal?.throwIfAborted();
    return sink;
  } catch (error) {
    await sink?.abort(error);
    throw naming(name, error);
  }
}

async function openDestination(path: string, options: FileSinkOptions): Promise<Destination> {
  const { start, lock, fsync = true, signal } = options;
  const stats = await stat(systemPath(path)).catch(ignoring("ENOENT"));
  if (stats?.isDirectory()) throw systemError("EISDIR", "open", path);
  const target = await followLinks(path);
  const checkNoStart = (): void => {
    if (!start) return;
    throw new TiogaError("BAD_ARGUMENT", `start is ${start}, but ${path} is a pipe or a device`);
  };
  if (typeof target === "number") {
    checkNoStart();
    return borrowDescriptor(target);
  }
  if (stats && !stats.isFile()) {
    checkNoStart();
    return openDevice(path, stats, signal);
  }
  return Replacement.open(target, fsync, lock && (await Lock.take(target, path, lock, signal)));
}

async function copyFront(path: string, length: number, sink: Sink): Promise<void> {
  const old = await fileSource(path);
  try {
    if (length > old.size) throw startPastEnd(path, length, old.size);
    for (let from = 0; from < length; from += COPY_BYTES) {
      await sink.write(await old.read(from, Math.min(COPY_BYTES, length - from)));
    }
  } finally {
    await old.close();
  }
}
