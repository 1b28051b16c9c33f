import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** The generation of the pandoc on the PATH, which is the likely reader. Undefined if there is none. */
export async function installedPandoc(): Promise<2 | 3 | undefined> {
  try {
    const { stdout } = await promisify(execFile)("pandoc", ["--version"], { timeout: 10_000 });
    return Number(/\d+/.exec(stdout)?.[0]) >= 3 ? 3 : 2;
  } catch {
    return undefined;
  }
}
