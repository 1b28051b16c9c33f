import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TiogaError } from "../document/error.js";
import { atExit, protectHostSignals } from "./at-exit.js";
import { sibling } from "./sibling.js";
import { hasCode } from "./system-error.js";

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
export async function lockFile(target: string, name: string, wait: boolean): Promise<Lock> {
  const folder = lockPath(target);
  let abandoned = false;
  const unlock = await acquire(target, folder, wait, () => (abandoned = true));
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
  lockfilePath: string,
  wait: boolean,
  onCompromised: () => void,
): Promise<(() => Promise<void>) | undefined> {
  // proper-lockfile listens for signals from the moment that it is loaded.
  const restoreHost = protectHostSignals();
  const { lock } = (await import("proper-lockfile")).default;
  restoreHost();

  const options = {
    lockfilePath,
    onCompromised,
    realpath: false,
    stale: STALE_MS,
    // Its own exit hook would free the lock again after ours, when it may be another writer's.
    fs: { ...fs, rmdirSync: () => {} },
  };
  for (;;) {
    try {
      return await lock(target, options);
    } catch (error) {
      if (!hasCode(error, "ELOCKED")) throw error;
      if (!wait) return undefined;
      await sleep(RETRY_MS * (1 + Math.random()));
    }
  }
}

function isAt(fd: number, path: string): boolean {
  try {
    return fs.statSync(path, { bigint: true }).ino === fs.fstatSync(fd, { bigint: true }).ino;
  } catch {
    return false;
  }
}

/** `NAME.lock`, as other users of proper-lockfile expect, unless that is too long. */
function lockPath(target: string): string {
  const usual = `${target}.lock`;
  if (sibling(target, "", ".lock") === usual) return usual;
  const digest = createHash("sha256").update(basename(target)).digest("hex").slice(0, 16);
  return sibling(target, "", `.${digest}.lock`);
}
