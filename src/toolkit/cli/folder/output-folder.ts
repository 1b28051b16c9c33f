// The folder that a conversion writes into. Names are relative to it, with `/` between their parts.
// It holds a list of the files that the command wrote, each with a hash of its bytes, which tells a
// later run which files are its own to replace or remove.

import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { fileSink } from "../../../node/file-sink.js";
import { attempt, systemPath } from "../../../node/paths.js";
import { foldersAbove, type OutputFile } from "../../site/page-names.js";
import { identityOf, statusOf } from "../find-files.js";
import { writePieces } from "../output.js";

export const OUTPUT_LIST = ".tioga-outputs";

const HEADING = "# tioga convert wrote these files, and may replace them while they are unchanged.";
/** A hash, and a name as JSON. A line that a power cut tore does not match. */
const ENTRY = /^([\da-f]{64}) ("(?:[^"\\\0- ]| |\\["\\bfnrt]|\\u[\da-f]{4})*")$/gm;
const LEAVES_FOLDER = /(^|[/\\])\.\.([/\\]|$)/;
const EMPTY = hashOf("");

export class OutputFolder {
  /** Listed files that have been edited since, and so are now the user's. */
  readonly edited = new Set<string>();
  /** The listed files that are as they were written, or that a power cut left empty. */
  readonly hashes = new Map<string, string>();
  /** The most permission that any file may have. */
  mode = 0o777;
  private readonly replacesUnlisted: boolean;
  /** By `identityOf`, the name under which this run wrote a file. An input has none. */
  private readonly owners = new Map<string | undefined, string>();

  constructor(
    private readonly root: string,
    isInsideInput: boolean,
  ) {
    const path = this.pathOf(OUTPUT_LIST);
    const list = statusOf(path) ? fs.readFileSync(systemPath(path), "utf8") : "";
    if (list !== "" && !list.startsWith(HEADING)) {
      throw new Error(`${path} is not a list that this command wrote; move it away`);
    }
    // The first run into a folder of its own replaces what is in its way, as `-o FILE` does.
    this.replacesUnlisted = list === "" && !isInsideInput;
    // A run that was stopped may have left two lines for one name, of which one is right.
    for (const [, listed, quoted] of list.matchAll(ENTRY)) {
      const name = JSON.parse(quoted) as string;
      const found = LEAVES_FOLDER.test(name) ? undefined : hashOfFile(this.pathOf(name));
      if (found === listed || found === EMPTY) this.hashes.set(name, found);
      else if (found) this.edited.add(name);
    }
    for (const name of this.hashes.keys()) this.edited.delete(name);
  }

  pathOf(name: string): string {
    return join(this.root, name);
  }

  /** No output will replace this input, by whatever links. */
  protect(path: string): void {
    this.owners.set(identityOf(path), "");
  }

  /** It makes any folder that is missing, and leaves alone a file that is already right. */
  async write({ path: name, content }: OutputFile, mode = this.mode): Promise<void> {
    const path = this.pathOf(name);
    const hash = hashOf(content);
    if (this.mustStay(name)) {
      if (hashOfFile(path) === hash) return;
      throw wouldReplace(path);
    }
    if (this.hashes.get(name) !== hash) {
      fs.mkdirSync(systemPath(dirname(path)), { recursive: true });
      // It is listed first, so that a run that is killed leaves no output unlisted.
      this.list(name, hash);
      // A rerun mends what a power cut loses, so nothing waits for the disk.
      await writePieces(await fileSink(path, { fsync: false, mode }), [content]);
    } else {
      // The input may have become private since the last run.
      const had = fs.statSync(systemPath(path)).mode & 0o777;
      if (had & ~mode) fs.chmodSync(systemPath(path), had & mode);
    }
    this.owners.set(identityOf(path), name);
  }

  /** Whether an earlier run wrote this file with other content. */
  wouldChange({ path, content }: OutputFile): boolean {
    return ![undefined, EMPTY, hashOf(content)].includes(this.hashes.get(path));
  }

  /** For a file that is too large to hold, which `write` must put at `path`. */
  async writeWith(name: string, write: (path: string) => Promise<void>): Promise<void> {
    const path = this.pathOf(name);
    if (this.mustStay(name)) throw wouldReplace(path);
    fs.mkdirSync(systemPath(dirname(path)), { recursive: true });
    await write(path);
    this.list(name, hashOfFile(path) ?? "");
    this.owners.set(identityOf(path), name);
  }

  /** The files that an earlier run wrote and this one has not. */
  leftovers(): string[] {
    return [...this.hashes.keys()].filter((name) => {
      const identity = identityOf(this.pathOf(name));
      return identity !== undefined && !this.owners.has(identity);
    });
  }

  /** Removes a listed file, and the folders that this leaves empty. */
  remove(name: string): void {
    fs.unlinkSync(systemPath(this.pathOf(name)));
    this.hashes.delete(name);
    for (const folder of foldersAbove(name).slice(1).reverse()) {
      attempt(() => fs.rmdirSync(systemPath(this.pathOf(folder))));
    }
  }

  /** Writes the list afresh, so that it no longer names what has gone. */
  async saveList(): Promise<void> {
    const lines = [...this.hashes].map((entry) => lineOf(...entry)).sort();
    await writePieces(await fileSink(this.pathOf(OUTPUT_LIST)), [HEADING + lines.join("")]);
  }

  private list(name: string, hash: string): void {
    const path = this.pathOf(OUTPUT_LIST);
    fs.appendFileSync(systemPath(path), (statusOf(path)?.size ? "" : HEADING) + lineOf(name, hash));
    this.hashes.set(name, hash);
  }

  private mustStay(name: string): boolean {
    const identity = identityOf(this.pathOf(name));
    if (identity === undefined) return false;
    const owner = this.owners.get(identity) ?? name;
    return owner !== name || !(this.replacesUnlisted || this.hashes.has(name));
  }
}

function wouldReplace(path: string): Error {
  const advice = "move it, or name another folder with -o";
  return new Error(`The output would replace ${path}, which is your own file; ${advice}`);
}

/** The newline comes first, so that it also ends a torn line. */
function lineOf(name: string, hash: string): string {
  return `\n${hash} ${JSON.stringify(name)}`;
}

function hashOf(content: OutputFile["content"]): string {
  return createHash("sha256").update(content).digest("hex");
}

const block = new Uint8Array(256 * 1024);

/** Undefined when there is no such file. */
function hashOfFile(path: string): string | undefined {
  if (!statusOf(path)?.isFile()) return undefined;
  const hash = createHash("sha256");
  const fd = fs.openSync(systemPath(path), "r");
  try {
    for (let length; (length = fs.readSync(fd, block)) > 0;) hash.update(block.subarray(0, length));
  } finally {
    fs.closeSync(fd);
  }
  return hash.digest("hex");
}
