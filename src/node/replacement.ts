// A replacement is a temporary file beside its target, which takes the target's place by a rename.

import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { dirname } from "node:path";
import { atExit } from "./at-exit.js";
import type { Destination } from "./destination.js";
import type { Lock } from "./lock.js";
import { attempt, ignoreRefusal, ignoring, systemPath, temporarySibling } from "./paths.js";

export class Replacement implements Destination {
  private file!: FileHandle;
  private old: fs.Stats | undefined;
  private readonly temporary: string | Buffer;
  private readonly forget = atExit(() => fs.unlinkSync(this.temporary));
  private isRenaming = false;

  /** `target` is a real path. The replacement takes over `lock`, even if it fails to open. */
  static async open(target: string, durable: boolean, lock?: Lock): Promise<Replacement> {
    const replacement = new Replacement(target, durable, lock);
    try {
      const old = (replacement.old = statOf(target));
      // A rename needs only the folder's permission, and would replace a read-only file.
      if (old) fs.accessSync(systemPath(target), fs.constants.W_OK);
      // It starts private when there is an old file, which may be.
      replacement.file = await fs.promises.open(replacement.temporary, "wx", old ? 0o600 : 0o666);
      return replacement;
    } catch (error) {
      replacement.release();
      throw error;
    }
  }

  private constructor(
    readonly target: string,
    private readonly durable: boolean,
    private readonly lock: Lock | undefined,
  ) {
    this.temporary = systemPath(temporarySibling(target));
  }

  /** On an open file, `writeFile` goes on from where the last write ended. */
  write(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    return this.file.writeFile(bytes, { signal });
  }

  async commit(signal: AbortSignal): Promise<void> {
    if (this.old) this.inherit(this.old);
    if (this.durable) await this.file.sync().catch(ignoreNoSync);
    // The target may have been made, or given another mode or owner, since the sink was opened.
    const now = statOf(this.target);
    if (now?.isFile()) this.inherit(now);
    await this.file.close();
    signal.throwIfAborted();
    this.lock?.check();
    this.isRenaming = true;
    await fs.promises.rename(this.temporary, systemPath(this.target));
    if (this.durable) await syncFolderOf(this.target);
    this.release();
  }

  async discard(idle: Promise<unknown>): Promise<void> {
    // The lock guards only the rename, and a constructor that throws can't wait for the rest.
    if (!this.isRenaming) this.lock?.release();
    await idle;
    await this.file.close().catch(() => {});
    await fs.promises.unlink(this.temporary).catch(() => {});
    this.release();
  }

  /** The owner goes first, because changing it clears the set-user-ID bit. */
  private inherit({ uid, gid, mode }: fs.Stats): void {
    const { fd } = this.file;
    const chown = (user: number): boolean =>
      attempt(() => fs.fchownSync(fd, user, gid), ignoreRefusal);
    if (!chown(uid)) chown(-1);
    attempt(() => fs.fchmodSync(fd, mode & 0o7777), ignoreRefusal);
  }

  private release(): void {
    this.forget();
    this.lock?.release();
  }
}

// Calls that touch only a file's metadata are synchronous. Each takes far less time than handing
// it to another thread would, and those handovers are most of the cost of a small file.

function statOf(path: string): fs.Stats | undefined {
  return fs.statSync(systemPath(path), { throwIfNoEntry: false });
}

/** Some file systems have no sync. */
export const ignoreNoSync = ignoring("EINVAL", "ENOTSUP");

/** Makes a file's name survive a power cut, where the system lets a folder be synced. */
export async function syncFolderOf(path: string): Promise<void> {
  const folder = await fs.promises.open(systemPath(dirname(path)), "r").catch(ignoreRefusal);
  try {
    await folder?.sync().catch(ignoreRefusal);
  } finally {
    await folder?.close();
  }
}
