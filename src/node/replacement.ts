import fs from "node:fs";
import { access, rename, stat, unlink } from "node:fs/promises";
import { promisify } from "node:util";
import { atExit } from "./at-exit.js";
import type { Destination } from "./destination.js";
import type { Lock } from "./lock.js";
import { ignoreRefusal, ignoring, systemPath, temporarySibling } from "./paths.js";
import { SyncBehind, syncFolderOf } from "./sync-behind.js";

/** A temporary file beside its target, which takes the target's place whole or not at all. */
export class Replacement implements Destination {
  readonly fd: number;
  private readonly temporary: string | Buffer;
  private readonly forget: () => void;
  /** Absent when the file need not survive a power cut. */
  private readonly sync?: SyncBehind;
  private closing?: Promise<void>;
  private isRenaming = false;

  /** `target` is a real path. The replacement takes over `lock`, even if it fails to open. */
  static async open(target: string, durable: boolean, lock?: Lock): Promise<Replacement> {
    try {
      const old = await stat(systemPath(target)).catch(ignoring("ENOENT"));
      // A rename needs only the folder's permission, and would replace a read-only file.
      if (old) await access(systemPath(target), fs.constants.W_OK).catch(ignoring("ENOENT"));
      return new Replacement(target, old, durable, lock);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  private constructor(
    readonly target: string,
    private readonly old: fs.Stats | undefined,
    durable: boolean,
    private readonly lock: Lock | undefined,
  ) {
    this.temporary = systemPath(temporarySibling(target));
    this.forget = atExit(() => fs.unlinkSync(this.temporary));
    try {
      // Synchronous, or an exit could clean up just before another thread creates the file. It
      // starts private when there is an old file, which may be.
      this.fd = fs.openSync(this.temporary, "wx", old ? 0o600 : 0o666);
    } catch (error) {
      this.forget();
      throw error;
    }
    if (durable) this.sync = new SyncBehind(this.fd);
  }

  wrote(count: number): void {
    this.sync?.wrote(count);
  }

  async commit(checkAborted: () => void): Promise<void> {
    if (this.old) await this.inherit(this.old);
    await this.sync?.finish();
    await this.inheritChanges();
    await this.close();
    checkAborted();
    this.lock?.check();
    this.isRenaming = true;
    await rename(this.temporary, systemPath(this.target));
    if (this.sync) await syncFolderOf(this.target);
    this.release();
  }

  async discard(idle: Promise<unknown>): Promise<void> {
    // The lock guards only the rename, and a constructor that throws can't wait for the rest.
    if (!this.isRenaming) this.lock?.release();
    await idle;
    await this.sync?.idle();
    await this.close().catch(() => {});
    await unlink(this.temporary).catch(() => {});
    this.release();
  }

  /** The target may have been made, or given another mode or owner, since the sink was opened. */
  private async inheritChanges(): Promise<void> {
    const { old } = this;
    const now = await stat(systemPath(this.target)).catch(ignoring("ENOENT"));
    if (!now?.isFile()) return;
    if (now.mode !== old?.mode || now.uid !== old.uid || now.gid !== old.gid) {
      await this.inherit(now);
    }
  }

  /** The owner goes first, because changing it clears the set-user-ID bit. */
  private async inherit({ uid, gid, mode }: fs.Stats): Promise<void> {
    const chown = promisify(fs.fchown);
    await chown(this.fd, uid, gid)
      .catch(() => chown(this.fd, -1, gid))
      .catch(ignoreRefusal);
    await promisify(fs.fchmod)(this.fd, mode & 0o7777).catch(ignoreRefusal);
  }

  /** Only once: the number may soon be another file's. */
  private close(): Promise<void> {
    return (this.closing ??= promisify(fs.close)(this.fd));
  }

  private release(): void {
    this.forget();
    this.lock?.release();
  }
}
