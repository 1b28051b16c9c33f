import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { getProp, readDocument, walk } from "../../src/index.js";

/** The corpus's documents that hold an Interpress picture. */
export function illustratedDocuments(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.(tioga|mesa)$/i.test(name))
    .sort()
    .flatMap((name) => {
      const bytes = readFileSync(join(folder, name));
      if (!bytes.includes("Interpress/Xerox/")) return [];
      const document = readDocument(bytes);
      const nodes = Array.from(walk(document.root), ({ node }) => node);
      const pictures = nodes.filter((node) => getProp(node, "Artwork") === "Interpress");
      return pictures.length > 0 ? [{ name, document, pictures }] : [];
    });
}

export function corpusPictures(folder) {
  return illustratedDocuments(folder).flatMap(({ name, pictures }) =>
    pictures.map((node) => ({ name, node })),
  );
}
