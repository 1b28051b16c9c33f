// Each ts block compiles under `strict`, and runs as a module in an empty folder.
// `console.log(x); // text` must print the text.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { projectRoot, scratchFolder } from "../support/command.js";
import { markdownNodes } from "../support/rendering.js";

const filesIn = (folder, ending) =>
  readdirSync(join(projectRoot, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const pages = [
  "README.md",
  "CHANGELOG.md",
  ...filesIn("docs", ".md"),
  ...filesIn("docs/archive", ".md"),
];
const nodesOf = (path) => markdownNodes(readFileSync(path, "utf8"));
const samplesOf = (page) => nodesOf(join(projectRoot, page)).filter(({ lang }) => lang === "ts");
const node = (args, cwd) => promisify(execFile)(process.execPath, args, { cwd });

const COMPILER_OPTIONS = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ["node"],
  typeRoots: [join(projectRoot, "node_modules/@types")],
};

/** What the samples import besides this package. */
const LIBRARIES = ["@types", "fast-check", "nodemailer", "sanitize-html"];

function usersProject() {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/tioga-io"));
  for (const name of LIBRARIES) {
    symlinkSync(join(projectRoot, "node_modules", name), join(cwd, "node_modules", name));
  }
  return cwd;
}

async function run(code) {
  const cwd = usersProject();
  const options = { compilerOptions: COMPILER_OPTIONS, fileName: "sample.mts" };
  writeFileSync(join(cwd, "sample.mjs"), ts.transpileModule(code, options).outputText);
  return (await node(["sample.mjs"], cwd)).stdout;
}

it("the samples and the examples compile under strict", () => {
  const cwd = usersProject();
  const samples = pages.flatMap((page) =>
    samplesOf(page).map(({ value, position }) => {
      const path = join(cwd, `${page.replaceAll("/", "-")}-line-${position.start.line}.mts`);
      writeFileSync(path, value);
      return path;
    }),
  );
  const examples = filesIn("examples", ".ts").map((name) => join(projectRoot, name));
  const program = ts.createProgram([...samples, ...examples], COMPILER_OPTIONS);
  const host = ts.createCompilerHost(COMPILER_OPTIONS);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});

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

describe.each(pages)("%s", (page) => {
  const path = join(projectRoot, page);
  const nodes = nodesOf(path);

  for (const { value, position } of samplesOf(page)) {
    it(`has a sample at line ${position.start.line} that prints what it says`, async () => {
      const said = Array.from(
        value.matchAll(/console\.log\(.*\); \/\/ (.*)/g),
        (found) => found[1],
      );
      expect((await run(value)).split("\n").slice(0, -1)).toEqual(said);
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

it("the demo shows the sample document", async () => {
  const { stdout } = await node(["examples/demo.js"], projectRoot);
  expect(stdout).toMatch(/a file.*a stream.*a rope.*Keeping Time.*clock\.beats ← /s);
});
