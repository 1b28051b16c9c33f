// A site is the set of pages made from one folder. This file says which page a name means.

import { baseName, folderOf, nameKey, SitePaths, splitVersion, versionOf } from "./page-names.js";
import type { PageFacts } from "./survey.js";

/** The page of a file, or of a part of a mailbox. */
export interface Page {
  file: string;
  /** In the same folder as the file. */
  path: string;
  facts: PageFacts;
  /** The paths of all the pages of its mailbox, or only its own. */
  parts: readonly string[];
  /** Where the site has a copy of its file, or of each file of its messages. */
  originals?: ReadonlyMap<string, string>;
}

/** All that there is to know of a site but its text. Plain data, so a worker can be sent it. */
export interface SiteMap {
  name: string;
  pages: Page[];
  /** The files that have no page. No namesake takes their links. */
  failed: string[];
  /** The paths that were given out before the site's own. */
  taken: readonly string[];
}

/** A site's pages, and which of them a name means. */
export class Site {
  readonly paths: SitePaths;
  readonly byPath: ReadonlyMap<string, Page>;
  /** The pages that use or implement each module. */
  readonly dependents = { uses: new Map<Page, Page[]>(), exports: new Map<Page, Page[]>() };
  /** By name alone, with no folder, version or case. */
  private readonly namesakes = new Map<string, { file: string; page?: Page }[]>();

  constructor(readonly map: SiteMap) {
    const { pages, failed, taken } = map;
    this.paths = new SitePaths(taken);
    this.byPath = new Map(pages.map((page) => [page.path, page]));
    for (const page of pages) addTo(this.namesakes, keyOf(page.file), { file: page.file, page });
    for (const file of failed) addTo(this.namesakes, keyOf(file), { file });
    for (const page of pages) {
      this.addDependent(page, this.dependents.uses, [...page.facts.directory.values()]);
      this.addDependent(page, this.dependents.exports, page.facts.exports);
    }
  }

  /**
   * The page that a file name means on the page `from`: the only one, or else the one in the same
   * folder. As in Cedar, case does not count, and a name with no version means the highest.
   */
  file(written: string, from: Page): Page | undefined {
    const namesakes = this.namesakes.get(keyOf(written));
    if (!namesakes) return undefined;
    const near = narrowed(namesakes, ({ file }) => folderOf(file) === folderOf(from.file));
    const folder = folderOf(near[0].file);
    if (near.some(({ file }) => folderOf(file) !== folder)) return undefined;
    const { name, version } = splitVersion(folder + written);
    const exact = narrowed(near, ({ file }) => version !== "" && file === name + version);
    const spelledSo = narrowed(exact, ({ file }) => splitVersion(file).name === name);
    return spelledSo.reduce((a, b) => (versionOf(b.file) > versionOf(a.file) ? b : a)).page;
  }

  private addDependent(page: Page, dependents: Map<Page, Page[]>, names: string[]): void {
    for (const module of new Set(names.map((name) => this.file(`${name}.mesa`, page)))) {
      if (module && module !== page) addTo(dependents, module, page);
    }
  }
}

/** Those that pass the test, or all if none does. */
function narrowed<Item>(items: Item[], test: (item: Item) => boolean): Item[] {
  return items.some(test) ? items.filter(test) : items;
}

function keyOf(path: string): string {
  return nameKey(splitVersion(baseName(path)).name);
}

/** Appends to the list under `key`, which it starts if there is none. */
export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Lists of up to `most` in size, and always one. A larger item has a list to itself. */
export function* inParts<T>(
  items: Iterable<T>,
  most: number,
  sizeOf: (item: T) => number,
): Generator<T[]> {
  const part: T[] = [];
  let size = 0;
  for (const item of items) {
    if ((size += sizeOf(item)) > most && part.length > 0) {
      yield part.splice(0);
      size = sizeOf(item);
    }
    part.push(item);
  }
  yield part;
}
