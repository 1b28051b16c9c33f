// The packed package, in a project that has only what it declares, under the tools that users have.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, it } from "vitest";
import webpack from "webpack";
import { projectRoot } from "../support/command.js";
import { NODE_USES } from "../support/entries.js";
import { markdownNodes } from "../support/rendering.js";
import { installPacked } from "../support/tarball.js";

const manifest = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
const cwd = mkdtempSync(join(tmpdir(), "tioga-"));
const uses = Object.entries(NODE_USES);
const imports = uses.map(([entry], at) => `import * as entry${at} from "${entry}";\n`).join("");
const answers = `[${uses.map(([, [use]], at) => `await (${use})(entry${at})`)}]`;
const expected = uses.map(([, [, answer]]) => answer);
let files;

beforeAll(() => {
  const libraries = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const installed = installPacked(cwd, libraries);
  files = readdirSync(installed, { recursive: true })
    .map((name) => join(installed, name))
    .filter((path) => statSync(path).isFile());
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type: "module" }));
});
afterAll(() => rmSync(cwd, { recursive: true }));

it("is under 4 MB, with its manual and examples", () => {
  expect(files.filter((path) => /docs.log\.md$|examples.outliner/.test(path))).toHaveLength(2);
  expect(files.reduce((bytes, path) => bytes + statSync(path).size, 0)).toBeLessThan(4e6);
});

it("has no link in its manual that leads out of it", () => {
  const targets = files
    .filter((path) => path.endsWith(".md"))
    .flatMap((page) =>
      markdownNodes(readFileSync(page, "utf8"))
        .filter(({ url }) => url !== undefined && !/^https?:|^#/.test(url))
        .map(({ url }) => join(dirname(page), url.split("#")[0])),
    );
  expect(targets.length).toBeGreaterThan(50);
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});

it("works in Jest's ES module mode", () => {
  const test = `test("entries", async () => expect(${answers}).toEqual(${JSON.stringify(expected)}));`;
  writeFileSync(join(cwd, "app.test.js"), imports + test);
  const jest = join(projectRoot, "node_modules/jest/bin/jest.js");
  const args = ["--experimental-vm-modules", jest, "--transform={}", "--no-cache", "--no-watchman"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect(stderr).toMatch(/Tests: +1 passed/);
  expect(status).toBe(0);
});

it("works when webpack bundles it for Node", async () => {
  writeFileSync(join(cwd, "app.js"), `${imports}console.log(JSON.stringify(${answers}));`);
  // Away from node_modules, as a deployed bundle is.
  const path = mkdtempSync(join(tmpdir(), "tioga-"));
  try {
    const stats = await promisify(webpack)({
      context: cwd,
      entry: "./app.js",
      target: "node",
      mode: "production",
      optimization: { minimize: false },
      output: { path, filename: "app.cjs" },
    });
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    expect([...errors, ...warnings].map(({ message }) => message)).toEqual([]);
    const output = execFileSync(process.execPath, ["app.cjs"], { cwd: path, encoding: "utf8" });
    expect(JSON.parse(output)).toEqual(expected);
  } finally {
    rmSync(path, { recursive: true });
  }
});
