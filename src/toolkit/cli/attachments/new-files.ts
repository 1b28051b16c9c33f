import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasCode } from "../../../node/paths.js";
import type { FileName } from "./file-name.js";

/** Adds files to one folder, and never opens anything that is there already, not even a link. */
export class NewFiles {
  /** The paths of those that it has added. */
  readonly saved: string[] = [];
  /** For each name, how many of its numbered forms are known to be taken. */
  readonly #taken = new Map<string, number>();

  constructor(readonly folder: string) {}

  save(name: FileName, content: Uint8Array): void {
    const { path, descriptor } = this.#create(name);
    try {
      try {
        writeFileSync(descriptor, content);
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      rmSync(path, { force: true });
      throw Object.assign(error as Error, { path });
    }
    this.saved.push(path);
  }

  #create({ stem, extension }: FileName): { path: string; descriptor: number } {
    for (;;) {
      const number = (this.#taken.get(stem + extension) ?? 0) + 1;
      this.#taken.set(stem + extension, number);
      const path = join(
        this.folder,
        number === 1 ? stem + extension : `${stem}-${number}${extension}`,
      );
      try {
        return { path, descriptor: openSync(path, "wx") };
      } catch (error) {
        if (!hasCode(error, "EEXIST")) throw error;
      }
    }
  }
}
