import { splitVersion } from "../../site/page-names.js";
import { isDocument, listFiles, type FoundFile } from "../input/find-files.js";
import { inParallel } from "./in-parallel.js";

/** Looking at a file is mostly waiting for the disk. */
const FILES_AT_ONCE = 8;

/** The files under some paths, each list in order of name. */
export interface Findings {
  documents: string[];
  /** Those that `latest` leaves out. */
  older: string[];
  /** Those that are not Tioga files, or can't be read. */
  others: string[];
}

export async function findDocuments(
  paths: readonly string[],
  { latest }: { latest?: boolean },
  onFailure: (error: unknown, path: string) => void,
): Promise<Findings> {
  const files: FoundFile[] = [];
  for await (const file of listFiles(paths, onFailure)) files.push(file);
  const older = latest ? olderVersions(files.map(({ path }) => path)) : new Set<string>();
  const current = files.filter(({ path }) => !older.has(path));
  const documents = new Set<FoundFile>();
  await inParallel(current, FILES_AT_ONCE, async (file) => {
    try {
      if (await isDocument(file)) documents.add(file);
    } catch (error) {
      onFailure(error, file.path);
    }
  });
  return {
    documents: current.filter((file) => documents.has(file)).map(({ path }) => path),
    older: [...older],
    others: current.filter((file) => !documents.has(file)).map(({ path }) => path),
  };
}

function olderVersions(paths: readonly string[]): Set<string> {
  const versioned = paths.flatMap((path) => {
    const { name, version } = splitVersion(path);
    return version === "" ? [] : [{ path, name, number: BigInt(version.slice(1)) }];
  });
  const highest = new Map<string, bigint>();
  for (const { name, number } of versioned) {
    if (number >= (highest.get(name) ?? 0n)) highest.set(name, number);
  }
  const older = versioned.filter(({ name, number }) => number !== highest.get(name));
  return new Set(older.map(({ path }) => path));
}
