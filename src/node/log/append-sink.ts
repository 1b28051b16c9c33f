// The sink of an appender: the end of a log on disk, which grows by a segment at each write.

import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { TiogaError } from "../../document/error.js";
import { headerLength, statedOffset } from "../../format/log-header.js";
import type { Sink } from "../../writer/sink.js";
import { LONGEST_READ } from "../file-source.js";
import type { Lock } from "../lock.js";
import { attempt, rethrowNaming } from "../paths.js";
import { ignoreNoSync } from "../replacement.js";

/**
 * When it is durable, all before a segment is on the disk before that is written, so that a power
 * cut can tear only the last. Writes are synchronous, so that no time passes between the check of
 * the lock and the write. Only the wait for the disk is not.
 */
export class AppendSink implements Sink {
  /** The end of the latest write. Never rejects. */
  private idle: Promise<unknown> | undefined;

  constructor(
    private readonly file: FileHandle,
    private readonly lock: Lock,
    private readonly name: string,
    /** The length that the file has, unless another program has changed it. */
    private size: number,
    private readonly durable: boolean,
  ) {}

  write(segment: Uint8Array): Promise<void> {
    // A file that had later pages and not its first could not be told from one that is no log.
    const front = this.durable && this.size === 0 ? headerLength(0) : 0;
    const pieces = front > 0 ? [segment.subarray(0, front), segment.subarray(front)] : [segment];
    const writing = this.add(pieces).catch(rethrowNaming(this.name));
    // A program that hears of the failure may open the log again at once.
    this.idle = writing.catch(() => this.lock.release());
    return writing;
  }

  /** For an exit, which can't wait. To write a segment twice is harmless, since it has one place. */
  writeNow(segment: Uint8Array): void {
    this.writeAt(statedOffset(segment, 0), segment);
    if (this.durable) attempt(() => fs.fdatasyncSync(this.file.fd), ignoreNoSync);
  }

  async close(): Promise<void> {
    await this.idle;
    const closing = this.file.close().catch(rethrowNaming(this.name));
    await closing.finally(() => this.lock.release());
  }

  /** What has been written stays, since a follower may have seen it. */
  abort(): Promise<void> {
    return this.close();
  }

  private async add(pieces: Uint8Array[]): Promise<void> {
    for (const bytes of pieces) {
      const offset = this.size;
      this.writeAt(offset, bytes);
      try {
        if (this.durable) await this.file.datasync().catch(ignoreNoSync);
      } catch (error) {
        // The system keeps pages that it could not write, and takes them for written. The next
        // appender would build on them, so they are written again for its sync to find, or else go.
        if (!attempt(() => this.writeAt(offset, bytes))) attempt(() => this.cutAt(offset));
        throw error;
      }
    }
  }

  private writeAt(offset: number, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      this.checkIsOurs();
      const length = Math.min(bytes.length - at, LONGEST_READ);
      at += fs.writeSync(this.file.fd, bytes, at, length, offset + at);
      this.size = Math.max(this.size, offset + at);
    }
  }

  cutAt(end: number): void {
    this.checkIsOurs();
    fs.ftruncateSync(this.file.fd, end);
    this.size = end;
  }

  /** The lock keeps out only those who ask for it. */
  private checkIsOurs(): void {
    const { file, lock, name } = this;
    lock.check();
    const { nlink, size } = fs.fstatSync(file.fd);
    if (nlink > 0 && size === this.size) return;
    const what = nlink > 0 ? "changed" : "removed or replaced";
    throw new TiogaError("SOURCE_CHANGED", `${name} was ${what} while it was being appended to`);
  }
}
