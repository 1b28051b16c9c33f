// Following a log on disk while another process appends to it.

import { closeSync, openSync, readSync, statSync, type BigIntStats } from "node:fs";
import { constants, open, stat, type FileHandle } from "node:fs/promises";
import { isAbsolute, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import {
  batchedEntries,
  entriesOf,
  readerOf,
  type Batches,
} from "../../document/streaming/entries.js";
import { checkSignal, onAbort } from "../../document/streaming/signals.js";
import type { NodeEntry } from "../../document/tree.js";
import { LOG_MARK, startsLikeLog, type Link, type SegmentHeader } from "../../format/log-header.js";
import {
  formatCursor,
  parseCursor,
  positionFromEnd,
  type Position,
} from "../../log/on-demand/cursor.js";
import { LogSource } from "../../log/on-demand/log-source.js";
import { LogReader } from "../../log/reading/log-reader.js";
import { readSegments, SegmentReader, type Segment } from "../../log/reading/segment.js";
import { Subtree } from "../../reader/on-demand/selection.js";
import { ignoring, naming, pathString, systemPath } from "../paths.js";
import { checkIsFile, checkIsLog, frontOf } from "./log-file.js";

/** Polling works on every file system, which `fs.watch` does not. */
const POLL_MS = 50;

/** Options of {@link followNodes}. The limits count one segment. */
export interface FollowOptions extends Limits {
  /**
   * Where to start: after a stored {@link FollowedNodes.cursor}, or at `"end"` for only what is added
   * after this call. A cursor from another log is `SOURCE_CHANGED`. Default: at the root.
   */
  after?: string | undefined;
  /**
   * Follows the name, as `tail -F` does. It waits for a file that is not there yet. When a new log
   * takes the name, it finishes the old one and goes on from the new one's root. Default false.
   */
  reopen?: boolean | undefined;
  /** With false, the entries end where the log does now, closed or not. Default true. */
  wait?: boolean | undefined;
  /** Ends the following. The loop then rejects with its reason. */
  signal?: AbortSignal | undefined;
}

/** The entries of a log that grows. */
export interface FollowedNodes extends AsyncGenerator<NodeEntry, void, undefined> {
  /** The place just after the entry that was given last: a short printable string, for `after`. */
  readonly cursor: string;
}

/**
 * Gives the entries of a log and then those that are appended, each once, until `signal` aborts or
 * the loop is left. It goes on past a closing segment, a writer's crash and the next one's repair.
 * It looks at the file 20 times a second, and keeps the process alive.
 *
 * The file may be empty. One that is not a log is `BAD_ARGUMENT`. A log that is cut back or written
 * over is `SOURCE_CHANGED`, and without `reopen` so is one that loses its name. Damage that no crash
 * can have left is thrown as any reader would, after the nodes before it.
 */
export function followNodes(path: string | URL, options: FollowOptions = {}): FollowedNodes {
  return new Follower(pathString(path), options).entries();
}

/** For `tioga tail`: the last `count` entries and then, with `follow`, those that are appended. */
export function tailNodes(
  path: string,
  options: FollowOptions & { count: number; follow: boolean },
): FollowedNodes {
  const { count, follow } = options;
  return new Follower(path, { ...options, after: "end", wait: follow }, count).entries();
}

/** Keeps the cursor, and moves from one file to the next that has the name. */
class Follower {
  private readonly path: string | Buffer;
  private readonly limits: Required<Limits>;
  private readonly maxBytes: number;
  private readonly stop = new AbortController();
  private readonly stopWatching: () => void;
  private opening: Promise<FileHandle | undefined> | undefined;
  /** Just after the entry that was given last. */
  private cursor: Position | undefined;
  /** The same within the segment that is being read, which may have given nothing yet. */
  private reading: Position | undefined;

  /** `backlog` is the number of nodes to give from before `"end"`. */
  constructor(
    private readonly name: string,
    private readonly options: FollowOptions,
    backlog = 0,
  ) {
    // The working folder may change. `resolve` would cancel a `..` against a link before it.
    this.path = systemPath(isAbsolute(name) || name === "" ? name : process.cwd() + sep + name);
    this.limits = resolveLimits(options, STREAMING_LIMITS);
    this.maxBytes = resolveLimits(options).maxBytes;
    this.cursor = options.after === "end" ? this.findEnd(backlog) : parseCursor(options.after);
    this.stopWatching = onAbort(checkSignal(options.signal), () => void this.release());
  }

  entries(): FollowedNodes {
    const reader = readerOf(
      batchedEntries(this.batches(), this.options.signal, () => {
        this.stopWatching();
        return this.release();
      }),
    );
    const take = (): NodeEntry | undefined => {
      const entry = reader.take();
      if (entry) (this.cursor = this.reading!).given++;
      return entry;
    };
    const cursor = { get: () => formatCursor(this.cursor) };
    return Object.defineProperty(entriesOf({ ...reader, take }), "cursor", cursor) as FollowedNodes;
  }

  /** Whatever is not a log counts as empty here, and is refused when it is opened. */
  private findEnd(backlog: number): Position | undefined {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const file = openSync(this.path, "r");
    const read = (from: number, to: number): Uint8Array => {
      const bytes = new Uint8Array(to - from);
      return bytes.subarray(0, readSync(file, bytes, { position: from }));
    };
    try {
      if (!startsLikeLog(read(0, LOG_MARK.length))) return undefined;
      return positionFromEnd({ size: stats.size, read }, backlog, this.maxBytes);
    } finally {
      closeSync(file);
    }
  }

  private async *batches(): Batches {
    try {
      yield* this.followFile(this.cursor);
      while (this.options.reopen && this.options.wait !== false) yield* this.followFile(undefined);
    } catch (error) {
      // Whatever closing the file has made fail is no fault of the log.
      if (!this.stop.signal.aborted) throw naming(this.name, error);
    }
    this.options.signal?.throwIfAborted();
  }

  /** Follows the file that has the name now, until another log takes that. */
  private async *followFile(from: Position | undefined): Batches {
    const { name, options } = this;
    const file = await this.open();
    const log = new GrowingLog(file, name, this.maxBytes);
    const nodes = new LogReader(this.limits);
    for (; ; await this.pause()) {
      // The name first, so that all that was added before the file lost it is still given.
      const named = await stat(this.path, { bigint: true }).catch(ignoring("ENOENT", "ENOTDIR"));
      const stats = await file.stat({ bigint: true });
      for await (const segment of log.newSegments(stats, from)) {
        for (const batch of this.batchesOf(nodes, segment, from)) yield batch;
      }
      if (log.isInDoubt) continue;
      if (options.wait === false) return;
      if (named?.ino === stats.ino && named.dev === stats.dev) continue;
      if (!options.reopen) throw replaced(name);
      // The old log's writer may go on until it has started the new one.
      if (named?.size) return file.close();
    }
  }

  private batchesOf(nodes: LogReader, segment: Segment, from?: Position): Iterable<NodeEntry[]> {
    const { offset, crc } = segment.header;
    let toSkip = offset === from?.offset ? from.given : 0;
    this.reading = { offset, crc, given: toSkip };
    nodes.feed([segment]);
    if (toSkip > 0) nodes.skipWhile(() => toSkip-- > 0);
    return new Subtree().batches(nodes);
  }

  private async open(): Promise<FileHandle> {
    const { reopen, wait = true } = this.options;
    for (; ; await this.pause()) {
      this.stop.signal.throwIfAborted();
      // Without O_NONBLOCK, opening a FIFO would wait for a writer before we could refuse it.
      const opening = open(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
      const file = await (this.opening =
        reopen && wait ? opening.catch(ignoring("ENOENT")) : opening);
      if (file) return file;
    }
  }

  private pause(): Promise<void> {
    return sleep(POLL_MS, undefined, { signal: this.stop.signal });
  }

  private async release(): Promise<void> {
    this.stop.abort();
    await this.opening?.then((file) => file?.close()).catch(() => {});
  }
}

/**
 * An open log that an appender may be writing. No appender cuts a valid segment, but what follows
 * the last may be torn, cut and written anew even while it is read. So each look at the file starts
 * afresh after the last valid segment.
 */
class GrowingLog {
  private last: SegmentHeader | undefined;
  private seenVersion = "";
  /** A repair in the middle of a look can show as a fault, but not as the same one twice. */
  private suspected: string | undefined;

  constructor(
    private readonly file: FileHandle,
    private readonly name: string,
    private readonly maxBytes: number,
  ) {}

  /** Whether the latest look met a fault that the next must confirm. */
  get isInDoubt(): boolean {
    return this.suspected !== undefined;
  }

  /** The segments that have come since the last look. The first look starts at `first`, if given. */
  async *newSegments(stats: BigIntStats, first: Link | undefined): AsyncGenerator<Segment> {
    const { maxBytes, last, suspected } = this;
    const version = `${stats.size} ${stats.ctimeNs}`;
    if (version === this.seenVersion && !suspected) return;
    [this.seenVersion, this.suspected] = [version, undefined];
    checkIsFile(stats, this.name);
    const source = frontOf(this.file, Number(stats.size));
    const log = new LogSource(source, maxBytes);
    const known = last ?? first;
    const header = known && (await log.follow(known));
    if (header instanceof TiogaError || (header && header.end > log.size)) {
      throw last ? replaced(this.name) : foreignCursor(this.name);
    }
    const start = last ? { after: last } : { at: header };
    const reader = new SegmentReader({ maxBytes, unfinished: true, onlyTorn: true }, start);
    try {
      if (!known) await checkIsLog(source, this.name);
      yield* readSegments(log.chunks(reader.end), reader);
    } catch (fault) {
      if (!(fault instanceof TiogaError) || fault.message === suspected) throw fault;
      this.suspected = fault.message;
    }
    this.last = reader.last;
  }
}

function replaced(name: string): TiogaError {
  const message = `${name} was removed, replaced or cut back while it was being followed`;
  return new TiogaError("SOURCE_CHANGED", message);
}

function foreignCursor(name: string): TiogaError {
  const message = `The cursor is not from the log that is now at ${name}, which may have been rotated or compacted`;
  return new TiogaError("SOURCE_CHANGED", message);
}
