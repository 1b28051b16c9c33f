// Following a log on disk while another process appends to it.

import { closeSync, openSync, readSync, statSync } from "node:fs";
import { constants, open, stat } from "node:fs/promises";
import { isAbsolute, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError, wrongValue } from "../../document/error.js";
import {
  limitExceeded,
  resolveLimits,
  STREAMING_LIMITS,
  type Limits,
} from "../../document/limits.js";
import { BatchedEntries, type Batches } from "../../document/streaming/entries.js";
import { checkSignal } from "../../document/streaming/signals.js";
import type { NodeEntry } from "../../document/tree.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { headersIn, LOG_MARK, startsLikeLog, type Link } from "../../format/log-header.js";
import { LogSource, readTail } from "../../log/on-demand/log-source.js";
import { LogReader, skipSegment } from "../../log/reading/log-reader.js";
import { checkSegment, SegmentReader } from "../../log/reading/segment.js";
import type { ByteSource } from "../../reader/sources.js";
import { sourceOf } from "../file-source.js";
import { hasCode, ignoring, naming, pathString, systemPath } from "../paths.js";
import { checkIsFile, checkIsLog } from "./log-file.js";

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
  return follow(pathString(path), options);
}

/**
 * No appender cuts a valid segment, but what follows the last may be torn, cut and written anew even
 * while it is read. So each look at the file starts afresh, as if from a stored cursor.
 * `backlog`, for `tioga tail`, is the number of nodes to give from before `"end"`.
 */
export function follow(name: string, options: FollowOptions, backlog = 0): FollowedNodes {
  const { maxBytes } = resolveLimits(options);
  const { after, reopen, wait = true } = options;
  // The working folder may change. `resolve` would cancel a `..` against a link before it.
  const path = systemPath(isAbsolute(name) || name === "" ? name : process.cwd() + sep + name);
  const stop = new AbortController();
  /** Just after the entry that was given last. */
  let cursor = after === "end" ? findEnd(path, backlog, maxBytes) : parseCursor(after);
  /** Where the next look starts. It may be past the cursor, or in a newer file. */
  let position = cursor;

  const entries = new BatchedEntries(batches(), checkSignal(options.signal), () => stop.abort());
  const getter = { get: () => formatCursor(cursor) };
  return Object.defineProperty(entries as typeof entries & FollowedNodes, "cursor", getter);

  /** Looks at the file whenever it has changed, and goes on to the next that takes its name. */
  async function* batches(): Batches {
    let file, seenVersion, lastFault;
    try {
      for (; ; await sleep(POLL_MS, undefined, { signal: stop.signal })) {
        // Without O_NONBLOCK, opening a FIFO would wait for a writer before we could refuse it.
        const flags = constants.O_RDONLY | constants.O_NONBLOCK;
        file ??= await open(path, flags).catch(reopen && wait ? ignoring("ENOENT") : undefined);
        if (!file) continue;
        // The name first, so that all that was added before the file lost it is still given.
        const named = await stat(path, { bigint: true }).catch(ignoring("ENOENT", "ENOTDIR"));
        const stats = await file.stat({ bigint: true });
        checkIsFile(stats, name);
        const version = `${stats.ino} ${stats.size} ${stats.ctimeNs}`;
        try {
          if (version !== seenVersion) yield* look(sourceOf(file, name, Number(stats.size)));
          [seenVersion, lastFault] = [version, undefined];
        } catch (fault) {
          // A repair in the middle of a look can show as a fault, but not as the same one twice.
          if (!(fault instanceof TiogaError) || fault.message === lastFault) throw fault;
          lastFault = fault.message;
          continue;
        }
        if (!wait) return;
        if (named?.ino === stats.ino && named.dev === stats.dev) continue;
        if (!reopen) throw replaced(name);
        // The old log's writer may go on until it has started the new one.
        if (!named?.size) continue;
        await file.close();
        [file, position] = [await open(path, flags).catch(ignoring("ENOENT")), undefined];
      }
    } catch (error) {
      throw naming(name, error);
    } finally {
      await file?.close();
    }
  }

  /** Gives the entries from `position` to the end of the valid segments. */
  async function* look(source: ByteSource): Batches {
    const start = position;
    const log = new LogSource(source, maxBytes);
    const at = start && (await log.follow(start));
    if (at instanceof TiogaError || (at && at.end > log.size)) {
      // Bytes that were lost before the position have moved its segment.
      const fault = await readTail(log, { unfinished: true }).catch((error: unknown) => error);
      throw hasCode(fault, "BAD_LENGTH") ? fault : replaced(name);
    }
    if (!at) await checkIsLog(source, name);
    const segments = new SegmentReader({ maxBytes, unfinished: true, onlyTorn: true }, { at });
    const nodes = new LogReader(resolveLimits(options, STREAMING_LIMITS));
    const take = (): NodeEntry | undefined => {
      for (let depth; (depth = nodes.nextDepth()) >= 0; nodes.skip()) {
        if (start && nodes.header?.offset === start.offset && nodes.passed < start.given) continue;
        const node = nodes.next();
        cursor = position = positionOf(nodes);
        return { node, depth };
      }
      return undefined;
    };
    yield* nodes.batches(log.chunks(segments.end), segments, { batch: () => take, isOver: false });
    if (nodes.header) position = positionOf(nodes);
  }
}

function positionOf({ header, passed }: LogReader): Position {
  return { offset: header!.offset, crc: header!.crc, given: passed };
}

function replaced(name: string): TiogaError {
  const message = `${name} is not the log that was being followed: it has been rotated, compacted, recovered, removed or cut back`;
  return new TiogaError("SOURCE_CHANGED", message);
}

// A cursor: a place between two nodes of a log, which a program can store as a string.

/**
 * Just after the first `given` nodes of a segment. A header's checksum covers those of all before
 * it, so the link holds in no other log.
 */
interface Position extends Link {
  given: number;
}

// Programs store these strings, so the forms stay. The checksum is last, so that a cut one shows.
const START = "start";
const POSITION = /^n(\d{1,15})-(\d{1,15})-([\da-f]{8})$/;

/** No position means the place before the root. */
function formatCursor(position: Position | undefined): string {
  if (!position) return START;
  return `n${position.given}-${position.offset}-${position.crc.toString(16).padStart(8, "0")}`;
}

function parseCursor(text: string = START): Position | undefined {
  // A cursor that was kept in a file may have gained a line end.
  const trimmed = String(text).trim();
  if (trimmed === START) return undefined;
  const [, given, offset, crc] = POSITION.exec(trimmed) ?? [];
  if (crc) return { given: Number(given), offset: Number(offset), crc: parseInt(crc, 16) };
  throw wrongValue("after", text, '"end", or the cursor of an earlier followNodes');
}

/**
 * The position `count` nodes before the end of a log's valid segments. It is synchronous, so that
 * "now" means the time of a call. Damage, or a file that is no log, is reported on reading forward.
 */
function findEnd(path: string | Buffer, count: number, maxBytes: number): Position | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const file = openSync(path, "r");
  const read = (from: number, to: number): Uint8Array => {
    const bytes = new Uint8Array(to - from);
    return bytes.subarray(0, readSync(file, bytes, { position: from }));
  };
  try {
    if (!startsLikeLog(read(0, LOG_MARK.length))) return undefined;
    for (let to = stats.size, span = 2 * PAGE_SIZE, from = to; from > 0;) {
      from = Math.max(to - span, 0);
      const bytes = read(from, to);
      for (const header of headersIn(bytes, from).reverse()) {
        const { offset, crc, bodyAt, end } = header;
        const segment = checkSegment(header, bytes.subarray(bodyAt - from, end - from));
        if (segment instanceof TiogaError) continue;
        count -= skipSegment(segment).passed;
        if (count <= 0) return { offset, crc, given: Math.abs(count) };
        to = offset;
      }
      if (to - from < span) continue;
      // No whole segment lay in these bytes, so read more at once.
      if (span > maxBytes) throw limitExceeded("maxBytes", maxBytes, from);
      span *= 2;
    }
    return undefined;
  } finally {
    closeSync(file);
  }
}
