import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError } from "../document/error.js";
import { atExit, protectHostSignals } from "./at-exit.js";
import { systemPath } from "./file-names.js";
import { sibling } from "./sibling.js";
import { hasCode, ignoring } from "./system-error.js";

/** The sole right to replace a file, among the writers that ask for it. */
export interface Lock {
  /** Throws if another writer has taken the lock over, thinking that this one had died. */
  check(): void;
  /** Call it once. Never fails. */
  release(): Promise<void>;
}

/** A lock that has not been refreshed for this long belongs to a dead process. */
const STALE_MS = 10_000;
const RETRY_MS = 25;

/** Locks the file at the real path `target`, which need not exist. Messages call it `name`. */
export async function lockFile(
  target: string,
  name: string,
  wait: boolean,
  signal?: AbortSignal,
): Promise<Lock> {
  const folder = lockPath(target, ".lock");
  let abandoned = false;
  const unlock = await acquire(target, wait, signal, () => (abandoned = true));
  if (!unlock) throw new TiogaError("LOCKED", `${name} is locked by another writer`);

  // proper-lockfile notices a takeover only at its next refresh, which is too late for a process
  // that wakes up and closes. While our folder is open, no other can get its inode number.
  let fd: number;
  try {
    fd = fs.openSync(folder, "r");
  } catch (error) {
    await unlock().catch(() => {});
    throw error;
  }
  const isOurs = (): boolean => !abandoned && isAt(fd, folder);
  const forget = atExit(() => {
    if (isOurs()) fs.rmdirSync(folder);
  });

  return {
    check() {
      if (!isOurs()) {
        throw new TiogaError("LOCKED", `The lock on ${name} was lost to another writer`);
      }
    },
    async release() {
      // A lock that cannot be removed goes stale, and is no reason to fail a finished write.
      if (isOurs()) await unlock().catch(() => {});
      forget();
      fs.close(fd, () => {});
    },
  };
}

/** Gives the function that unlocks, or nothing if the lock is taken and we may not wait. */
async function acquire(
  target: string,
  wait: boolean,
  signal: AbortSignal | undefined,
  onCompromised: () => void,
): Promise<(() => Promise<void>) | undefined> {
  // proper-lockfile listens for signals from the moment that it is loaded.
  const restoreHost = protectHostSignals();
  const { lock } = (await import("proper-lockfile")).default;
  restoreHost();

  const options = {
    // It only hands this to `fs`, which takes bytes too.
    lockfilePath: lockPath(target, ".lock") as string,
    onCompromised,
    realpath: false,
    update: STALE_MS / 2,
    // Its own takeover may remove the fresh lock of a writer that took over a moment before.
    stale: Infinity,
    // Its own exit hook would free the lock again after ours, when it may be another writer's.
    fs: { ...fs, rmdirSync: () => {} },
  };
  for (;;) {
    try {
      return await lock(target, options);
    } catch (error) {
      if (!hasCode(error, "ELOCKED")) throw error;
    }
    if (removeIfStale(target)) continue;
    if (!wait) return undefined;
    await sleep(RETRY_MS * (1 + Math.random()));
    signal?.throwIfAborted();
  }
}

/**
 * Whether it is worth trying for the lock again at once. Only the holder of a second lock may
 * remove a stale one, and it looks again first. That lock is held for three system calls.
 */
function removeIfStale(target: string): boolean {
  const folder = lockPath(target, ".lock");
  const guard = lockPath(target, ".lock.takeover");
  if (!isStale(folder)) return false;
  try {
    fs.mkdirSync(guard);
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
    return isStale(guard) && remove(guard);
  }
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

function remove(folder: fs.PathLike): true {
  try {
    fs.rmdirSync(folder);
  } catch (error) {
    ignoring("ENOENT")(error);
  }
  return true;
}

function isAt(fd: number, path: fs.PathLike): boolean {
  try {
    return fs.statSync(path, { bigint: true }).ino === fs.fstatSync(fd, { bigint: true }).ino;
  } catch {
    return false;
  }
}

/** `NAME.lock`, as other users of proper-lockfile expect, unless that is too long. */
function lockPath(target: string, suffix: string): string | Buffer {
  const usual = target + suffix;
  if (sibling(target, "", suffix) === usual) return systemPath(usual);
  const digest = createHash("sha256")
    .update(systemPath(basename(target)))
    .digest("hex");
  return systemPath(sibling(target, "", `.${digest.slice(0, 16)}${suffix}`));
}
