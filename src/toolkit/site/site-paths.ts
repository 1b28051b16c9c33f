import { foldersAbove, nameKey, pageNames } from "./page-names.js";

/**
 * Where the site puts what it adds. Pages and originals are named first and keep their names, so
 * the index of a folder with a document called `index` is `index~2.html`.
 */
export class SitePaths {
  /** Ends in `/`. */
  readonly searchFolder: string;
  private readonly taken = new Set<string>();
  private readonly indexes = new Map<string, string[]>();

  constructor(pages: readonly string[]) {
    const folders = new Set(["", ...pages.flatMap(foldersAbove)]);
    for (const page of pages) this.taken.add(nameKey(page));
    for (const folder of folders) this.taken.add(nameKey(folder.slice(0, -1)));
    this.searchFolder = `${this.claim("search-index", "")}/`;
    for (const folder of folders) this.indexes.set(folder, [this.claim(`${folder}index`, ".html")]);
  }

  /** A long index goes on over several pages, whose `part` counts from 0. */
  index(folder: string, part = 0): string {
    const parts = this.indexes.get(folder)!;
    while (parts.length <= part) parts.push(this.claim(`${folder}index`, ".html"));
    return parts[part];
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
