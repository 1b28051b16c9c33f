// What only a real process shows. The rest is in test/unit/toolkit/cli.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { describe, expect, it, onTestFinished } from "vitest";
import { pendulumPicture } from "../../examples/sample-picture.js";
import { toMarkdown } from "../../src/toolkit/convert/index.js";
import { writeDocument } from "../../src/index.js";
import { folderWith, projectRoot, tioga, tiogaPath } from "../support/command.js";
import { fileOf, n } from "../support/notation.js";
import { tar } from "../support/tar.js";

const [a, b] = ["Alpha", "Beta"].map((text) => fileOf(n("", text), "classic"));
const pictured = { root: n("", pendulumPicture) };
const files = { "Clock.tioga": writeDocument(pictured) };

it("headers prints a mailbox's first message before its input ends", async () => {
  const child = spawn(process.execPath, [tiogaPath, "headers", "-"]);
  onTestFinished(() => void child.kill());
  child.stdin.write("From ann Tue Apr  5 11:41:00 1983\nFrom: ann\n\nHello\n\n".repeat(20));
  expect(String((await once(child.stdout, "data"))[0])).toMatch(/^Message 1\n/);
});

it.each(["check in", "convert in -o out --to text"])(
  "%s passes over archives and packed zeros",
  (line) => {
    const zeros = gzipSync(new Uint8Array(5_000_000));
    const { run } = folderWith({ "in/a": a, "in/all": tar(a, b), "in/zeros": zeros });
    const { status, stdout } = run(line);
    expect([status, stdout.includes("Beta")]).toEqual([0, false]);
  },
);

it.each(["check in", "catalog in", "grep Alpha in"])(
  "%s gets past a classic file whose tree would fill the heap",
  (line) => {
    const children = Array(600_000).fill({ text: "" });
    const { cwd } = folderWith({ "in/1": fileOf({ text: "", children }, "classic"), "in/2": a });
    const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=32" };
    const { status, stdout } = tioga(line.split(" "), { cwd, env });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/2 ok|in\/2/)]);
  },
);

it("keeps Markdown's placeholders for pictures in /dev/stdout", () => {
  const { status, stdout } = folderWith(files).run(
    "convert Clock.tioga -t markdown -o /dev/stdout",
  );
  expect([status, stdout]).toEqual([0, toMarkdown(pictured)]);
});

describe("tioga convert --to pandoc", () => {
  it.each([
    ["pandoc 3.1.11", [], 23],
    ["pandoc 2.17.1.1", [], 22],
    ["pandoc 2.17.1.1", ["--pandoc-version", "3"], 23],
  ])("writes for %s, given %j", (version, flags, api) => {
    const { cwd } = folderWith({ ...files, pandoc: `#!/bin/sh\necho ${version}\n` });
    chmodSync(`${cwd}/pandoc`, 0o755);
    const { stdout } = tioga(["convert", "Clock.tioga", "--to", "pandoc", ...flags], {
      cwd,
      env: { PATH: cwd },
    });
    expect(JSON.parse(stdout)["pandoc-api-version"]).toEqual([1, api]);
  });
});

it.each([
  ["parseHeaders", "mail", /mail\/messages\//],
  ["toHtml", "convert", /\/mail\/|htmlparser2|iconv/],
])("bundles %s without the message parser", async (name, entry, unwanted) => {
  const { metafile } = await build({
    stdin: { contents: `export { ${name} } from "tioga-io/${entry}";`, resolveDir: projectRoot },
    bundle: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  const paths = Object.keys(Object.values(metafile.outputs)[0].inputs);
  expect(paths.length).toBeGreaterThan(10);
  expect(paths.filter((path) => unwanted.test(path))).toEqual([]);
});
