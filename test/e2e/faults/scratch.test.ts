// The control part of these files is long enough to overflow into a temporary file.
import fs from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { walk, writeNodes } from "../../../src/index.js";
import { fileSink } from "../../../src/node/index.js";
import { startNode } from "../../support/children.js";
import { scratchFolder, tioga, tiogaPath } from "../../support/command.js";
import { DIALECTS, expectSameBytes, fileOf } from "../../support/notation.js";
import { reasonOf } from "../../support/streaming.js";
import { expectOld, folder, makeOldFile, names, path } from "./target.js";

const remark = (index) => ({ text: `${index}`.padEnd(10_000), comment: true });
const root = { text: "", children: Array.from({ length: 1000 }, (_, index) => remark(index)) };

beforeEach(makeOldFile);

/** The files in the folder that this process holds open, and that have lost their names. */
function namelessFiles() {
  const targets = fs.readdirSync("/proc/self/fd").map((fd) => {
    const link = `/proc/self/fd/${fd}`;
    return fs.lstatSync(link, { throwIfNoEntry: false }) ? fs.readlinkSync(link) : "";
  });
  return targets.filter((target) => target.startsWith(folder) && target.endsWith("(deleted)"));
}

describe.runIf(fs.existsSync("/proc/self/fd"))("the scratch file of fileSink", () => {
  function* entriesThen(ending) {
    yield* walk(root);
    expect(namelessFiles()).toHaveLength(1);
    ending?.();
  }

  it.each(DIALECTS)("gives the same bytes in %s, and is gone at close", async (dialect) => {
    await writeNodes(await fileSink(path), entriesThen(), { dialect });
    expectSameBytes(fs.readFileSync(path), fileOf(root, dialect));
    expect([names(), namelessFiles()]).toEqual([["out"], []]);
  });

  it("is gone at an abort", async () => {
    const stop = new AbortController();
    const entries = entriesThen(() => stop.abort("enough"));
    const writing = writeNodes(await fileSink(path), entries, { signal: stop.signal });
    expect([await reasonOf(writing), namelessFiles()]).toEqual(["enough", []]);
    expectOld();
  });
});

describe("the scratch file of the command", () => {
  let input, env;
  beforeEach(() => {
    input = join(scratchFolder(), "in");
    fs.writeFileSync(input, fileOf(root, "tioga2"));
    env = { ...process.env, TMPDIR: folder };
  });

  it.each(["", "missing"])("gives a pipe the same bytes, with TMPDIR at /%s", (below) => {
    env.TMPDIR = join(folder, below);
    const { bytes } = tioga(["convert", input, "--to", "classic"], { env });
    expectSameBytes(bytes, fileOf(root, "classic"));
    expectOld();
  });

  it.each(["a pipe", "a file"])("fails the writing of %s when it can't grow", async (kind) => {
    const [output, blamed] = kind === "a pipe" ? ["-", folder] : [path, path];
    const args = [tiogaPath, "convert", input, "--to", "classic", "-o", output];
    const { ended } = startNode(args, { env, shell: 'ulimit -f 1000; exec "$@"' });
    const stderr = `tioga: ${blamed}: file too large (EFBIG)\n`;
    expect(await ended).toMatchObject({ status: 1, stderr });
    expectOld();
  });
});
