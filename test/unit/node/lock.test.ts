import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import lockfile from "proper-lockfile";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { DocumentWriter, FileWriter } from "../../../src/index.js";
import { fileSink } from "../../../src/node/index.js";
import { expectOld, folder, makeOldFile, names, path } from "../../e2e/faults/target.js";
import { reasonOf } from "../../support/streaming.js";

beforeEach(makeOldFile);
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const locked = (file = path) => fileSink(file, { lock: "fail" });

describe("with proper-lockfile, which release 0.2.0 locks by,", () => {
  it("keeps it out, for as long as the sink is open", async () => {
    vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] });
    const sink = await locked();
    for (const wait of [0, 9000, 60_000]) {
      vi.advanceTimersByTime(wait);
      expect(await reasonOf(lockfile.lock(path))).toMatchObject({ code: "ELOCKED" });
    }
    await sink.abort();
    expect(vi.getTimerCount()).toBe(0);
    lockfile.lockSync(path)();
    expectOld();
  });

  it("is kept out by it, and waits for it", async () => {
    const release = await lockfile.lock(path);
    expect(await reasonOf(locked())).toMatchObject({ code: "LOCKED" });
    const waiting = fileSink(path, { lock: "wait" });
    await release();
    await (await waiting).abort();
    expectOld();
  });

  it("notices that it has taken over, and leaves it the lock", async () => {
    const sink = await locked();
    fs.utimesSync(`${path}.lock`, 0, 0);
    const release = lockfile.lockSync(path);
    expect(await reasonOf(sink.close())).toMatchObject({ code: "LOCKED" });
    expect(names()).toEqual(["out", "out.lock"]);
    release();
    expectOld();
  });

  it("names the lock of a long name alike", async () => {
    const name = "x".repeat(200);
    const sink = await locked(join(folder, name));
    const digest = createHash("sha256").update(name).digest("hex").slice(0, 16);
    expect(names()).toContain(`${name.slice(0, 121)}.${digest}.lock`);
    await sink.abort();
  });
});

it.each(["mkdirSync", "openSync"])("locks after one EMFILE from %s", async (call) => {
  vi.spyOn(fs, call).mockImplementationOnce(() => {
    throw Object.assign(new Error("EMFILE"), { code: "EMFILE", syscall: "open" });
  });
  expect(await reasonOf(locked())).toMatchObject({ code: "EMFILE", path });
  expectOld();
  await (await locked()).abort();
});

it("leaves the process as it found it", async () => {
  const state = () => [
    process.eventNames().map((event) => [event, process.listeners(event)]),
    [process.emit, process.reallyExit, fs.readdirSync("/dev/fd").length],
  ];
  const before = state();
  await (await locked()).close();
  await (await locked()).abort();
  expect(state()).toEqual(before);
});

it.each([DocumentWriter, FileWriter])(
  "is free once a writer's constructor throws",
  async (Writer) => {
    const sink = await locked();
    expect(() => new Writer(sink, { blockSize: 0 })).toThrow(/blockSize/);
    expect(fs.existsSync(`${path}.lock`)).toBe(false);
    await sink.abort();
    expectOld();
  },
);
