// A destination is what a path leads to when it is written: a file that will be replaced, or a
// device, pipe or descriptor that is written in place.

import fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, nameFromBytes, systemError, systemPath } from "./paths.js";

/** The bytes are written to `fd`, and then comes `commit` or `discard`. */
export interface Destination {
  readonly fd: number;
  /** The real path of the file that it will replace, if it replaces one. */
  readonly target?: string;
  /** Makes the bytes final, unless `throwIfAborted` stops it at the last moment. */
  commit?(throwIfAborted: () => void): Promise<void>;
  /** Undoes what can be undone, even after a failed `commit`, once `idle` has resolved. */
  discard?(idle: Promise<unknown>): Promise<void>;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/**
 * Where `path` leads through any symbolic links: the real path of a file, which need not exist,
 * or the number of one of this process's descriptors, as for `/dev/stdout`.
 */
export function followLinks(path: string): string | number {
  const descriptorFolders = ["/dev/fd", `/proc/${process.pid}/fd`];
  let next = path;
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (next === "") throw systemError("ENOENT", "open", path);
    if (next.endsWith(sep) || next.endsWith("/")) throw systemError("EISDIR", "open", path);
    const folder = nameFromBytes(fs.realpathSync.native(systemPath(dirname(next)), "buffer"));
    const name = basename(next);
    if (descriptorFolders.includes(folder) && /^\d{1,9}$/.test(name)) return Number(name);
    const real = join(folder, name);
    if (!fs.lstatSync(systemPath(real), { throwIfNoEntry: false })?.isSymbolicLink()) return real;
    const link = nameFromBytes(fs.readlinkSync(systemPath(real), "buffer"));
    // `join` would cancel a `..` against the name before it, which may itself be a link.
    next = isAbsolute(link) ? link : folder + sep + link;
  }
  throw systemError("ELOOP", "open", path);
}

const READER_RETRY_MS = 10;

/** Opens a device or a FIFO. A FIFO waits for its reader. */
export async function openDevice(
  path: string,
  stats: fs.BigIntStats,
  signal?: AbortSignal,
): Promise<Destination> {
  // A thread that is blocked on a FIFO can be neither aborted nor left behind at exit.
  const flags = fs.constants.O_WRONLY | (stats.isFIFO() ? fs.constants.O_NONBLOCK : 0);
  for (;;) {
    try {
      const file = await fs.promises.open(systemPath(path), flags);
      const close = (): Promise<void> => file.close();
      return { fd: file.fd, commit: close, discard: (idle) => idle.then(close) };
    } catch (error) {
      if (!stats.isFIFO() || !hasCode(error, "ENXIO")) throw error;
      await sleep(READER_RETRY_MS);
      signal?.throwIfAborted();
    }
  }
}
