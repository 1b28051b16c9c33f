import { mkdir } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { followLinks } from "../../node/destination.js";
import { nameKey, pageNames } from "../../site/page-names.js";
import { isFolder } from "../input/find-files.js";
import { EXTENSIONS, type Format } from "../formats.js";

/** Gives each input an output of its own, even where the disk ignores case or links join paths. */
export class OutputNames {
  private readonly taken = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly options: { to: Format; latest?: boolean },
  ) {}

  /** Call it for every input before any `claim`, so that no output takes a folder's name. */
  async makeFolderFor(relative: string): Promise<void> {
    await mkdir(join(this.folder, dirname(relative)), { recursive: true });
  }

  /** The output's path when nothing else wants it. `relative` is from the input folder. */
  preferred(relative: string): string {
    return this.candidates(relative).next().value;
  }

  async claim(relative: string): Promise<string> {
    const candidates = this.candidates(relative);
    for (;;) {
      const path = candidates.next().value;
      if (!(await isFolder(path)) && (await this.reserve(path))) return path;
    }
  }

  /** False when the path is taken already. */
  async reserve(path: string): Promise<boolean> {
    const key = nameKey(String(await followLinks(path)));
    if (this.taken.has(key)) return false;
    this.taken.add(key);
    return true;
  }

  private *candidates(relative: string): Generator<string, never> {
    const { to, latest } = this.options;
    const names = pageNames(sitePath(relative), { extension: EXTENSIONS[to][0], latest });
    for (;;) yield join(this.folder, names.next().value);
  }
}

/** A relative path of this system as the site spells it. */
export function sitePath(relative: string): string {
  return relative.replaceAll(sep, "/");
}
