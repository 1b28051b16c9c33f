// The folder that a conversion writes into. Names are relative to it, with `/` between their parts.

import { lstatSync, realpathSync, rmdirSync, unlinkSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { followLinks } from "../../../node/destination.js";
import { fileSink } from "../../../node/file-sink.js";
import { nameFromBytes, systemPath } from "../../../node/paths.js";
import { baseName, folderOf, nameKey } from "../../site/page-names.js";
import { identityOf, isFolder } from "../find-files.js";
import { writePieces } from "../output.js";
import { hashOf, hashOfFile, type OutputList } from "./output-list.js";

export class OutputFolder {
  private readonly taken = new Set<string>();
  private readonly written = new Set<string>();

  /**
   * `inputs` has the `identityOf` each file that must stay as it is. So must every file that is
   * not on the `list`, unless `replacesUnlisted`.
   */
  constructor(
    private readonly root: string,
    private readonly inputs: ReadonlySet<string>,
    readonly list: OutputList,
    private readonly replacesUnlisted: boolean,
  ) {}

  pathOf(name: string): string {
    return join(this.root, name);
  }

  makeFolder(name: string): Promise<unknown> {
    return mkdir(systemPath(this.pathOf(name)), { recursive: true });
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

  /** It makes any folder that is missing, and leaves alone a file that is already right. */
  async write(name: string, content: Uint8Array | string): Promise<void> {
    const path = this.pathOf(name);
    const hash = hashOf(content);
    if (this.mustStay(name)) {
      if (hashOfFile(path) === hash) return;
      throw wouldReplace(path);
    }
    if (this.list.hashes.get(name) !== hash) {
      if (!isFolder(this.pathOf(folderOf(name)))) await this.makeFolder(folderOf(name));
      this.list.add(name, hash);
      // Waiting for the disk once a file would take most of the time, and a rerun mends any loss.
      await writePieces(await fileSink(path, { fsync: false }), [content]);
    }
    this.written.add(name);
  }

  /** For a file that is too large to hold, which `write` must put at `pathOf(name)`. */
  async writeWith(name: string, write: () => Promise<void>): Promise<void> {
    if (this.mustStay(name)) throw wouldReplace(this.pathOf(name));
    await write();
    this.list.add(name, hashOfFile(this.pathOf(name)) ?? "");
    this.written.add(name);
  }

  /** The files that an earlier run wrote and this one has not. */
  leftovers(): string[] {
    const names = [...this.list.hashes.keys()].filter((name) => !this.written.has(name));
    return names.filter((name) => identityOf(this.pathOf(name)) && !this.mustStay(name));
  }

  /** Removes a listed file, and the folders that this leaves empty. */
  remove(name: string): void {
    unlinkSync(systemPath(this.pathOf(name)));
    this.list.hashes.delete(name);
    try {
      for (let folder = name; (folder = folderOf(folder).slice(0, -1)) !== "";) {
        rmdirSync(systemPath(this.pathOf(folder)));
      }
    } catch {
      // The folder holds other files.
    }
  }

  private mustStay(name: string): boolean {
    const identity = identityOf(this.pathOf(name));
    if (identity === undefined) return false;
    return this.inputs.has(identity) || !(this.replacesUnlisted || this.list.hashes.has(name));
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
  const advice = "move it, or name another folder with -o";
  return new Error(`The output would replace ${path}, which is your own file; ${advice}`);
}
