import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { promisify } from "node:util";
import { TiogaError } from "../../document/error.js";
import { headLength } from "../../format/log-header.js";
import type { Destination, Output } from "../destination.js";
import { LONGEST_READ } from "../file-source.js";
import type { Lock } from "../lock.js";
import { syncData, syncFolderOf } from "../sync-behind.js";
import { writeSome } from "../write-behind.js";

/** A log's file, open and locked. */
export interface LockedLog {
  file: FileHandle;
  lock: Lock;
  /** Its real path. */
  target: string;
  /** What messages call it. */
  name: string;
}

/**
 * The end of a log, which grows by a segment at each write. When it is durable, all before a
 * segment is on the disk before that is written, so that a power cut can tear only the last.
 */
export class Appending implements Destination, Output {
  readonly fd: number;

  constructor(
    private readonly log: LockedLog,
    /** The length that the file has, unless another hand has been at it. */
    private size: number,
    private readonly durable: boolean,
  ) {
    this.fd = log.file.fd;
  }

  /** Cuts off what follows `end`, if anything does. Call it before the first write. */
  async startAt(end: number): Promise<void> {
    if (end < this.size) await this.cutAt(end);
    if (!this.durable) return;
    // The writer before may have died short of syncing its last segment, or the file's name.
    await syncData(this.fd);
    await syncFolderOf(this.log.target);
  }

  async write(segment: Uint8Array): Promise<void> {
    // A file that had later pages and not its first could not be told from one that is no log.
    const front = this.durable && this.size === 0 ? headLength(0) : 0;
    if (front > 0) await this.add(segment.subarray(0, front));
    await this.add(segment.subarray(front));
  }

  /** No write holds anything back. */
  async flush(): Promise<void> {}

  async commit(): Promise<void> {
    await this.log.file.close();
    this.log.lock.release();
  }

  /** What has been written stays, since a follower may have seen it. */
  async discard(idle: Promise<unknown>): Promise<void> {
    await idle;
    await this.log.file.close().catch(() => {});
    this.log.lock.release();
  }

  private async add(bytes: Uint8Array): Promise<void> {
    const offset = this.size;
    await this.writeAt(offset, bytes);
    if (!this.durable) return;
    try {
      await syncData(this.fd);
    } catch (error) {
      // The system keeps pages that it could not write, and takes them for written. The next
      // appender would build on them, so they are written again for its sync to find, or else go.
      await this.writeAt(offset, bytes)
        .catch(() => this.cutAt(offset))
        .catch(() => {});
      throw error;
    }
  }

  private async writeAt(offset: number, bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      this.checkIsOurs();
      at += await writeSome(this.fd, bytes.subarray(at, at + LONGEST_READ), offset + at);
      this.size = Math.max(this.size, offset + at);
    }
  }

  private async cutAt(end: number): Promise<void> {
    this.checkIsOurs();
    await promisify(fs.ftruncate)(this.fd, end);
    this.size = end;
  }

  /** The lock keeps out only those who ask for it. */
  private checkIsOurs(): void {
    const { lock, name } = this.log;
    lock.check();
    const { nlink, size } = fs.fstatSync(this.fd);
    if (nlink > 0 && size === this.size) return;
    const what = nlink > 0 ? "changed" : "removed or replaced";
    throw new TiogaError("SOURCE_CHANGED", `${name} was ${what} while it was being appended to`);
  }
}
