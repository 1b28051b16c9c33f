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

const CORPUS_TABLES = { classic: "expected.tsv", more: "more.tsv" };

/** The rows of the table for `classic/` (documents) or `more/` (source code), each with its bytes. */
export function corpusFiles(folder, part = "classic") {
  const rows = readFileSync(join(folder, CORPUS_TABLES[part]), "utf8").trim().split("\n").slice(1);
  return rows.map((row) => {
    const [name, , nodes, outlineHash] = row.split("\t");
    const path = join(folder, part, name);
    const bytes = new Uint8Array(readFileSync(path));
    return { name, path, bytes, nodes: Number(nodes), outlineHash };
  });
}
