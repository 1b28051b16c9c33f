// A replacement is a temporary file beside its target, which takes the target's place by a rename.

import fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { TiogaError } from "../document/error.js";
import { atExit } from "./at-exit.js";
import type { Destination } from "./destination.js";
import type { FileSinkOptions } from "./file-sink.js";
import { findLock, takeLock } from "./lock.js";
import { attempt, ignoring, statOf, systemPath, temporarySibling } from "./paths.js";

/** Writing or replacing this much takes less time than handing the job to another thread. */
export const SMALL_BYTES = 128 * 1024;

const EVERY_PERMISSION = 0o7777;
/** With the set-group-ID bit. */
const GROUP_PERMISSIONS = 0o2070;

/** How a system says that we may not, or that its file system has no such thing. */
const ignoreRefusal = ignoring("EPERM", "EACCES", "EINVAL", "EISDIR", "ENOTSUP", "ENOSYS");
/** Some file systems have no sync. */
export const ignoreNoSync = ignoring("EINVAL", "ENOTSUP");

/** `target` is a real path, and messages call it `name`. */
export async function openReplacement(
  target: string,
  name: string,
  options: FileSinkOptions,
): Promise<Destination> {
  const { fsync = true, mode = EVERY_PERMISSION } = options;
  // A sink that asks for no lock needs it only to rename, but it is kinder to fail before the work.
  const asksForLock = options.lock !== undefined;
  const isTaken = !asksForLock && findLock(target)?.isDirectory();
  if (isTaken) (await takeLock(target, name, options)).release();
  let held = asksForLock ? await takeLock(target, name, options) : undefined;

  const temporary = systemPath(temporarySibling(target));
  let old: fs.BigIntStats | undefined;
  let fd: number;
  try {
    old = statOf(target);
    // A rename needs only the folder's permission, and would replace a read-only file.
    if (old) fs.accessSync(systemPath(target), fs.constants.W_OK);
    // The new file starts private, since the old one may be.
    fd = fs.openSync(temporary, "wx", (old ? 0o600 : 0o666) & mode);
  } catch (error) {
    held?.release();
    throw error;
  }
  let isOpen = true;
  const forget = atExit(() => fs.unlinkSync(temporary));
  return { fd, target, commit, discard };

  async function commit(throwIfAborted: () => void): Promise<void> {
    if (fsync) await promisify(fs.fsync)(fd).catch(ignoreNoSync);
    throwIfAborted();
    const found = findLock(target);
    const isNew = !old && !held && !found;
    if (!isNew || !link()) await rename(found?.isDirectory() !== false, throwIfAborted);
    forget();
    if (fsync) await syncFolderOf(target);
  }

  async function discard(idle: Promise<unknown>): Promise<void> {
    // This comes first because a writer's constructor that throws can't wait for the rest.
    held?.release();
    await idle;
    attempt(closeFile);
    await fs.promises.unlink(temporary).finally(forget);
  }

  /** A link replaces nothing, so it needs no lock. False if the name is taken, or links don't work. */
  function link(): boolean {
    closeFile();
    if (!attempt(() => fs.linkSync(temporary, systemPath(target)))) return false;
    attempt(() => fs.unlinkSync(temporary));
    return true;
  }

  /** Under the lock, no other writer can come between the check and the rename. */
  async function rename(canLock: boolean, throwIfAborted: () => void): Promise<void> {
    const lock = held ?? (canLock ? await takeLock(target, name, {}) : undefined);
    // From here on `discard` must leave the lock alone, since the rename may be under way.
    held = undefined;
    try {
      throwIfAborted();
      lock?.check();
      const now = statOf(target);
      if (versionOf(now) !== versionOf(old)) {
        const message = `${name} was changed while it was being written, and has been left as it now is`;
        throw new TiogaError("SOURCE_CHANGED", message);
      }
      if (now) inherit(fd, now, mode);
      const isQuick = !now || Number(now.size) + fs.fstatSync(fd).size <= SMALL_BYTES;
      closeFile();
      if (isQuick) fs.renameSync(temporary, systemPath(target));
      else await fs.promises.rename(temporary, systemPath(target));
    } finally {
      lock?.release();
    }
  }

  function closeFile(): void {
    if (!isOpen) return;
    isOpen = false;
    fs.closeSync(fd);
  }
}

/** The owner goes first, because changing it clears the set-user-ID bit. */
function inherit(fd: number, { uid, gid, mode }: fs.BigIntStats, allowed: number): void {
  const chown = (user: number): boolean =>
    attempt(() => fs.fchownSync(fd, user, Number(gid)), ignoreRefusal);
  const hasGroup = chown(Number(uid)) || chown(-1) || fs.fstatSync(fd).gid === Number(gid);
  const kept = Number(mode) & EVERY_PERMISSION & allowed;
  attempt(() => fs.fchmodSync(fd, hasGroup ? kept : kept & ~GROUP_PERMISSIONS), ignoreRefusal);
}

/** What differs after a file has been written to or replaced, but not after a change of mode. */
function versionOf(stats: fs.BigIntStats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs}`;
}

/** Makes a file's name survive a power cut, where the system lets a folder be synced. */
export async function syncFolderOf(path: string): Promise<void> {
  const folder = await fs.promises.open(systemPath(dirname(path)), "r").catch(ignoreRefusal);
  try {
    await folder?.sync().catch(ignoreRefusal);
  } finally {
    await folder?.close();
  }
}
