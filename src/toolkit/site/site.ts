// A site is the set of pages made from one folder. This file says which page a name means.

import { baseName, folderOf, nameKey, SitePaths, splitVersion } from "./page-names.js";
import type { PageFacts } from "./survey.js";

/** A file of the archive, or a part of a mailbox. */
export interface Source {
  /** Its own path. */
  file: string;
  /** Its page's path, in the same folder. */
  path: string;
  /** Absent when it failed to convert, and so has no page. */
  facts?: PageFacts;
  /** The paths of all the pages of its mailbox, or only its own. */
  parts: readonly string[];
  /** Where the site has a copy of its file, or of each file of its messages. */
  originals?: ReadonlyMap<string, string>;
}

export type Page = Source & { facts: PageFacts };

/** All that there is to know of a site but its text. Plain data, so a worker can be sent it. */
export interface SiteMap {
  name: string;
  sources: Source[];
  /** The paths that were given out before the site's own. */
  taken: readonly string[];
  /** Goes up when a page is lost, so that a worker can tell that its copy is old. */
  version: number;
}

/** How one module can depend on another. */
type Relation = "uses" | "exports";

/** A site's pages, and which of them a name means. */
export class Site {
  readonly name: string;
  readonly paths: SitePaths;
  readonly pages: Page[];
  private readonly byPath: Map<string, Page>;
  /** By name alone, with no folder, version or case. */
  private readonly namesakes = new Map<string, Source[]>();
  /** The pages that use or implement each module. */
  readonly dependents = { uses: new Map<Page, Page[]>(), exports: new Map<Page, Page[]>() };

  constructor({ name, sources, taken }: SiteMap) {
    this.name = name;
    this.paths = new SitePaths(taken);
    this.pages = sources.filter(hasPage);
    this.byPath = new Map(this.pages.map((page) => [page.path, page]));
    for (const source of sources) addTo(this.namesakes, keyOf(baseName(source.file)), source);
    for (const page of this.pages) {
      this.addDependent(page, "uses", page.facts.directory.values());
      this.addDependent(page, "exports", page.facts.exports);
    }
  }

  pageAt(path: string): Page {
    return this.byPath.get(path)!;
  }

  /**
   * The page that a file name means on the page `from`: the only one, or else the one in the same
   * folder. As in Cedar, case does not count, and a name with no version means the highest.
   */
  file(written: string, from: Page): Page | undefined {
    const namesakes = this.namesakes.get(keyOf(written));
    if (!namesakes) return undefined;
    const near = namesakes.filter(({ file }) => folderOf(file) === folderOf(from.file));
    const candidates = near.length > 0 ? near : namesakes;
    const folder = folderOf(candidates[0].file);
    if (candidates.some(({ file }) => folderOf(file) !== folder)) return undefined;
    const { name, version } = splitVersion(written);
    const exact = version && candidates.find(({ file }) => file === folder + written);
    const found = exact || latestOf(candidates, folder + name);
    return hasPage(found) ? found : undefined;
  }

  private addDependent(page: Page, relation: Relation, names: Iterable<string>): void {
    for (const module of new Set([...names].map((name) => this.file(`${name}.mesa`, page)))) {
      if (module && module !== page) addTo(this.dependents[relation], module, page);
    }
  }
}

/** Of one folder's files whose names differ by case, those spelled as `path` is come first. */
function latestOf(sources: readonly Source[], path: string): Source {
  const spelledSo = sources.filter(({ file }) => splitVersion(file).name === path);
  const versionOf = ({ file }: Source): number =>
    Number(splitVersion(file).version.slice(1) || Infinity);
  return (spelledSo.length > 0 ? spelledSo : sources).reduce((latest, other) =>
    versionOf(other) > versionOf(latest) ? other : latest,
  );
}

export function hasPage(source: Source): source is Page {
  return source.facts !== undefined;
}

function keyOf(name: string): string {
  return nameKey(splitVersion(name).name);
}

/** Appends to the list under `key`, which it starts if there is none. */
export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
