import { splitVersion } from "../../site/page-names.js";
import { listFiles, type FoundFile } from "../input/find-files.js";
import { inOrder } from "./in-parallel.js";

/** Looking at a file is mostly waiting for the disk. */
const FILES_AT_ONCE = 8;

/** The files under some paths, each list in order of name. */
export interface Findings<Kind> {
  wanted: { path: string; kind: Kind }[];
  /** Those that `latest` leaves out. */
  older: string[];
  /** Those that are not wanted. */
  others: string[];
  /** Those that can't be read. */
  failed: string[];
}

export interface Search<Kind> {
  latest?: boolean;
  /** False for a file that is not wanted. */
  kindOf: (file: FoundFile) => Promise<Kind | false>;
  onFailure: (error: unknown, path: string) => void;
}

export async function findDocuments<Kind>(
  paths: readonly string[],
  { latest, kindOf, onFailure }: Search<Kind>,
): Promise<Findings<Kind>> {
  const files: FoundFile[] = [];
  for await (const file of listFiles(paths, onFailure)) files.push(file);
  const older = latest ? olderVersions(files.map(({ path }) => path)) : new Set<string>();
  const current = files.filter(({ path }) => !older.has(path));
  const findings: Findings<Kind> = { wanted: [], older: [...older], others: [], failed: [] };
  const kinds = inOrder(current, FILES_AT_ONCE, (file) =>
    kindOf(file).catch((error) => onFailure(error, file.path)),
  );
  for await (const [{ path }, kind] of kinds) {
    if (kind === false) findings.others.push(path);
    else if (kind === undefined) findings.failed.push(path);
    else findings.wanted.push({ path, kind });
  }
  return findings;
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
