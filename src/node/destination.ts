import { readlink, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { ignoring, nameFromBytes, systemError, systemPath } from "./paths.js";

/** An open file that a sink fills. `commit` or `discard` ends it. */
export interface Destination {
  readonly fd: number;
  /** The real path of the file that it will replace, if it replaces one. */
  readonly target?: string;
  /** Learns that `count` more bytes have been written to `fd`. */
  wrote?(count: number): void;
  /** Makes the bytes final, unless `checkAborted` throws at the last moment. */
  commit(checkAborted: () => void): Promise<void>;
  /**
   * Undoes what can be undone, and never fails. It may come at any time, even during or after
   * `commit`, and leaves `fd` open until `idle` resolves.
   */
  discard(idle: Promise<unknown>): Promise<void>;
}

/** How bytes get into a destination. Calls do not overlap, except for `stop`. */
export interface Output {
  /** Is done with `bytes` when it settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** Waits until the system has every byte. */
  flush(): Promise<void>;
  /** Drops what is not yet written, and waits until the descriptor is out of use. */
  stop?(error: unknown): Promise<void>;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/**
 * Where `path` leads through any symbolic links: the real path of a file, which need not exist,
 * or the number of one of this process's descriptors, as for `/dev/stdout`.
 */
export async function followLinks(path: string): Promise<string | number> {
  const descriptorFolders = ["/dev/fd", `/proc/${process.pid}/fd`];
  let next = path;
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (next === "") throw systemError("ENOENT", "open", path);
    if (next.endsWith(sep) || next.endsWith("/")) throw systemError("EISDIR", "open", path);
    const folder = nameFromBytes(await realpath(systemPath(dirname(next)), "buffer"));
    const name = basename(next);
    if (descriptorFolders.includes(folder) && /^\d{1,9}$/.test(name)) return Number(name);
    const link = await readlink(systemPath(join(folder, name)), "buffer").then(
      nameFromBytes,
      ignoring("EINVAL", "ENOENT", "UNKNOWN"),
    );
    if (link === undefined) return join(folder, name);
    // `join` would cancel a `..` against the name before it, which may itself be a link.
    next = isAbsolute(link) ? link : folder + sep + link;
  }
  throw systemError("ELOOP", "open", path);
}
