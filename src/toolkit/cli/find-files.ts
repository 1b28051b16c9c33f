// Finding the files under the paths that a user names. The calls are synchronous, since a promise
// for each would cost ten times as much as the call.

import { readdirSync, readlinkSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { nameFromBytes, systemPath } from "../../node/paths.js";
import { splitVersion, versionOf } from "../site/page-names.js";

export interface FoundFile {
  path: string;
  /** The user gave this very file, and not a folder that holds it. */
  named: boolean;
}

export type OnFailure = (error: unknown, path: string) => void;

/**
 * Each of `paths` that is no folder, and the regular files under the others, in order of name.
 * Links to folders are not followed. A folder that can't be listed goes to `onFailure`, and so does
 * a link that leads nowhere.
 */
export function listFiles(paths: readonly string[], onFailure: OnFailure): FoundFile[] {
  return paths.flatMap((path) =>
    isFolder(path) ? [...filesUnder(path, onFailure)] : [{ path, named: true }],
  );
}

function* filesUnder(folder: string, onFailure: OnFailure): Generator<FoundFile> {
  let entries;
  try {
    entries = readdirSync(systemPath(folder), { withFileTypes: true, encoding: "buffer" });
  } catch (error) {
    return onFailure(error, folder);
  }
  for (const entry of entries.sort((a, b) => a.name.compare(b.name))) {
    const path = join(folder, nameFromBytes(entry.name));
    const target = entry.isSymbolicLink() ? statusOf(path) : entry;
    if (entry.isDirectory()) yield* filesUnder(path, onFailure);
    else if (target?.isFile()) yield { path, named: false };
    else if (!target) {
      const name = nameFromBytes(readlinkSync(systemPath(path), "buffer"));
      onFailure(new Error(`This link to ${name} leads nowhere`), path);
    }
  }
}

/** Of `Name!1`, `Name!2` and so on, all but the highest. */
export function olderVersions(files: readonly FoundFile[]): Set<FoundFile> {
  const latest = new Map<string, FoundFile>();
  const versioned = files.filter(({ path }) => splitVersion(path).version !== "");
  const inOrder = versioned.sort((a, b) => versionOf(a.path) - versionOf(b.path));
  for (const file of inOrder) latest.set(splitVersion(file.path).name, file);
  return new Set(inOrder.filter((file) => latest.get(splitVersion(file.path).name) !== file));
}

/** Undefined when the path leads nowhere. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(systemPath(path), { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return path !== "-" && statusOf(path)?.isDirectory() === true;
}

/** The same for every path that leads to one regular file. Undefined when there is none. */
export function identityOf(path: string): string | undefined {
  const stats = statusOf(path);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Absolute, and with no links in the part of it that exists. */
export function realPath(path: string): string {
  try {
    return nameFromBytes(realpathSync.native(systemPath(path), "buffer"));
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** With `/` between its parts. Empty for the folder itself, and undefined for a path outside it. */
export function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return isAbsolute(way) || way.split(sep)[0] === ".." ? undefined : way.replaceAll(sep, "/");
}
