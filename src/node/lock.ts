// A lock is the empty folder NAME.lock, since making one is atomic even on a network's disk. Its
// holder keeps its time of change fresh. Every release must keep to this, to exclude the others.

import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError, wrongValue } from "../document/error.js";
import { atExit } from "./at-exit.js";
import type { FileSinkOptions } from "./file-sink.js";
import { attempt, ignoring, sibling, systemPath } from "./paths.js";

/** A lock that has not been refreshed for this long belongs to a dead process. */
const STALE_MS = 10_000;
const REFRESH_MS = 1000;
const RETRY_MS = 25;
/** A sink that asked for no lock holds it only for its rename, which takes less than this. */
const RENAME_MS = 250;

/** Locks the file at the real path `target`, which need not exist. Messages call it `name`. */
export async function takeLock(
  target: string,
  name: string,
  { lock, signal }: Pick<FileSinkOptions, "lock" | "signal">,
): Promise<Lock> {
  if (lock !== undefined && lock !== "fail" && lock !== "wait") {
    throw wrongValue("lock", lock, '"fail" or "wait"');
  }
  const folder = lockPath(target);
  const deadline = performance.now() + (lock ? { fail: 0, wait: Infinity }[lock] : RENAME_MS);
  for (;;) {
    signal?.throwIfAborted();
    if (make(folder)) return new Lock(folder, name);
    if (removeIfStale(folder, lockPath(target, ".lock.takeover"))) continue;
    if (performance.now() >= deadline) {
      const message = `${name} is locked by another writer. To wait for it, pass { lock: "wait" }. The lock of a writer that was killed lasts for ${STALE_MS / 1000} seconds`;
      throw new TiogaError("LOCKED", message);
    }
    await sleep(RETRY_MS * (1 + Math.random()));
  }
}

/** What is at the lock's path. A file there, such as `yarn.lock`, is no lock and allows none. */
export function findLock(target: string): fs.Stats | undefined {
  return fs.lstatSync(lockPath(target), { throwIfNoEntry: false });
}

/**
 * The sole right to write a file, among this library's writers. Its system calls are
 * synchronous, so that no exit comes between making the folder and arranging to remove it.
 */
export class Lock {
  /** While our folder is open, no other can get its inode number. Undefined once released. */
  private fd: number | undefined;
  private readonly inode: bigint;
  private refreshedAt = Date.now();
  private readonly timer: NodeJS.Timeout;
  private readonly forget: () => void;

  constructor(
    private readonly folder: fs.PathLike,
    private readonly name: string,
  ) {
    try {
      this.fd = fs.openSync(folder, "r");
      this.inode = fs.fstatSync(this.fd, { bigint: true }).ino;
    } catch (error) {
      remove(folder);
      throw error;
    }
    this.timer = setInterval(() => this.refresh(), REFRESH_MS).unref();
    this.forget = atExit(() => this.release());
  }

  /** Throws if another writer has taken the lock over, thinking that this one had died. */
  check(): void {
    // A process that was suspended or busy must not go on under a lock that is free to take.
    if (Date.now() - this.refreshedAt > REFRESH_MS) this.refresh();
    if (this.isOurs()) return;
    throw new TiogaError("LOCKED", `The lock on ${this.name} was lost to another writer`);
  }

  /** Never fails: a lock that can't be removed goes stale, and must not fail a finished write. */
  release(): void {
    const { fd } = this;
    if (fd === undefined) return;
    clearInterval(this.timer);
    if (this.isOurs()) attempt(() => fs.rmdirSync(this.folder));
    this.fd = undefined;
    attempt(() => fs.closeSync(fd));
    this.forget();
  }

  private refresh(): void {
    const now = new Date();
    this.refreshedAt = now.getTime();
    if (this.isOurs()) attempt(() => fs.utimesSync(this.folder, now, now));
  }

  private isOurs(): boolean {
    let inode: bigint | undefined;
    attempt(() => (inode = fs.statSync(this.folder, { bigint: true }).ino));
    return this.fd !== undefined && inode === this.inode;
  }
}

/**
 * Whether it is worth trying for the lock again at once. Only the holder of a second lock, `guard`,
 * may remove a stale one, and it looks again first. That lock is held for three system calls.
 */
function removeIfStale(folder: fs.PathLike, guard: fs.PathLike): boolean {
  if (!isStale(folder)) return false;
  if (!make(guard)) return isStale(guard) && remove(guard);
  try {
    return !isStale(folder) || remove(folder);
  } finally {
    remove(guard);
  }
}

function isStale(folder: fs.PathLike): boolean {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  return stats !== undefined && stats.mtimeMs < Date.now() - STALE_MS;
}

/** False if it is there already. */
function make(folder: fs.PathLike): boolean {
  return attempt(() => fs.mkdirSync(folder), ignoring("EEXIST"));
}

function remove(folder: fs.PathLike): true {
  attempt(() => fs.rmdirSync(folder), ignoring("ENOENT"));
  return true;
}

/** The target's name and `suffix`. A name that must be cut for that gains a digest of the whole. */
function lockPath(target: string, suffix = ".lock"): string | Buffer {
  if (sibling(target, "", suffix) === target + suffix) return systemPath(target + suffix);
  const digest = createHash("sha256")
    .update(systemPath(basename(target)))
    .digest("hex");
  return systemPath(sibling(target, "", `.${digest.slice(0, 16)}${suffix}`));
}
