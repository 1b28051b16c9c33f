// The list of the files that the command wrote into a folder, which it keeps in that folder.

import { createHash } from "node:crypto";
import { appendFileSync, createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileSink } from "../../../node/file-sink.js";
import { systemPath } from "../../../node/paths.js";
import { statusOf } from "../find-files.js";
import { writePieces } from "../output.js";

export const OUTPUT_LIST = ".tioga-outputs";

const HEADING = "# tioga convert wrote these files, and may replace them while they are unchanged.";
/** A digest, and a name as JSON. A line that a power cut tore does not match. */
const ENTRY = /^([\da-f]{64}) ("(?:[^"\\\0- ]| |\\["\\bfnrt]|\\u[\da-f]{4})*")$/gm;

/**
 * The files that the command wrote among the user's own, each with a digest of its bytes. One that
 * has been edited since is the user's.
 */
export class OutputList {
  private constructor(
    private readonly root: string,
    private readonly digests: Map<string, string>,
  ) {}

  /** Also drops from the list on the disk what has changed or gone. */
  static async open(root: string): Promise<OutputList> {
    const path = join(root, OUTPUT_LIST);
    const digests = new Map<string, string>();
    if (!statusOf(path)) return new OutputList(root, digests);
    const text = readFileSync(systemPath(path), "utf8");
    if (!text.startsWith(HEADING)) throw new Error(`${path} is not a list that this command wrote`);
    for (const [, digest, quoted] of text.matchAll(ENTRY)) {
      const name = JSON.parse(quoted) as string;
      if (digest === (await digestOfFile(join(root, name)))) digests.set(name, digest);
    }
    const lines = [...digests].map((entry) => lineOf(...entry));
    await writePieces(await fileSink(path), [HEADING + lines.join("")]);
    return new OutputList(root, digests);
  }

  has(name: string): boolean {
    return this.digests.has(name);
  }

  /**
   * Call it with the bytes before they are written, so that a run that is killed leaves no output
   * unlisted. Without them it reads the file.
   */
  async add(name: string, bytes?: Uint8Array): Promise<void> {
    const digest = bytes
      ? createHash("sha256").update(bytes).digest("hex")
      : await digestOfFile(join(this.root, name));
    if (digest === undefined || digest === this.digests.get(name)) return;
    const path = join(this.root, OUTPUT_LIST);
    appendFileSync(systemPath(path), (statusOf(path) ? "" : HEADING) + lineOf(name, digest));
    this.digests.set(name, digest);
  }
}

/** The newline comes first, so that it also ends a torn line. */
function lineOf(name: string, digest: string): string {
  return `\n${digest} ${JSON.stringify(name)}`;
}

async function digestOfFile(path: string): Promise<string | undefined> {
  if (!statusOf(path)?.isFile()) return undefined;
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(systemPath(path))) hash.update(chunk as Uint8Array);
  return hash.digest("hex");
}
