// Temporary files, for bytes that are too many to keep in memory.

import { open, unlink, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Scratch } from "../writer/sink.js";
import { readFully } from "./file-source.js";
import { ignoring, rethrowNaming, systemPath, temporarySibling } from "./paths.js";

export type TemporaryFile = Scratch & { file: FileHandle };

/**
 * A file that loses its name as soon as it is made, so that it can't outlive the process. It lies
 * in the folder of `neighbour`, and its errors name `name`.
 */
export async function temporaryFile(
  neighbour = join(tmpdir(), "tioga"),
  name = tmpdir(),
): Promise<TemporaryFile> {
  const path = systemPath(temporarySibling(neighbour));
  const file = await open(path, "wx+", 0o600).catch(rethrowNaming(name));
  await unlink(path).catch(rethrowNaming(name));
  return {
    file,
    write: (block) => file.writeFile(block).catch(rethrowNaming(name)),
    read: (block, offset) => readFully(block, file, offset, name),
    close: () => file.close().catch(rethrowNaming(name)),
  };
}

/** Undefined where there is no temporary folder to write in, so that memory serves instead. */
export function scratchInTemporaryFolder(): Promise<Scratch | undefined> {
  return temporaryFile().catch(ignoring("ENOENT", "ENOTDIR", "EACCES", "EPERM", "EROFS"));
}
