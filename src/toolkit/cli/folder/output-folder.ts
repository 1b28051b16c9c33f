// The folder that a conversion writes into. Names are relative to it, with `/` between their parts.

import { lstatSync, realpathSync } from "node:fs";
import { mkdir, readFile, unlink } from "node:fs/promises";
import { join } from "node:path";
import { followLinks } from "../../../node/destination.js";
import { fileSink } from "../../../node/file-sink.js";
import { ignoring, nameFromBytes, systemPath } from "../../../node/paths.js";
import { baseName, folderOf, nameKey } from "../../site/page-names.js";
import { identityOf, isFolder } from "../find-files.js";
import { writePieces } from "../output.js";
import type { OutputList } from "./output-list.js";

export class OutputFolder {
  private readonly taken = new Set<string>();

  /**
   * `inputs` has the `identityOf` each file that must stay as it is. A folder within the input has
   * a `list`, and there every file that is not on it must stay too.
   */
  constructor(
    private readonly root: string,
    private readonly inputs: ReadonlySet<string>,
    private readonly list?: OutputList,
  ) {}

  pathOf(name: string): string {
    return join(this.root, name);
  }

  async makeFolder(name: string): Promise<void> {
    await mkdir(systemPath(this.pathOf(name)), { recursive: true });
  }

  /** The first name that nothing else has, even where the disk ignores case or links join paths. */
  async claim(candidates: Iterator<string, never>): Promise<string> {
    for (;;) {
      const name = candidates.next().value;
      if (!isFolder(this.pathOf(name)) && (await this.reserve(name))) return name;
    }
  }

  /** False when the name is taken already. */
  async reserve(name: string): Promise<boolean> {
    const key = nameKey(await this.realPathOf(name));
    if (this.taken.has(key)) return false;
    this.taken.add(key);
    return true;
  }

  async write(name: string, content: Uint8Array | string): Promise<void> {
    const path = this.pathOf(name);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    if (this.mustStay(name)) {
      if ((await readFile(systemPath(path))).equals(bytes)) return;
      throw wouldReplace(path);
    }
    await this.list?.add(name, bytes);
    // Waiting for the disk once a file would take most of the time, and a rerun makes them all again.
    await writePieces(await fileSink(path, { fsync: false }), [bytes]);
  }

  /** For a file that is too large to hold, which `write` must put at `pathOf(name)`. */
  async writeWith(name: string, write: () => Promise<void>): Promise<void> {
    if (this.mustStay(name)) throw wouldReplace(this.pathOf(name));
    await write();
    await this.list?.add(name);
  }

  /** False when there is no such file, or it must stay. */
  async remove(name: string): Promise<boolean> {
    if (this.mustStay(name)) return false;
    const removal = unlink(systemPath(this.pathOf(name))).then(() => true, ignoring("ENOENT"));
    return (await removal) ?? false;
  }

  private mustStay(name: string): boolean {
    const identity = identityOf(this.pathOf(name));
    return identity !== undefined && (this.inputs.has(identity) || this.list?.has(name) === false);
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

export function wouldReplace(path: string): Error {
  const advice = `move ${path}, or name another folder with -o`;
  return new Error(`The output would replace a file of the input folder; ${advice}`);
}
