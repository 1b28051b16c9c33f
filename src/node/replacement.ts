// A replacement is a temporary file beside its target, which takes the target's place by a rename.

import fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { TiogaError } from "../document/error.js";
import { atExit } from "./at-exit.js";
import type { Destination } from "./destination.js";
import type { FileSinkOptions } from "./file-sink.js";
import { findLock, takeLock, type Lock } from "./lock.js";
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

export class Replacement implements Destination {
  readonly fd: number;
  private isOpen = true;
  private readonly temporary: string | Buffer;
  private readonly forget: () => void;

  /** `target` is a real path, and messages call it `name`. `lock` is its lock, if that is held. */
  constructor(
    readonly target: string,
    private readonly name: string,
    private readonly options: FileSinkOptions,
    /** The target as it is at the start. */
    private readonly old: fs.BigIntStats | undefined,
    private lock?: Lock,
  ) {
    // A rename needs only the folder's permission, and would replace a read-only file.
    if (old) fs.accessSync(systemPath(target), fs.constants.W_OK);
    this.temporary = systemPath(temporarySibling(target));
    // The new file starts private, since the old one may be.
    const mode = (old ? 0o600 : 0o666) & (options.mode ?? EVERY_PERMISSION);
    this.fd = fs.openSync(this.temporary, "wx", mode);
    this.forget = atExit(() => fs.unlinkSync(this.temporary));
  }

  async commit(throwIfAborted: () => void): Promise<void> {
    const { fsync = true } = this.options;
    if (fsync) await promisify(fs.fsync)(this.fd).catch(ignoreNoSync);
    throwIfAborted();
    const found = findLock(this.target);
    const isNew = !this.old && !this.lock && !found;
    if (!isNew || !this.link()) await this.rename(found?.isDirectory() !== false, throwIfAborted);
    this.forget();
    if (fsync) await syncFolderOf(this.target);
  }

  async discard(idle: Promise<unknown>): Promise<void> {
    // This comes first because a writer's constructor that throws can't wait for the rest.
    this.lock?.release();
    await idle;
    attempt(() => this.closeFile());
    await fs.promises.unlink(this.temporary).finally(this.forget);
  }

  /** A link replaces nothing, so it needs no lock. False if the name is taken, or links don't work. */
  private link(): boolean {
    this.closeFile();
    if (!attempt(() => fs.linkSync(this.temporary, systemPath(this.target)))) return false;
    attempt(() => fs.unlinkSync(this.temporary));
    return true;
  }

  /** Under the lock, no other writer can come between the check and the rename. */
  private async rename(canLock: boolean, throwIfAborted: () => void): Promise<void> {
    const { target, name, temporary } = this;
    const lock = this.lock ?? (canLock ? await takeLock(target, name, {}) : undefined);
    // From here on `discard` must leave the lock alone, since the rename may be under way.
    this.lock = undefined;
    try {
      throwIfAborted();
      lock?.check();
      const now = statOf(target);
      if (versionOf(now) !== versionOf(this.old)) {
        const message = `${name} was changed while it was being written, and has been left as it now is`;
        throw new TiogaError("SOURCE_CHANGED", message);
      }
      if (now) this.inherit(now);
      const isQuick = !now || Number(now.size) + fs.fstatSync(this.fd).size <= SMALL_BYTES;
      this.closeFile();
      if (isQuick) fs.renameSync(temporary, systemPath(target));
      else await fs.promises.rename(temporary, systemPath(target));
    } finally {
      lock?.release();
    }
  }

  /** The owner goes first, because changing it clears the set-user-ID bit. */
  private inherit({ uid, gid, mode }: fs.BigIntStats): void {
    const { fd } = this;
    const chown = (user: number): boolean =>
      attempt(() => fs.fchownSync(fd, user, Number(gid)), ignoreRefusal);
    const hasGroup = chown(Number(uid)) || chown(-1) || fs.fstatSync(fd).gid === Number(gid);
    const kept = Number(mode) & EVERY_PERMISSION & (this.options.mode ?? EVERY_PERMISSION);
    attempt(() => fs.fchmodSync(fd, hasGroup ? kept : kept & ~GROUP_PERMISSIONS), ignoreRefusal);
  }

  private closeFile(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    fs.closeSync(this.fd);
  }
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
