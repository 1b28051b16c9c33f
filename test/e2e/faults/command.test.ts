import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { readDocument, writeDocument } from "../../../src/index.js";
import { startNode, unprivileged } from "../../support/children.js";
import { tiogaPath } from "../../support/command.js";
import { expectOld, folder, makeOldFile, names, path } from "./target.js";

// The command reads a small file whole and streams a large one, which are two ways of writing.
const NODES = { small: 1_000, large: 50_000 };

let inputs;
beforeAll(() => {
  inputs = fs.mkdtempSync(join(tmpdir(), "tioga-"));
  fs.chmodSync(inputs, 0o755);
  for (const [size, length] of Object.entries(NODES)) {
    const children = Array.from({ length }, (_, index) => ({ text: `${index}`.padEnd(200, ".") }));
    fs.writeFileSync(join(inputs, size), writeDocument({ root: { text: size, children } }));
    fs.chmodSync(join(inputs, size), 0o644);
  }
});
afterAll(() => fs.rmSync(inputs, { recursive: true }));
beforeEach(makeOldFile);

function expectWhole(size, file = path) {
  const { root } = readDocument(fs.readFileSync(file));
  expect([root.text, root.children.length]).toEqual([size, NODES[size]]);
}

const convert = (size, to, output, options?) =>
  startNode([tiogaPath, "convert", join(inputs, size), "--to", to, "-o", output], options);

/** Suspends a conversion of the large file as soon as it has written something. */
async function caughtWriting(to) {
  const running = convert("large", to, path);
  const hasWritten = (name) => name !== "out" && fs.statSync(join(folder, name)).size > 0;
  while (running.child.exitCode === null && !names().some(hasWritten)) await sleep(1);
  expect(running.child.kill("SIGSTOP")).toBe(true);
  return running;
}

describe("stopped in mid-write", () => {
  it("keeps the old file when it is killed", async () => {
    const { child, ended } = await caughtWriting("tioga2");
    child.kill("SIGKILL");
    expect(await ended).toMatchObject({ signal: "SIGKILL" });
    expect(fs.readFileSync(path, "utf8")).toBe("old");
  });

  it.each([
    ["SIGINT", "classic"],
    ["SIGTERM", "text"],
  ])("cleans up and dies of %s", async (signal, to) => {
    const { child, ended } = await caughtWriting(to);
    child.kill(signal);
    child.kill("SIGCONT");
    expect(await ended).toMatchObject({ signal, stderr: "" });
    expectOld();
  });
});

describe("output that the system refuses", () => {
  it.each([
    ["small", "text"],
    ["large", "classic"],
  ])("reports a file-size limit, for a %s file to %s", async (size, to) => {
    const { ended } = convert(size, to, path, { shell: 'ulimit -f 100; exec "$@"' });
    const stderr = `tioga: ${path}: file too large (EFBIG)\n`;
    expect(await ended).toMatchObject({ status: 1, stderr });
    expectOld();
  });

  it.runIf(fs.existsSync("/dev/full")).each([
    ["/dev/full", "small", "text", "/dev/full", 'exec "$@"'],
    ["standard output", "large", "classic", "-", 'exec "$@" > /dev/full'],
  ])("reports that %s is full, for a %s file to %s", async (name, size, to, output, shell) => {
    const stderr = `tioga: ${name}: no space left on device (ENOSPC)\n`;
    expect(await convert(size, to, output, { shell }).ended).toMatchObject({ status: 1, stderr });
  });

  it.each([
    ["-", "small", "text"],
    ["/dev/stdout", "large", "classic"],
  ])("ends quietly when head closes %s, for a %s file to %s", async (output, size, to) => {
    const { ended } = convert(size, to, output, { shell: 'set -o pipefail; "$@" | head -c 5' });
    expect(await ended).toMatchObject({ status: 0, stdout: size, stderr: "" });
  });
});

it("reports an unwritable folder", async ({ skip }) => {
  const probe = await startNode([tiogaPath, "--version"], unprivileged).ended;
  skip(probe.status !== 0, "only root can read this copy of the project");
  fs.chmodSync(path, 0o666);
  fs.chmodSync(folder, 0o555);
  const result = await convert("small", "classic", path, unprivileged).ended;
  fs.chmodSync(folder, 0o700);
  const stderr = `tioga: ${path}: permission denied (EACCES)\n`;
  expect(result).toMatchObject({ status: 1, stderr });
  expectOld();
});

it("keeps the old file when the input turns out to be damaged far in", async () => {
  const bytes = fs.readFileSync(join(inputs, "large"));
  bytes[700_000] ^= 1;
  fs.writeFileSync(join(inputs, "damaged"), bytes);
  const { status, stderr } = await convert("damaged", "classic", path).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining("BAD_CHECKSUM")]);
  expectOld();
});

it("leaves the whole file of whichever of two conversions ends first", async () => {
  const slow = await caughtWriting("tioga2");
  await convert("small", "tioga2", path).ended;
  expectWhole("small");
  slow.child.kill("SIGCONT");
  expect(await slow.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/SOURCE_CHANGED/),
  });
  expectWhole("small");
  expect(names()).toEqual(["out"]);
});

it("writes through a link to a file of the longest name, and keeps its mode", async () => {
  const target = join(folder, "語".repeat(85));
  fs.renameSync(path, target);
  fs.chmodSync(target, 0o640);
  fs.symlinkSync(target, path);
  expect(await convert("small", "classic", path).ended).toMatchObject({ status: 0 });
  expectWhole("small", target);
  expect(fs.statSync(target).mode & 0o7777).toBe(0o640);
  expect([fs.readlinkSync(path), names().length]).toEqual([target, 2]);
});
