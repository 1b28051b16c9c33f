// What the suites share: real files when they are there, and a generated outline.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { styledText } from "../dist/index.js";

/** The folder that `variable` names, or else its usual place. Undefined when it is not there. */
export function realFolder(variable, usualPlace) {
  const usual = fileURLToPath(new URL(`../../shared/${usualPlace}`, import.meta.url));
  const folder = process.env[variable] ?? usual;
  return existsSync(folder) ? folder : undefined;
}

/** Undefined when there is no corpus. */
export function corpusBytes() {
  const corpus = realFolder("TIOGA_CORPUS", "corpus");
  if (!corpus) return undefined;
  const folder = join(corpus, "classic");
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".tioga"))
    .sort()
    .map((name) => new Uint8Array(readFileSync(join(folder, name))));
}

const WORDS = `a the of to node tree text looks format editor style block queue writer rope
  document property selection paragraph character procedure returns begin end`.split(/\s+/);

/** Sections of prose, with some looks, and of short lines of code. The same seed gives the same. */
export function generatedOutline(sections, seed = 1) {
  const below = (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
  const words = (most) => some(most, () => WORDS[below(WORDS.length)]).join(" ") + " ";
  const span = () => [words(20), { text: words(3), looks: ["b", "i", "s", "", "", ""][below(6)] }];
  const paragraph = () => ({ format: "body", ...styledText(...some(3, span)) });
  const line = () => ({ text: words(8), format: "code", ...(below(8) === 0 && { comment: true }) });
  const block = () => (below(4) > 0 ? paragraph() : { ...line(), children: some(8, line) });
  const section = () => ({ text: words(5), format: "head", children: some(10, block) });
  return { text: "", comment: true, children: Array.from({ length: sections }, section) };
}
