import type { BigIntStats } from "node:fs";
import { constants, open, stat, type FileHandle } from "node:fs/promises";
import { isAbsolute, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError } from "../../document/error.js";
import type { Head } from "../../format/log-header.js";
import { LogSource } from "../../log/on-demand/log-source.js";
import { findResumePoint } from "../../log/on-demand/resume.js";
import { SegmentReader } from "../../log/reading/segment-reader.js";
import type { Segment } from "../../log/reading/segment.js";
import type { ByteSource } from "../../reader/sources.js";
import { ignoring, systemPath } from "../paths.js";
import { checkIsFile, checkIsLog, frontOf } from "./log-file.js";

/** Polling works on every file system, which `fs.watch` does not. */
const POLL_MS = 50;
/** A file's times may be too coarse to show a change, so it is read this often regardless. */
const DOUBT_MS = 1000;

/**
 * Gives the sound segments of a log that grows. No appender cuts one of those, but what follows
 * them may be torn, cut and written anew even while it is read. So nothing is kept of it: each
 * look starts afresh after the last sound segment.
 */
export class Follower {
  private readonly path: string | Buffer;
  private readonly stop = new AbortController();
  private opening: Promise<FileHandle> | undefined;
  private last: Head | undefined;
  /** How far an appender would have kept the file, when a look last met a fault. */
  private soundEnd = 0;

  /** `maxBytes` bounds a segment's body. */
  constructor(
    private readonly name: string,
    private readonly maxBytes: number,
  ) {
    // The working folder may change. `resolve` would cancel a `..` against a link before it.
    this.path = systemPath(isAbsolute(name) || name === "" ? name : process.cwd() + sep + name);
  }

  get isClosed(): boolean {
    return this.stop.signal.aborted;
  }

  /** Never ends, but fails once it is closed. A segment's bytes are valid until the next. */
  async *segments(): AsyncGenerator<Segment, never, undefined> {
    // Without O_NONBLOCK, opening a FIFO would wait for a writer before we could refuse it.
    const file = await (this.opening = open(this.path, constants.O_RDONLY | constants.O_NONBLOCK));
    let seen: BigIntStats | undefined;
    for (let seenAt = 0; ; await sleep(POLL_MS, undefined, { signal: this.stop.signal })) {
      // The name first, so that all that was added before the file lost it is still given.
      const named = await stat(this.path, { bigint: true }).catch(ignoring("ENOENT", "ENOTDIR"));
      const stats = await file.stat({ bigint: true });
      checkIsFile(stats, this.name);
      if (!seen || isChanged(seen, stats) || performance.now() - seenAt > DOUBT_MS) {
        const isSettled = yield* this.look(file, stats);
        [seen, seenAt] = [isSettled ? stats : undefined, performance.now()];
      }
      if (named?.ino !== stats.ino || named.dev !== stats.dev) throw this.replaced();
    }
  }

  /** Never fails. */
  async close(): Promise<void> {
    this.stop.abort();
    await this.opening?.then((file) => file.close()).catch(() => {});
  }

  /** Gives the new segments. Returns false if it met a fault that it could not yet judge. */
  private async *look(file: FileHandle, stats: BigIntStats): AsyncGenerator<Segment, boolean> {
    const source = frontOf(file, Number(stats.size));
    await this.checkLastIsThere(source);
    try {
      yield* this.readOn(source);
      return true;
    } catch (fault) {
      if (!(fault instanceof TiogaError) || fault.code === "LIMIT_EXCEEDED") throw fault;
      await this.checkLastIsThere(source);
      // Sound segments lay further on before this look began, so no repair explains the fault.
      if (this.soundEnd > this.end) throw fault;
      try {
        await checkIsLog(source, this.name);
        this.soundEnd = (await findResumePoint(source)).end;
        return this.soundEnd <= this.end;
      } catch (refusal) {
        // No appender would repair this, unless one was doing so as it was read.
        if (isChanged(stats, await file.stat({ bigint: true }))) return false;
        throw refusal;
      }
    }
  }

  private async *readOn(source: ByteSource): AsyncGenerator<Segment, void> {
    if (!this.last) await checkIsLog(source, this.name);
    const reader = new SegmentReader(this.maxBytes, { unfinished: true }, this.last);
    for await (const chunk of new LogSource(source, Infinity).chunks(this.end, source.size)) {
      reader.push(chunk);
      for (let segment; (segment = reader.next());) {
        this.last = segment.head;
        yield segment;
      }
    }
  }

  /** Its head's sum covers those of all before it, so this notices a log that is written over. */
  private async checkLastIsThere(source: ByteSource): Promise<void> {
    const { last } = this;
    if (!last) return;
    const head = source.size >= last.end && (await new LogSource(source, Infinity).follow(last));
    if (!head || head instanceof TiogaError) throw this.replaced();
  }

  private get end(): number {
    return this.last?.end ?? 0;
  }

  private replaced(): TiogaError {
    const message = `${this.name} was removed, replaced or cut back while it was being followed`;
    return new TiogaError("SOURCE_CHANGED", message, { offset: this.end });
  }
}

function isChanged(before: BigIntStats, now: BigIntStats): boolean {
  return before.size !== now.size || before.ctimeNs !== now.ctimeNs;
}
