import fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { Latch } from "../writer/latch.js";
import { ignoreRefusal, ignoring, systemPath } from "./paths.js";

const SYNC_BYTES = 4 << 20;

/** Some file systems have no sync. */
const ignoreUnsupported = ignoring("EINVAL", "ENOTSUP");

/** Sends a long file to the disk while it is being written, so that the last sync is short. */
export class SyncBehind {
  private unsynced = 0;
  /** Never rejects. */
  private inFlight?: Promise<void>;
  /** Keeps an error, because the system reports a lost write to one sync only. */
  private readonly latch = new Latch();

  constructor(private readonly fd: number) {}

  wrote(count: number): void {
    this.unsynced += count;
    if (this.unsynced < SYNC_BYTES || this.inFlight) return;
    this.unsynced = 0;
    this.inFlight = syncData(this.fd)
      .catch((error: unknown) => this.latch.fail(error))
      .finally(() => (this.inFlight = undefined));
  }

  /** Waits until the descriptor is out of use. */
  async idle(): Promise<void> {
    await this.inFlight;
  }

  /** Waits until the disk has the whole file. */
  async finish(): Promise<void> {
    await this.idle();
    this.latch.check();
    await promisify(fs.fsync)(this.fd).catch(ignoreUnsupported);
  }
}

/** Waits until the disk has a file's bytes and its length. */
export function syncData(fd: number): Promise<void> {
  return promisify(fs.fdatasync)(fd).catch(ignoreUnsupported);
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
