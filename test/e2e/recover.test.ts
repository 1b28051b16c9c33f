import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { readDocument, writeDocument } from "../../src/index.js";
import { folderWith, tioga } from "../support/command.js";
import { fileOf, hex, join, n, utf8 } from "../support/notation.js";
import { tar } from "../support/tar.js";

const [a, b] = ["Alpha", "Beta"].map((text) => fileOf(n("", text), "classic"));

it("recover keeps both of two joined documents, and --cautious writes nothing", () => {
  const { run, list, text } = folderWith({ joined: join(a, b) });
  expect(run("recover --cautious joined -o out.txt")).toMatchObject({ status: 1 });
  expect(list(".")).toEqual(["joined"]);
  expect(run("recover joined -o out.txt").stderr).toMatch(/salvaged[^]*2 documents/);
  expect(text("out.txt")).toMatch(/Alpha\s+Beta/);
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

it("shows ¤ as $ only in Cedar's code, also after a conversion", () => {
  const { run } = folderWith({ "new.txt": utf8("5¤\n"), "old.txt": hex("35 A4 0D") });
  for (const [input, shown] of [
    ["new.txt", "5¤\n"],
    ["old.txt --encoding xerox", "5$\n"],
  ]) {
    const { bytes } = run(`convert ${input} --to classic`);
    expect(run("convert - --to text", bytes).stdout).toBe(shown);
  }
});

it.each(["check in", "catalog in", "grep Alpha in"])(
  "%s gets past a file whose tree would fill the heap",
  (line) => {
    const children = Array(600_000).fill({ text: "" });
    const { cwd } = folderWith({ "in/1": fileOf({ text: "", children }, "classic"), "in/2": a });
    const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=32" };
    const { status, stdout } = tioga(line.split(" "), { cwd, env });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/2 ok|in\/2/)]);
  },
);

it("check, inspect and recover take a log that is not closed, from a file or a pipe", () => {
  const whole = writeDocument({ root: n("Alpha", "Beta") }, { log: { segmentBytes: 1 } });
  const open = whole.subarray(0, -20);
  const { run } = folderWith({ open });
  expect(run("check -", open)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/--unfinished.*TRUNCATED/),
  });
  expect(run("check --unfinished - open", open).stdout).toBe("2 files checked: 2 ok\n");
  const { status, stdout } = run("inspect --json open");
  expect([status, run("inspect --json -", open).stdout]).toEqual([1, stdout]);
  expect(JSON.parse(stdout).filter(({ text }) => /^segment/.test(text))).toHaveLength(3);
  expect(readDocument(run("recover open").bytes).root).toEqual(n("Alpha", "Beta"));
});
