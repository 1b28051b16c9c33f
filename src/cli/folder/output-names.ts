import { mkdir } from "node:fs/promises";
import { basename, dirname, extname, join } from "node:path";
import { followLinks } from "../../node/destination.js";
import { isFolder } from "../files.js";
import { EXTENSIONS, formatOfName, isDialect, splitVersion, type Format } from "../formats.js";

/** Gives each input an output of its own, even where the disk ignores case or links join paths. */
export class OutputNames {
  private readonly taken = new Set<string>();
  private readonly extension: string;

  constructor(
    private readonly folder: string,
    private readonly options: { to: Format; latest?: boolean },
  ) {
    this.extension = EXTENSIONS[options.to][0];
  }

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
    const key = String(await followLinks(path))
      .normalize()
      .toUpperCase()
      .toLowerCase();
    if (this.taken.has(key)) return false;
    this.taken.add(key);
    return true;
  }

  /** Only a Tioga extension is replaced: `Rope.mesa` and `Rope.config` must stay apart. */
  private *candidates(relative: string): Generator<string, never> {
    const { name, version } = splitVersion(basename(relative));
    const stem = isDialect(formatOfName(name)) ? basename(name, extname(name)) : name;
    const path = (start: string): string =>
      join(this.folder, dirname(relative), start + this.extension);
    if (this.options.latest) yield path(stem);
    yield path(stem + version);
    yield path(name + version);
    for (let count = 2; ; count++) yield path(`${name}${version}~${count}`);
  }
}
