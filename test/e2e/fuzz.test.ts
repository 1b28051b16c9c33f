import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { startNode } from "../support/children.js";
import { projectRoot, scratchFolder } from "../support/command.js";

/** A project with a property file for each body. Gives a function that fuzzes it. */
function projectWith(bodies) {
  const cwd = scratchFolder();
  fs.symlinkSync(join(projectRoot, "node_modules"), join(cwd, "node_modules"));
  fs.mkdirSync(join(cwd, "test/property"), { recursive: true });
  for (const [name, body] of Object.entries(bodies)) {
    const source = `import { it } from "vitest";
      const { TIOGA_SEED: seed, TIOGA_RUNS: runs } = process.env;
      it("${name}", () => { ${body} });`;
    fs.writeFileSync(join(cwd, `test/property/${name}.test.ts`), source);
  }
  const script = join(projectRoot, "scripts/fuzz.js");
  return (line) => startNode([script, ...line.split(" ")], { cwd }).ended;
}

it("goes on past a failure, and prints a command that replays it", async () => {
  const fuzz = projectWith({ bad: "throw Error(`Got ${seed} and ${runs}`)", good: "" });
  const { status, stdout } = await fuzz("--minutes 0.001 --runs 7");
  const [, badSeed, goodSeed] = stdout.match(/seed (\d+): FAILED[^]*seed (\d+): passed/);
  expect(status).toBe(1);
  expect(goodSeed).not.toBe(badSeed);
  expect(stdout).toContain("good.test.ts passed 1 × 7 runs");

  const replay = await fuzz(stdout.match(/Replay with: npm run fuzz -- (.*)/)[1]);
  expect(replay.stdout).toContain(`Got ${badSeed} and 7`);
  expect(replay.stdout).not.toContain("good");
});

it("runs only the chosen files, for the chosen time", async () => {
  const start = Date.now();
  const { status } = await projectWith({ bad: "throw Error()", good: "" })("--minutes 0.03 good");
  expect(status).toBe(0);
  expect(Date.now() - start).toBeGreaterThan(1800);
});

it.each([
  ["a hang", "--hang 0.5", "for (;;);", "Hang: no test ended for 0.5 s"],
  [
    "memory outside the heap",
    "--memory 300",
    "globalThis.held = Buffer.alloc(4e8, 1); return new Promise(() => setInterval(() => {}, 99));",
    "Memory passed the cap of 300 MiB",
  ],
])("stops at %s", async (_, option, body, words) => {
  const { status, stdout } = await projectWith({ bad: body })(option);
  expect([status, stdout]).toEqual([1, expect.stringContaining(words)]);
  expect(stdout).toMatch(/Replay with: npm run fuzz -- --seed \d+/);
});

it.each(["--minutes soon", "missing"])("refuses %s", async (line) => {
  expect(await projectWith({ good: "" })(line)).toMatchObject({ status: 2, stdout: "" });
});
