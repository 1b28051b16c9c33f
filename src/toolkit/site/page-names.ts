// The names of a site's files. Paths in a site are relative, with `/` between their parts.

/** Something for the command to write. */
export interface OutputFile {
  path: string;
  content: Uint8Array | string;
}

const VERSIONED = /^(.+)!(\d+)$/s;

/** `Doc.tioga!3` is `Doc.tioga` and `!3`. */
export function splitVersion(path: string): { name: string; version: string } {
  const [, name = path, digits] = VERSIONED.exec(path) ?? [];
  return { name, version: digits === undefined ? "" : `!${digits}` };
}

/** A file with no version counts as the highest. */
export function versionOf(path: string): number {
  return Number(VERSIONED.exec(path)?.[2] ?? Infinity);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Ends in `/`, or is empty for the top. A folder's own path gives the folder above it. */
export function folderOf(path: string): string {
  return path.slice(0, path.slice(0, -1).lastIndexOf("/") + 1);
}

/** The folders that hold `path`, from the top down. */
export function foldersAbove(path: string): string[] {
  return path === "" ? [] : [...foldersAbove(folderOf(path)), folderOf(path)];
}

/** The address by which the page at `from` links to the file at `to`. */
export function hrefBetween(from: string, to: string): string {
  let up = "";
  let shared = folderOf(from);
  for (; !to.startsWith(shared); shared = folderOf(shared)) up += "../";
  return up + to.slice(shared.length).split("/").map(encodeURIComponent).join("/");
}

/** The path that a file's output should have. `Rope.mesa` and `Rope.config` keep their extensions. */
export function outputName(file: string, extension: string, dropsVersion = false): string {
  const { name, version } = splitVersion(file);
  const stem = name.replace(/(?<=[^/])\.tioga(?:2|log)?$/i, "");
  return stem + (dropsVersion ? "" : version) + extension;
}

/** The same for two names that some disk takes for one. */
export function nameKey(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}

/** Gives out the paths in an output folder, each once, even where the disk ignores case. */
export class Names {
  /** By `nameKey`, with the number to try for the next that wants the same. */
  private readonly taken = new Map<string, number>();

  /** The folders that hold `paths` are taken from the start. */
  constructor(paths: readonly string[] = []) {
    for (const folder of new Set(paths.flatMap(foldersAbove))) this.take(folder.slice(0, -1));
  }

  /** Undefined if it was taken already. */
  take(path: string): string | undefined {
    const key = nameKey(path);
    if (this.taken.has(key)) return undefined;
    this.taken.set(key, 2);
    return path;
  }

  /** Takes `stem + extension`, or else puts `mark` and a number between them. */
  numbered(stem: string, mark: string, extension: string): string {
    const key = nameKey(stem + extension);
    let path = this.take(stem + extension);
    for (let number = this.taken.get(key)!; path === undefined; this.taken.set(key, ++number)) {
      path = this.take(stem + mark + number + extension);
    }
    return path;
  }

  /** The file's `outputName` if that is free, or else its whole name, with a number if need be. */
  claim(file: string, extension: string, dropsVersion = false): string {
    const short = this.take(outputName(file, extension, dropsVersion));
    return short ?? this.take(outputName(file, extension)) ?? this.numbered(file, "~", extension);
  }
}

/**
 * Where the site puts what it adds. Pages and originals are named first and keep their names, so
 * the index of a folder with a document called `index` is `index~2.html`.
 */
export class SitePaths {
  /** Ends in `/`. */
  readonly searchFolder: string;
  private readonly tagFolder: string;
  private readonly names: Names;
  private readonly indexes = new Map<string, string[]>();

  constructor(taken: readonly string[]) {
    this.names = new Names(taken);
    for (const path of taken) this.names.take(path);
    this.searchFolder = `${this.names.claim("search-index", "")}/`;
    this.tagFolder = `${this.names.claim("indexes", "")}/`;
    for (const folder of taken.flatMap(foldersAbove)) this.index(folder);
  }

  /** A long index goes on over several pages, whose `part` counts from 0. */
  index(folder: string, part = 0): string {
    const parts = this.indexes.get(folder) ?? [];
    this.indexes.set(folder, parts);
    while (parts.length <= part) parts.push(this.names.claim(`${folder}index`, ".html"));
    return parts[part];
  }

  /** The index of one tag, by its id, or of all tags of a kind, by the kind's name. */
  tagIndex(name: string, part = 0): string {
    return `${this.tagFolder}${name.toLowerCase()}${part > 0 ? `~${part + 1}` : ""}.html`;
  }
}
