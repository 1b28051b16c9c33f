import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { Destination } from "./destination.js";
import { hasCode, systemPath } from "./paths.js";

const RETRY_MS = 10;

/** A descriptor that the process already had, and keeps. */
export function borrowDescriptor(fd: number): Destination {
  fs.fstatSync(fd);
  return { fd, commit: async () => {}, discard: async (idle) => void (await idle) };
}

/** Opens a device or a FIFO, which must be written where it is. A FIFO waits for its reader. */
export async function openDevice(
  path: string,
  stats: fs.Stats,
  signal?: AbortSignal,
): Promise<Destination> {
  // A thread that is blocked on a FIFO can be neither aborted nor left behind at exit.
  const flags = fs.constants.O_WRONLY | (stats.isFIFO() ? fs.constants.O_NONBLOCK : 0);
  for (;;) {
    try {
      const fd = await promisify(fs.open)(systemPath(path), flags);
      let closing: Promise<void> | undefined;
      const close = (): Promise<void> => (closing ??= promisify(fs.close)(fd));
      return { fd, commit: close, discard: (idle) => idle.then(close).catch(() => {}) };
    } catch (error) {
      if (!stats.isFIFO() || !hasCode(error, "ENXIO")) throw error;
      await sleep(RETRY_MS);
      signal?.throwIfAborted();
    }
  }
}
