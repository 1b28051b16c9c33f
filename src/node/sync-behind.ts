import fs from "node:fs";
import { promisify } from "node:util";
import { Latch } from "../writer/latch.js";
import { ignoring } from "./system-error.js";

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
    this.inFlight = promisify(fs.fdatasync)(this.fd)
      .catch(ignoreUnsupported)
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
