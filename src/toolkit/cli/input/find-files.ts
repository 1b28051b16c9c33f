// Finding the Tioga files among others.

import { statSync, type BigIntStats } from "node:fs";
import { readdir, readlink, stat } from "node:fs/promises";
import { join } from "node:path";
import { nameFromBytes, rethrowNaming, systemPath } from "../../../node/paths.js";
import { holdsDocument, kindOfSource } from "../../../reader/file-kind.js";
import { isDamagedTioga } from "../../../repair/examine-container.js";
import { formatOfName, isTiogaFormat } from "../formats.js";
import { describeFailure, reportFailure } from "../report.js";
import { readWhole, withSource } from "./open-source.js";

/** A larger file with no trailer is taken to be something else, without reading it all. */
const MAX_SEARCHED_BYTES = 32 * 1024 * 1024;

export interface FoundFile {
  path: string;
  /** The user gave this very file, and not a folder that holds it. */
  named: boolean;
}

interface Entry {
  path: string;
  kind: "file" | "folder" | "link";
}

/**
 * Each of `paths` that is no folder, and the regular files under the others, in order of name.
 * Links to folders are not followed. What can't be listed goes to `onFailure`, and so does a link
 * that leads nowhere.
 */
export async function* listFiles(
  paths: readonly string[],
  onFailure: (error: unknown, path: string) => void = reportFailure,
): AsyncGenerator<FoundFile> {
  for (const top of paths) {
    if (!(await isFolder(top))) {
      yield { path: top, named: true };
      continue;
    }
    const pending: Entry[] = [{ path: top, kind: "folder" }];
    for (let next; (next = pending.pop());) {
      const { path, kind } = next;
      let isFile = kind === "file";
      try {
        if (kind === "link") isFile = await leadsToFile(path);
        if (kind === "folder") {
          for (const entry of (await entriesOf(path)).reverse()) pending.push(entry);
        }
      } catch (error) {
        onFailure(error, path);
      }
      if (isFile) yield { path, named: false };
    }
  }
}

export function isFolder(path: string): Promise<boolean> {
  return Promise.resolve(path !== "-" && statusOf(path)?.isDirectory() === true);
}

/** A `.tioga` name counts too, so that a file damaged past knowing is reported, not passed over. */
export async function isDocument({ path, named }: FoundFile): Promise<boolean> {
  return named || isTiogaFormat(formatOfName(path)) || isTiogaFile(path);
}

/** By content. True also for a damaged Tioga file, so that it is reported and not passed over. */
function isTiogaFile(path: string): Promise<boolean> {
  return withSource(path, {}, async (source) => {
    if (holdsDocument(await kindOfSource(source))) return true;
    return source.size <= MAX_SEARCHED_BYTES && isDamagedTioga(await readWhole(source, {}));
  });
}

/** The same for every path that leads to one regular file. Undefined when there is none. */
export function identityOf(stats: BigIntStats | undefined): string | undefined {
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Whether both paths lead to one regular file, by whatever links. */
export function isSameFile(one: string, other: string): Promise<boolean> {
  const identity = identityOf(statusOf(one));
  return Promise.resolve(identity !== undefined && identity === identityOf(statusOf(other)));
}

/** Undefined when the path leads nowhere. Not asynchronous, which would cost ten times as much. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(systemPath(path), { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

async function entriesOf(folder: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  const listing = readdir(systemPath(folder), { withFileTypes: true, encoding: "buffer" });
  for (const entry of await listing.catch(rethrowNaming(folder))) {
    const path = join(folder, nameFromBytes(entry.name));
    if (entry.isFile()) entries.push({ path, kind: "file" });
    else if (entry.isDirectory()) entries.push({ path, kind: "folder" });
    else if (entry.isSymbolicLink()) entries.push({ path, kind: "link" });
  }
  return entries.sort((a, b) => (a.path < b.path ? -1 : 1));
}

async function leadsToFile(link: string): Promise<boolean> {
  try {
    return (await stat(systemPath(link))).isFile();
  } catch (error) {
    const target = nameFromBytes(await readlink(systemPath(link), "buffer"));
    const message = `This link to ${target} leads nowhere: ${describeFailure(error)}`;
    throw new Error(message, { cause: error });
  }
}
