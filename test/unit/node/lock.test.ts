import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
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

describe("the lock", () => {
  it("is refreshed for as long as the sink is open", async () => {
    vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] });
    const sink = await locked();
    for (const wait of [0, 9000, 60_000]) {
      vi.advanceTimersByTime(wait);
      expect(await reasonOf(locked())).toMatchObject({ code: "LOCKED" });
    }
    await sink.abort();
    expect(vi.getTimerCount()).toBe(0);
    expectOld();
  });

  it("of a long name ends in a digest of it", async () => {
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

it("listens for no signal while a sink is open", async () => {
  const signals = () => process.eventNames().filter((name) => String(name).startsWith("SIG"));
  const before = signals().map((name) => process.listenerCount(name));
  const sink = await locked();
  expect(signals().map((name) => process.listenerCount(name))).toEqual(before);
  await sink.abort();
});
