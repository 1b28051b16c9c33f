import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";

/** A suite over files that are not in the repository. It says so when it has to skip. */
export function describeWith(variable, title, body) {
  const folder = process.env[variable];
  if (folder) return describe(title, () => body(folder));
  process.stderr.write(`Skipped "${title}": ${variable} is not set.\n`);
  describe(title, () => it.skip(`needs ${variable}`, () => {}));
}

/** The rows of the corpus's expected.tsv, each with its file's bytes. */
export function corpusFiles(folder) {
  const rows = readFileSync(join(folder, "expected.tsv"), "utf8").trim().split("\n").slice(1);
  return rows.map((row) => {
    const [name, , nodes, outlineHash] = row.split("\t");
    const path = join(folder, "classic", name);
    const bytes = new Uint8Array(readFileSync(path));
    return { name, path, bytes, nodes: Number(nodes), outlineHash };
  });
}
