// What the suites share: real files when they are there, and else generated ones.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readDocument, walk, writeDocument } from "tioga-io";
import { generatedRoot } from "./generated.js";

/** The folder that `variable` names, or else its usual place. Undefined when it is not there. */
export function realFolder(variable, usualPlace) {
  const usual = fileURLToPath(new URL(`../../shared/${usualPlace}`, import.meta.url));
  const folder = process.env[variable] ?? usual;
  return existsSync(folder) ? folder : undefined;
}

/** The files in those folders of the corpus. Undefined when there is none. */
export function corpusBytes(parts = ["classic"]) {
  const corpus = realFolder("TIOGA_CORPUS", "corpus");
  if (!corpus) return undefined;
  return parts
    .flatMap((part) => readdirSync(join(corpus, part), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name))
    .sort()
    .map((path) => new Uint8Array(readFileSync(path)));
}

/** The trees that every codec is given, and a line that says what they are. */
export function sampleRoots() {
  const real = corpusBytes(["classic", "more"]);
  const generate = (_, index) => writeDocument({ root: generatedRoot(index + 1) });
  const roots = (real ?? Array.from({ length: 1200 }, generate)).map((b) => readDocument(b).root);
  let nodes = 0;
  for (const root of roots) {
    for (const { node } of walk(root)) {
      nodes++;
      for (const { props = [] } of [node, ...(node.charProps ?? [])]) props.forEach(makeText);
    }
  }
  const count = (number) => number.toLocaleString("en-US");
  const title = `${count(roots.length)} ${real ? "real" : "generated"} files, ${count(nodes)} nodes`;
  // Cloning makes trees that owe nothing to the way in which our reader builds them.
  return { roots: structuredClone(roots), title, isReal: real !== undefined };
}

/** Nodes from all over the sample, each as a document without its children. */
export function oneNodeDocuments(count) {
  const nodes = sampleRoots().roots.flatMap((root) => Array.from(walk(root), ({ node }) => node));
  const documents = Array.from({ length: count }, (_, index) => {
    const root = { ...nodes[Math.floor((index * nodes.length) / count)] };
    delete root.children;
    return { root };
  });
  // A deleted field leaves an object in a slow form, and a clone is in the usual one.
  return structuredClone(documents);
}

/** JSON has no bytes. */
function makeText(property) {
  if (typeof property.value === "string") return;
  property.value = Buffer.from(property.value).toString("base64");
}
