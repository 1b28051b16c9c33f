// Following a log on disk while another process appends to it.

import { constants, open, stat, type FileHandle } from "node:fs/promises";
import { isAbsolute, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import { batchedEntries, type Batches } from "../../document/streaming/entries.js";
import { checkSignal, onAbort } from "../../document/streaming/signals.js";
import type { NodeEntry } from "../../document/tree.js";
import type { SegmentHeader } from "../../format/log-header.js";
import { LogSource } from "../../log/on-demand/log-source.js";
import { LogReader } from "../../log/reading/log-reader.js";
import { readSegments, SegmentReader, type Segment } from "../../log/reading/segment.js";
import { Subtree } from "../../reader/subtree.js";
import { ignoring, naming, pathString, systemPath } from "../paths.js";
import { checkIsFile, checkIsLog, frontOf } from "./log-file.js";

/** Polling works on every file system, which `fs.watch` does not. */
const POLL_MS = 50;

/** Options of {@link followNodes}. The limits count one segment. */
export interface FollowOptions extends Limits {
  /** Ends the following. The loop then rejects with its reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Gives the entries of a log and then those that are appended, each once, until `signal` aborts or
 * the loop is left. It goes on past a closing segment, a writer's crash and the next one's repair.
 * It looks at the file 20 times a second, and keeps the process alive.
 *
 * The file must exist, and may be empty. One that is not a log is `BAD_ARGUMENT`. A log that is
 * removed, replaced or cut back under it is `SOURCE_CHANGED`. Damage that no crash can have left is
 * thrown as any reader would, after the nodes before it.
 */
export function followNodes(
  path: string | URL,
  options: FollowOptions = {},
): AsyncIterable<NodeEntry> {
  const follower = new Follower(pathString(path), options);
  return batchedEntries(follower.batches(), options.signal, () => follower.close());
}

/**
 * No appender cuts a valid segment, but what follows the last may be torn, cut and written anew
 * even while it is read. So each look at the file starts afresh after the last valid segment.
 */
class Follower {
  private readonly path: string | Buffer;
  private readonly maxBytes: number;
  private readonly nodes: LogReader;
  private readonly stop = new AbortController();
  private readonly stopWatching: () => void;
  private opening: Promise<FileHandle> | undefined;
  private last: SegmentHeader | undefined;
  /** The fault that the latest look met. */
  private suspected: TiogaError | undefined;

  constructor(
    private readonly name: string,
    private readonly options: FollowOptions,
  ) {
    // The working folder may change. `resolve` would cancel a `..` against a link before it.
    this.path = systemPath(isAbsolute(name) || name === "" ? name : process.cwd() + sep + name);
    this.maxBytes = resolveLimits(options).maxBytes;
    this.nodes = new LogReader(resolveLimits(options, STREAMING_LIMITS));
    this.stopWatching = onAbort(checkSignal(options.signal), () => void this.release());
  }

  async *batches(): Batches {
    try {
      // Without O_NONBLOCK, opening a FIFO would wait for a writer before we could refuse it.
      this.opening = open(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
      for await (const segment of this.follow(await this.opening)) {
        yield* new Subtree().batches(this.nodes.feed([segment]));
      }
    } catch (error) {
      // Whatever closing the file has made fail is no fault of the log.
      if (!this.stop.signal.aborted) throw naming(this.name, error);
    }
    this.options.signal?.throwIfAborted();
  }

  close(): Promise<void> {
    this.stopWatching();
    return this.release();
  }

  private async release(): Promise<void> {
    this.stop.abort();
    await this.opening?.then((file) => file.close()).catch(() => {});
  }

  private async *follow(file: FileHandle): AsyncGenerator<Segment> {
    for (let seen; ; await sleep(POLL_MS, undefined, { signal: this.stop.signal })) {
      // The name first, so that all that was added before the file lost it is still given.
      const named = await stat(this.path, { bigint: true }).catch(ignoring("ENOENT", "ENOTDIR"));
      const stats = await file.stat({ bigint: true });
      checkIsFile(stats, this.name);
      const version = `${stats.size} ${stats.ctimeNs}`;
      if (version !== seen || this.suspected) yield* this.look(file, Number(stats.size));
      seen = version;
      if (named?.ino !== stats.ino || named.dev !== stats.dev) throw this.replaced();
    }
  }

  private async *look(file: FileHandle, size: number): AsyncGenerator<Segment> {
    const { maxBytes, last, suspected } = this;
    const source = frontOf(file, size);
    const log = new LogSource(source, maxBytes);
    // A header's checksum covers those of all before it, so this notices a log written over.
    if (last && (size < last.end || (await log.follow(last)) instanceof TiogaError)) {
      throw this.replaced();
    }
    const reader = new SegmentReader(
      { maxBytes, unfinished: true, onlyTorn: true },
      { after: last },
    );
    this.suspected = undefined;
    try {
      if (!last) await checkIsLog(source, this.name);
      yield* readSegments(log.chunks(reader.end), reader);
    } catch (fault) {
      // A repair in the middle of a look can show as a fault, but not as the same one twice.
      if (!(fault instanceof TiogaError) || fault.message === suspected?.message) throw fault;
      this.suspected = fault;
    }
    this.last = reader.last;
  }

  private replaced(): TiogaError {
    const message = `${this.name} was removed, replaced or cut back while it was being followed`;
    return new TiogaError("SOURCE_CHANGED", message, { offset: this.last?.end ?? 0 });
  }
}
