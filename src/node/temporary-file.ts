// Temporary files, for bytes that are too many to keep in memory.

import { open, unlink, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TiogaError } from "../document/error.js";
import type { Scratch } from "../writer/sink.js";
import { readInto } from "./file-source.js";
import { ignoring, rethrowNaming, systemPath, temporarySibling } from "./paths.js";

/** In the system's temporary folder, which its errors name. */
export function temporaryFile(): TemporaryFile {
  return new TemporaryFile(join(tmpdir(), "tioga"), tmpdir());
}

/** Undefined where there is no temporary folder to write in, so that memory serves instead. */
export function scratchInTemporaryFolder(): Promise<Scratch | undefined> {
  const file = temporaryFile();
  return file.opened.then(() => file, ignoring("ENOENT", "ENOTDIR", "EACCES", "EPERM", "EROFS"));
}

/** A file that loses its name as soon as it is made, so that it can't outlive the process. */
export class TemporaryFile implements Scratch {
  readonly opened: Promise<FileHandle>;

  /** It lies in the folder of `neighbour`. Its errors name `name`. */
  constructor(
    neighbour: string,
    private readonly name: string,
  ) {
    const path = systemPath(temporarySibling(neighbour));
    this.opened = open(path, "wx+", 0o600).then((file) => unlink(path).then(() => file));
    this.opened.catch(() => {}); // The first call reports it.
  }

  write(block: Uint8Array): Promise<void> {
    return this.use((file) => file.writeFile(block));
  }

  /** Calls may overlap. */
  async read(block: Uint8Array, offset: number): Promise<void> {
    if ((await this.use((file) => readInto(block, file, offset))) === block.length) return;
    throw new TiogaError("TRUNCATED", `A temporary file for ${this.name} was cut short`);
  }

  close(): Promise<void> {
    return this.use((file) => file.close());
  }

  private use<Result>(action: (file: FileHandle) => Promise<Result>): Promise<Result> {
    return this.opened.then(action).catch(rethrowNaming(this.name));
  }
}
