import {
  lstatSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
  type BigIntStats,
} from "node:fs";
import { mkdir, readFile, unlink } from "node:fs/promises";
import { join, sep } from "node:path";
import { followLinks } from "../../node/destination.js";
import { nameFromBytes, systemPath } from "../../node/file-names.js";
import { atExit } from "../../node/at-exit.js";
import { temporarySibling } from "../../node/sibling.js";
import { ignoring, naming, rethrowNaming } from "../../node/system-error.js";
import { baseName, folderOf, nameKey } from "../../site/page-names.js";
import { identityOf, statusOf } from "../input/find-files.js";
import { writeOutput } from "../output.js";

export const WOULD_REPLACE_INPUT =
  "The output would replace a file of the input folder; name another folder with -o";

/** Where a folder's conversion writes. Names are relative to it, with `/` between their parts. */
export class OutputFolder {
  private readonly taken = new Set<string>();

  /** `inputs` has the `identityOf` each file that must stay as it is. */
  constructor(
    private readonly root: string,
    private readonly inputs: ReadonlySet<string>,
  ) {}

  pathOf(name: string): string {
    return join(this.root, name);
  }

  async makeFolder(name: string): Promise<void> {
    const path = this.pathOf(name);
    await mkdir(systemPath(path), { recursive: true }).catch(rethrowNaming(path));
  }

  /** The first name that nothing else has, even where the disk ignores case or links join paths. */
  async claim(candidates: Iterator<string, never>): Promise<string> {
    for (;;) {
      const name = candidates.next().value;
      if (!this.statusOf(name)?.isDirectory() && (await this.reserve(name))) return name;
    }
  }

  /** False when the name is taken already. */
  async reserve(name: string): Promise<boolean> {
    const key = nameKey(await this.realPathOf(name));
    if (this.taken.has(key)) return false;
    this.taken.add(key);
    return true;
  }

  isInput(name: string): boolean {
    return this.inputs.has(identityOf(this.statusOf(name)) ?? "");
  }

  async write(name: string, bytes: Uint8Array): Promise<void> {
    const path = this.pathOf(name);
    if (!lstatSync(systemPath(path), { throwIfNoEntry: false })) return writeNewFile(path, bytes);
    if (this.isInput(name)) {
      // An earlier run may have written it.
      if ((await readFile(systemPath(path))).equals(bytes)) return;
      throw new Error(WOULD_REPLACE_INPUT);
    }
    // Waiting for the disk once a file would take most of the time, and a rerun makes them all again.
    await writeOutput(path, [bytes], { fsync: false });
  }

  /** False when there is no such file, or it must stay. */
  async remove(name: string): Promise<boolean> {
    if (this.isInput(name)) return false;
    const removal = unlink(systemPath(this.pathOf(name))).then(() => true, ignoring("ENOENT"));
    return (await removal) ?? false;
  }

  private statusOf(name: string): BigIntStats | undefined {
    return statusOf(this.pathOf(name));
  }

  private async realPathOf(name: string): Promise<string> {
    const path = systemPath(this.pathOf(name));
    if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
      return String(await followLinks(this.pathOf(name)));
    }
    const folder = realpathSync.native(systemPath(this.pathOf(folderOf(name))), "buffer");
    return join(nameFromBytes(folder), baseName(name));
  }
}

/** Whole or not at all, as `fileSink` writes, but at a fraction of its cost for a small file. */
function writeNewFile(path: string, bytes: Uint8Array): void {
  const temporary = systemPath(temporarySibling(path));
  const discard = (): void => rmSync(temporary, { force: true });
  const forget = atExit(discard);
  try {
    writeFileSync(temporary, bytes, { flag: "wx" });
    renameSync(temporary, systemPath(path));
  } catch (error) {
    discard();
    throw naming(path, error);
  } finally {
    forget();
  }
}

/** A relative path of this system as a name in an output folder. */
export function withSlashes(relative: string): string {
  return relative.replaceAll(sep, "/");
}
