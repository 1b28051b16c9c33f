import { stat } from "node:fs/promises";
import { isUint8Array } from "node:util/types";
import { checkInteger, checkOptions } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { checkSignal, onAbort } from "../document/streaming/signals.js";
import { Latch } from "../writer/latch.js";
import type { Scratch, Sink } from "../writer/sink.js";
import { type Destination, followLinks } from "./destination.js";
import { systemPath } from "./file-names.js";
import { fileSource, startPastEnd } from "./file-source.js";
import { borrowDescriptor, openDevice } from "./in-place.js";
import { checkLockOption, Lock } from "./lock.js";
import { Replacement } from "./replacement.js";
import { ignoring, naming, pathString, systemError } from "./system-error.js";
import { scratchBeside, scratchInTemporaryFolder } from "./temporary-file.js";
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
   * throws `LOCKED` and `"wait"` waits. By default there is no lock, and the last to close wins.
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
 * whole old file or the whole new one. Permissions are kept and symbolic links followed. A device
 * or a pipe is written in place. The system's errors keep their `code` and name `path`.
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

  let sink: FileSink | undefined;
  try {
    signal?.throwIfAborted();
    sink = new FileSink(await openDestination(name, options), name, signal);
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

/** Runs writes and the close in the order of their calls. The first failure discards the file. */
class FileSink implements Sink {
  readonly releasesBlocks = true;
  private readonly output: WriteBehind;
  /** The end of the latest step. Never rejects. */
  private idle: Promise<unknown> = Promise.resolve();
  private readonly latch = new Latch((error) => this.discard(error));
  private readonly stopWatching: (() => void) | undefined;

  constructor(
    private readonly destination: Destination,
    private readonly path: string,
    signal: AbortSignal | undefined,
  ) {
    this.output = new WriteBehind(destination);
    this.stopWatching = onAbort(signal, (reason) => void this.latch.fail(reason));
  }

  write(block: Uint8Array): Promise<void> {
    return this.step(() => {
      if (isUint8Array(block)) return this.output.write(block);
      throw new TiogaError("BAD_ARGUMENT", `A sink takes a Uint8Array, not ${quote(block)}`);
    });
  }

  flush(): Promise<void> {
    return this.step(() => this.output.flush());
  }

  close(): Promise<void> {
    const done = this.step(async () => {
      await this.output.flush();
      await this.destination.commit(() => this.latch.check());
      this.stopWatching?.();
    });
    this.latch.close();
    return done;
  }

  abort(cause?: unknown): Promise<void> {
    const message = `Writing ${this.path} was aborted`;
    return this.latch.fail(new TiogaError("ABORTED", message, { cause }));
  }

  /** Beside the file, since the temporary folder may be small, or itself in memory. */
  openScratch(): Scratch | undefined {
    const { target } = this.destination;
    return target === undefined ? scratchInTemporaryFolder() : scratchBeside(target, this.path);
  }

  private async step(action: () => Promise<void>): Promise<void> {
    this.latch.checkOpen(`The sink for ${this.path} is closed`);
    const done = this.idle.then(() => {
      this.latch.check();
      return action();
    });
    this.idle = done.catch((error: unknown) => void this.latch.fail(naming(this.path, error)));
    await done.catch((error: unknown) => this.latch.reject(error));
  }

  private discard(error: unknown): Promise<void> {
    this.stopWatching?.();
    // Stopping the output frees a write that is waiting for a full pipe.
    return this.destination.discard(Promise.all([this.output.stop(error), this.idle]));
  }
}
