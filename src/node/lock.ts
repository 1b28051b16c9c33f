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
  release(): Promise<void>;
}

/** A lock that has not been refreshed for this long belongs to a dead process. */
const STALE_MS = 10_000;
const RETRY_MS = 25;

/** Locks the file at the real path `target`, which need not exist. Messages call it `name`. */
export async function lockFile(target: string, name: string, wait: boolean): Promise<Lock> {
  // proper-lockfile listens for signals from the moment that it is loaded.
  const restoreHost = protectHostSignals();
  const { lock } = (await import("proper-lockfile")).default;
  restoreHost();

  const lockfilePath = lockPath(target);
  let lost: Error | undefined;
  const options = {
    lockfilePath,
    realpath: false,
    stale: STALE_MS,
    onCompromised: (error: Error) => (lost = error),
    // Its own exit hook would free the lock again after ours, when it may be another writer's.
    fs: { ...fs, rmdirSync: () => {} },
  };

  let unlock: (() => Promise<void>) | undefined;
  while (unlock === undefined) {
    try {
      unlock = await lock(target, options);
    } catch (cause) {
      if (!hasCode(cause, "ELOCKED")) throw cause;
      if (!wait) throw new TiogaError("LOCKED", `${name} is locked by another writer`, { cause });
      await sleep(RETRY_MS * (1 + Math.random()));
    }
  }

  const forget = atExit(() => {
    if (!lost) fs.rmdirSync(lockfilePath);
  });
  return {
    check() {
      if (!lost) return;
      throw new TiogaError("LOCKED", `The lock on ${name} was lost to another writer`, {
        cause: lost,
      });
    },
    async release() {
      // A lock that cannot be removed goes stale, and is no reason to fail a finished write.
      await unlock().catch(() => {});
      forget();
    },
  };
}

/** `NAME.lock`, as other users of proper-lockfile expect, unless that is too long. */
function lockPath(target: string): string {
  const usual = `${target}.lock`;
  if (sibling(target, "", ".lock") === usual) return usual;
  const digest = createHash("sha256").update(basename(target)).digest("hex").slice(0, 16);
  return sibling(target, "", `.${digest}.lock`);
}
