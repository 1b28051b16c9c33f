// Each js block runs as a module in an empty folder. `console.log(x); // text` must print the text.
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { projectRoot, scratchFolder } from "../support/command.js";
import { markdownNodes } from "../support/rendering.js";

const docs = readdirSync(join(projectRoot, "docs")).filter((name) => name.endsWith(".md"));
const nodesOf = (path) => markdownNodes(readFileSync(path, "utf8"));

function run(code) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/tioga-io"));
  symlinkSync(join(projectRoot, "node_modules/fast-check"), join(cwd, "node_modules/fast-check"));
  writeFileSync(join(cwd, "sample.mjs"), code);
  return execFileSync(process.execPath, ["sample.mjs"], { cwd, encoding: "utf8" });
}

function anchorsOf(path) {
  const headings = nodesOf(path).filter(({ type }) => type === "heading");
  return headings.map(({ children }) => {
    const text = children.map(({ value }) => value).join("");
    return text
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  });
}

describe.each(["README.md", ...docs.map((name) => `docs/${name}`)])("%s", (page) => {
  const path = join(projectRoot, page);
  const nodes = nodesOf(path);

  for (const { value, position } of nodes.filter(({ lang }) => lang === "js")) {
    it(`has a sample at line ${position.start.line} that prints what it says`, () => {
      const said = Array.from(
        value.matchAll(/console\.log\(.*\); \/\/ (.*)/g),
        (found) => found[1],
      );
      expect(run(value).split("\n").slice(0, -1)).toEqual(said);
    });
  }

  it("has no broken link within the project", () => {
    const broken = nodes.filter(({ url }) => {
      if (url === undefined || /^https?:/.test(url)) return false;
      const [file, anchor] = url.split("#");
      const target = file === "" ? path : join(dirname(path), file);
      return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(({ url }) => url)).toEqual([]);
  });
});

it("the demo shows the sample document", () => {
  const output = String(execFileSync(process.execPath, ["examples/demo.js"], { cwd: projectRoot }));
  expect(output).toMatch(/a file.*a stream.*a rope.*Keeping Time.*clock\.beats ← /s);
});
