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

/**
 * The paths that a file's page may have, the best first, without end. Only a Tioga extension is
 * replaced: `Rope.mesa` and `Rope.config` must stay apart. With `latest` the version may go too.
 */
export function* pageNames(
  file: string,
  { extension, latest }: { extension: string; latest?: boolean },
): Generator<string, never> {
  const { name, version } = splitVersion(baseName(file));
  const folder = folderOf(file);
  const stem = name.replace(/(?<=.)\.tioga(?:2|log)?$/is, "");
  if (latest) yield folder + stem + extension;
  yield folder + stem + version + extension;
  yield folder + name + version + extension;
  for (let count = 2; ; count++) yield `${folder}${name}${version}~${count}${extension}`;
}

/** The same for two names that some disk takes for one. */
export function nameKey(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}

/**
 * Where the site puts what it adds. Pages and originals are named first and keep their names, so
 * the index of a folder with a document called `index` is `index~2.html`.
 */
export class SitePaths {
  /** Ends in `/`. */
  readonly searchFolder: string;
  private readonly tagFolder: string;
  private readonly taken = new Set<string>();
  private readonly indexes = new Map<string, string[]>();

  constructor(pages: readonly string[]) {
    const folders = new Set(["", ...pages.flatMap(foldersAbove)]);
    for (const page of pages) this.taken.add(nameKey(page));
    for (const folder of folders) this.taken.add(nameKey(folder.slice(0, -1)));
    this.searchFolder = `${this.claim("search-index", "")}/`;
    this.tagFolder = `${this.claim("indexes", "")}/`;
    for (const folder of folders) this.indexes.set(folder, [this.claim(`${folder}index`, ".html")]);
  }

  /** A long index goes on over several pages, whose `part` counts from 0. */
  index(folder: string, part = 0): string {
    const parts = this.indexes.get(folder)!;
    while (parts.length <= part) parts.push(this.claim(`${folder}index`, ".html"));
    return parts[part];
  }

  /** The index of one tag, by its id, or of all tags of a kind, by the kind's name. */
  tagIndex(name: string, part = 0): string {
    return `${this.tagFolder}${name.toLowerCase()}${part > 0 ? `~${part + 1}` : ""}.html`;
  }

  private claim(name: string, extension: string): string {
    const candidates = pageNames(name, { extension });
    for (;;) {
      const path = candidates.next().value;
      if (this.taken.has(nameKey(path))) continue;
      this.taken.add(nameKey(path));
      return path;
    }
  }
}
