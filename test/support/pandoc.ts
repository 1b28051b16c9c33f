import { execFileSync, spawnSync } from "node:child_process";
import { describe, it } from "vitest";

/** Of the pandoc on the PATH. */
const major = Number(/\d+/.exec(String(spawnSync("pandoc", ["--version"]).stdout))?.[0]);

export const pandocVersion = major >= 3 ? 3 : 2;

/** A suite that says so when it has to skip. */
export function describeWithPandoc(title, body) {
  if (major) return describe(title, body);
  process.stderr.write(`Skipped "${title}": no pandoc on the PATH.\n`);
  describe(title, () => it.skip("needs pandoc", () => {}));
}

export function pandoc(input, ...args) {
  return execFileSync("pandoc", ["--quiet", ...args], { input, maxBuffer: 1 << 30 });
}

/** Every element in some of pandoc's JSON, outermost first. */
export function elementsOf(value) {
  if (typeof value !== "object" || value === null) return [];
  return [...(value.t ? [value] : []), ...Object.values(value).flatMap(elementsOf)];
}

export function textOfPandoc(value) {
  const textOf = ({ t, c }) => (t === "Str" ? c : /^Code/.test(t) ? c[1] : c ? "" : " ");
  return elementsOf(value).map(textOf).join("");
}
