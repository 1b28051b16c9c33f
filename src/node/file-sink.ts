// fileSink: a sink that replaces a file whole or not at all.

import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { checkInteger, checkOptions, isBytes } from "../document/arguments.js";
import { badArgument, refusal, TiogaError } from "../document/error.js";
import { checkSignal, onAbort } from "../document/streaming/signals.js";
import type { SegmentHeader } from "../format/log-header.js";
import type { RewritingSink } from "../log/log-output.js";
import type { Scratch, Sink } from "../writer/sink.js";
import { followLinks, openDevice, type Destination } from "./destination.js";
import { LONGEST_READ, startPastEnd } from "./file-source.js";
import { checkNotExtended } from "./log/log-file.js";
import { ignoring, naming, pathString, statOf, systemError, systemPath } from "./paths.js";
import { openReplacement, SMALL_BYTES } from "./replacement.js";
import { scratchInTemporaryFolder, temporaryFile } from "./temporary-file.js";

/** How {@link fileSink} writes its file. */
export interface FileSinkOptions {
  /**
   * How many bytes of the old file to keep in front of what is written; they are copied. A file
   * with fewer is refused. Default 0.
   */
  start?: number | undefined;
  /**
   * Holds the file's lock from opening to closing, which keeps other writers out. If one has it,
   * `"fail"` throws `LOCKED` and `"wait"` waits, in no fixed order. By default the sink keeps nobody
   * out, but it too fails with `LOCKED` while another writer holds the lock.
   */
  lock?: "fail" | "wait" | undefined;
  /**
   * The most permission that the file may have, such as `0o600`. It narrows the usual mode of a new
   * file, and the mode that is kept from an old one.
   */
  mode?: number | undefined;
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

/**
 * Opens a sink that writes beside `path` and renames at `close`, so that the path always holds the
 * whole old file or the whole new one. The system's errors keep their `code` and name `path`.
 *
 * - `close` fails with `SOURCE_CHANGED` if the file has been changed, made or removed since the sink
 *   was opened, and leaves that change in place.
 * - The folder must be writable, and so must any old file, or this rejects with `EACCES`. The disk
 *   needs room for both files, and for comments and formatting past 8 MiB a second time.
 * - The only error that can follow the rename is a failure to sync the folder.
 * - A symbolic link stays, and the file that it leads to is replaced or made.
 * - The mode that the old file has at `close` is kept, and its owner and group as far as the system
 *   allows. A new group gets no access.
 * - Extended attributes and access control lists are not. Hard links keep the old content.
 * - A device, a FIFO or `/dev/stdout` is written in place, so a failure can leave part of a file.
 *   `lock` and `fsync` do nothing there, and `start` is refused. A FIFO waits for its reader.
 * - The temporary file and the lock are removed when the process exits. A signal that kills it
 *   leaves them, so call `process.exit` from a handler. Abort a worker's sink before it is stopped.
 */
export async function fileSink(
  path: string | URL,
  options: FileSinkOptions = {},
): Promise<Required<Sink>> {
  const name = pathString(path);
  checkOptions(options);
  const signal = checkSignal(options.signal);
  const start = checkInteger("start", options.start ?? 0, 0);
  checkInteger("mode", options.mode ?? 0, 0);

  let sink: FileSink | undefined;
  try {
    signal?.throwIfAborted();
    sink = new FileSink(await openDestination(name, { ...options }), name, signal);
    if (start > 0) await copyFront(name, start, sink);
    signal?.throwIfAborted();
    return sink;
  } catch (error) {
    await sink?.abort(error);
    throw naming(name, error);
  }
}

async function openDestination(path: string, options: FileSinkOptions): Promise<Destination> {
  const { start, signal } = options;
  const stats = statOf(path);
  if (stats?.isDirectory()) throw systemError("EISDIR", "open", path);
  const target = followLinks(path);
  if (start && (typeof target === "number" || stats?.isFile() === false)) {
    throw badArgument(`start is ${start}, but ${path} is a pipe or a device`);
  }
  if (typeof target === "number") return { fd: target };
  if (stats?.isFile() === false) return openDevice(path, stats, signal);
  return openReplacement(target, path, options);
}

async function copyFront(path: string, length: number, sink: Sink): Promise<void> {
  const { size } = fs.statSync(systemPath(path));
  if (length > size) throw startPastEnd(path, length, size);
  const front = fs.createReadStream(systemPath(path), { end: length - 1, highWaterMark: 1 << 20 });
  for await (const chunk of front) await sink.write(chunk as Buffer);
}

/** Runs writes and the close in the order of their calls. The first failure discards the rest. */
class FileSink implements Required<Sink>, RewritingSink {
  readonly releasesBlocks = true;
  readonly atomic: boolean;
  /** The end of the latest step. Never rejects. */
  private idle: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  /** The first error, and the end of the discarding that it started. */
  private failure: { error: unknown; discarded: Promise<void> | undefined } | undefined;
  private readonly stopWatching: (() => void) | undefined;

  constructor(
    private readonly destination: Destination,
    private readonly path: string,
    signal: AbortSignal | undefined,
  ) {
    this.atomic = destination.target !== undefined;
    this.stopWatching = onAbort(signal, (reason) => void this.fail(reason));
  }

  write(block: Uint8Array): Promise<void> {
    return this.step(async () => {
      if (!isBytes(block)) throw refusal("A sink takes a Uint8Array", block);
      for (let at = 0; at < block.length; this.throwIfFailed()) {
        at += await this.writeSome(block.subarray(at, at + LONGEST_READ));
      }
    });
  }

  /** No write holds anything back, so this only waits its turn. */
  flush(): Promise<void> {
    return this.step(() => {});
  }

  close(): Promise<void> {
    const closing = this.step(() => this.destination.commit?.(() => this.throwIfFailed()));
    this.isClosed = true;
    return closing.then(this.stopWatching);
  }

  abort(cause?: unknown): Promise<void> {
    return this.fail(new TiogaError("ABORTED", `Writing ${this.path} was aborted`, { cause }));
  }

  /** Beside the file, since the temporary folder may be small, or itself in memory. */
  openScratch(): Promise<Scratch | undefined> {
    const { target } = this.destination;
    return target === undefined ? scratchInTemporaryFolder() : temporaryFile(target, this.path);
  }

  async checkNotExtended(last: SegmentHeader): Promise<void> {
    if (this.atomic && statOf(this.path)) await checkNotExtended(this.path, last);
  }

  /** Returns how many of the bytes were written. */
  private async writeSome(bytes: Uint8Array): Promise<number> {
    const { fd } = this.destination;
    if (this.atomic && bytes.length <= SMALL_BYTES) return fs.writeSync(fd, bytes);
    const done = await promisify(fs.write)(fd, bytes).catch(ignoring("EAGAIN"));
    if (!done) await sleep(1); // The pipe is full.
    return done?.bytesWritten ?? 0;
  }

  private async step(action: () => void | Promise<void>): Promise<void> {
    if (this.isClosed) throw new TiogaError("CLOSED", `The sink for ${this.path} is closed`);
    const done = this.idle.then(() => {
      this.throwIfFailed();
      return action();
    });
    this.idle = done.catch((error: unknown) => void this.fail(naming(this.path, error)));
    await done.catch(async () => {
      await this.failure?.discarded;
      this.throwIfFailed();
    });
  }

  private throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  /** Never rejects: the first error is the one to report. */
  private async fail(error: unknown): Promise<void> {
    this.stopWatching?.();
    this.failure ??= { error, discarded: this.destination.discard?.(this.idle).catch(() => {}) };
    await this.failure.discarded;
  }
}
