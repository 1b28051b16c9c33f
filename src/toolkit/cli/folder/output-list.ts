// The list of the files that the command wrote into a folder, each with a hash of its bytes. It is
// kept in that folder, and tells a later run which files are its own to replace or remove.

import { createHash } from "node:crypto";
import { appendFileSync, closeSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { fileSink } from "../../../node/file-sink.js";
import { systemPath } from "../../../node/paths.js";
import { statusOf } from "../find-files.js";
import { writePieces } from "../output.js";

export const OUTPUT_LIST = ".tioga-outputs";

const HEADING = "# tioga convert wrote these files, and may replace them while they are unchanged.";
/** A hash, and a name as JSON. A line that a power cut tore does not match. */
const ENTRY = /^([\da-f]{64}) ("(?:[^"\\\0- ]| |\\["\\bfnrt]|\\u[\da-f]{4})*")$/gm;
const LEAVES_FOLDER = /(^|[/\\])\.\.([/\\]|$)/;
const EMPTY = hashOf(new Uint8Array());

export class OutputList {
  /** No earlier run left a list here. */
  readonly isNew: boolean;
  /** Listed files that have been edited since, and so are now the user's. */
  readonly edited = new Set<string>();
  /** The listed files that are as they were written, or that a power cut left empty. */
  readonly hashes = new Map<string, string>();
  private readonly path: string;

  constructor(root: string) {
    this.path = join(root, OUTPUT_LIST);
    const text = statusOf(this.path) ? readFileSync(systemPath(this.path), "utf8") : "";
    this.isNew = text === "";
    if (!this.isNew && !text.startsWith(HEADING)) {
      throw new Error(`${this.path} is not a list that this command wrote; move it away`);
    }
    // A run that was stopped may have left two lines for one name, of which one is right.
    for (const [, listed, quoted] of text.matchAll(ENTRY)) {
      const name = JSON.parse(quoted) as string;
      const found = LEAVES_FOLDER.test(name) ? undefined : hashOfFile(join(root, name));
      if (found === listed || found === EMPTY) this.hashes.set(name, found);
      else if (found) this.edited.add(name);
    }
    for (const name of this.hashes.keys()) this.edited.delete(name);
  }

  /** Call it before the file is written, so that a run that is killed leaves no output unlisted. */
  add(name: string, hash: string): void {
    const heading = statusOf(this.path)?.size ? "" : HEADING;
    appendFileSync(systemPath(this.path), heading + lineOf(name, hash));
    this.hashes.set(name, hash);
  }

  /** Writes the list afresh, so that it no longer names what has gone. */
  async save(): Promise<void> {
    const lines = [...this.hashes].map((entry) => lineOf(...entry)).sort();
    await writePieces(await fileSink(this.path), [HEADING + lines.join("")]);
  }
}

/** The newline comes first, so that it also ends a torn line. */
function lineOf(name: string, hash: string): string {
  return `\n${hash} ${JSON.stringify(name)}`;
}

export function hashOf(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

const block = new Uint8Array(256 * 1024);

/** Undefined when there is no such file. */
export function hashOfFile(path: string): string | undefined {
  if (!statusOf(path)?.isFile()) return undefined;
  const hash = createHash("sha256");
  const fd = openSync(systemPath(path), "r");
  try {
    for (let length; (length = readSync(fd, block)) > 0;) hash.update(block.subarray(0, length));
  } finally {
    closeSync(fd);
  }
  return hash.digest("hex");
}
