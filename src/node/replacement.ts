// A replacement is a temporary file beside its target, which takes the target's place by a rename.

import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { dirname } from "node:path";
import { TiogaError } from "../document/error.js";
import { atExit } from "./at-exit.js";
import type { Destination } from "./destination.js";
import { Lock } from "./lock.js";
import { attempt, ignoreRefusal, ignoring, statOf, systemPath, temporarySibling } from "./paths.js";

/** As for `fileSink`. */
interface ReplacementOptions {
  lock?: "fail" | "wait" | undefined;
  mode?: number | undefined;
  fsync?: boolean | undefined;
  signal?: AbortSignal | undefined;
}

const EVERY_PERMISSION = 0o7777;
/** With the set-group-ID bit. */
const GROUP_PERMISSIONS = 0o2070;

export class Replacement implements Destination {
  private file!: FileHandle;
  private old: fs.BigIntStats | undefined;
  private readonly temporary: string | Buffer;
  private readonly forget: () => void;
  private isRenaming = false;

  /** `target` is a real path. Messages call it `name`. */
  static async open(
    target: string,
    name: string,
    options: ReplacementOptions,
  ): Promise<Replacement> {
    const { lock: ifTaken, mode = EVERY_PERMISSION, fsync = true, signal } = options;
    const lock = ifTaken && (await Lock.take(target, name, ifTaken, signal));
    // The lock is needed only for the rename, but it is kinder to fail before the work than after.
    if (!lock && (await Lock.find(target)) === "lock") {
      (await Lock.take(target, name, "wait for a rename", signal)).release();
    }
    const replacement = new Replacement(target, name, mode, fsync, lock);
    await replacement.create().catch((error: unknown) => {
      replacement.release();
      throw error;
    });
    return replacement;
  }

  private constructor(
    readonly target: string,
    private readonly name: string,
    private readonly mostMode: number,
    private readonly durable: boolean,
    private lock: Lock | undefined,
  ) {
    this.temporary = systemPath(temporarySibling(target));
    this.forget = atExit(() => fs.unlinkSync(this.temporary));
  }

  /** On an open file, `writeFile` goes on from where the last write ended. */
  write(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    return this.file.writeFile(bytes, { signal });
  }

  async commit(signal: AbortSignal): Promise<void> {
    const { target, name } = this;
    if (this.durable) await this.file.sync().catch(ignoreNoSync);
    // As late as can be, since the target's mode may have been narrowed meanwhile.
    const now = statOf(target);
    if (now) this.inherit(now);
    await this.file.close();
    // Under the lock, no other writer can come between the check and the rename.
    // A new file replaces nothing, so it need only heed a lock that is there.
    const found = this.lock ? undefined : await Lock.find(target);
    if (found === "lock" || (found === "nothing" && this.old)) {
      this.lock = await Lock.take(target, name, "wait for a rename", signal);
    }
    signal.throwIfAborted();
    this.lock?.check();
    if (versionOf(statOf(target)) !== versionOf(this.old)) {
      const message = `${name} was changed while it was being written, and has been left as it now is`;
      throw new TiogaError("SOURCE_CHANGED", message);
    }
    this.isRenaming = true;
    // Freeing an old file can take long. With none, nothing in this process can come between.
    if (this.old) await fs.promises.rename(this.temporary, systemPath(target));
    else fs.renameSync(this.temporary, systemPath(target));
    this.release();
    if (this.durable) await syncFolderOf(target);
  }

  async discard(idle: Promise<unknown>): Promise<void> {
    // The lock guards only the rename, and a constructor that throws can't wait for the rest.
    if (!this.isRenaming) this.lock?.release();
    await idle;
    await this.file.close().catch(() => {});
    await fs.promises.unlink(this.temporary).catch(() => {});
    this.release();
  }

  private async create(): Promise<void> {
    this.old = statOf(this.target);
    // A rename needs only the folder's permission, and would replace a read-only file.
    if (this.old) fs.accessSync(systemPath(this.target), fs.constants.W_OK);
    // It starts private when there is an old file, which may be.
    const mode = (this.old ? 0o600 : 0o666) & this.mostMode;
    this.file = await fs.promises.open(this.temporary, "wx", mode);
  }

  /** The owner goes first, because changing it clears the set-user-ID bit. */
  private inherit({ uid, gid, mode }: fs.BigIntStats): void {
    const { fd } = this.file;
    const chown = (user: number): boolean =>
      attempt(() => fs.fchownSync(fd, user, Number(gid)), ignoreRefusal);
    const hasGroup = chown(Number(uid)) || chown(-1) || fs.fstatSync(fd).gid === Number(gid);
    const most = this.mostMode & (hasGroup ? EVERY_PERMISSION : ~GROUP_PERMISSIONS);
    attempt(() => fs.fchmodSync(fd, Number(mode) & most), ignoreRefusal);
  }

  private release(): void {
    this.forget();
    this.lock?.release();
  }
}

/** What differs after a file has been written to or replaced, but not after a change of mode. */
function versionOf(stats: fs.BigIntStats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs}`;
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
