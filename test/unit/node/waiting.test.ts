import { execFileSync } from "node:child_process";
import { getEventListeners } from "node:events";
import fs from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, it } from "vitest";
import {
  insertNode,
  readDocument,
  removeNode,
  writeDocument,
  writeNodes,
} from "../../../src/index.js";
import { fileSink } from "../../../src/node/index.js";
import { expectOld, makeOldFile, names, path } from "../../e2e/faults/target.js";
import { fileOf, n } from "../../support/notation.js";
import { reasonOf, spyEntries } from "../../support/streaming.js";

beforeEach(makeOldFile);

function makeStale(folder) {
  const past = new Date(Date.now() - 60_000);
  fs.mkdirSync(folder);
  fs.utimesSync(folder, past, past);
}

describe("a stale lock", () => {
  const fourTimes = (action) => Array.from({ length: 4 }, action);

  it("goes to one of four writers that won't wait", async () => {
    for (let round = 0; round < 10; round++) {
      makeStale(`${path}.lock`);
      const results = await Promise.allSettled(fourTimes(() => fileSink(path, { lock: "fail" })));
      const codes = results.map(({ reason }) => reason?.code).sort();
      expect(codes).toEqual(["LOCKED", "LOCKED", "LOCKED", undefined]);
      await results.find(({ value }) => value).value.abort();
    }
    expectOld();
  });

  it("goes in turn to four writers that wait", async () => {
    let holders = 0;
    async function hold() {
      const sink = await fileSink(path, { lock: "wait", fsync: false });
      expect(++holders).toBe(1);
      await sleep(1);
      holders--;
      await sink.close();
    }
    for (let round = 0; round < 5; round++) {
      makeStale(`${path}.lock`);
      await Promise.all(fourTimes(hold));
    }
    expect(names()).toEqual(["out"]);
  });

  it("is taken over although a writer died while taking it over", async () => {
    makeStale(`${path}.lock`);
    makeStale(`${path}.lock.takeover`);
    await (await fileSink(path, { lock: "fail" })).abort();
    expectOld();
  });
});

describe("saving safely", () => {
  it("keeps every edit of programs that lock before they read", async () => {
    fs.writeFileSync(path, fileOf(n("")));
    const texts = ["a", "b", "c", "d"];
    async function add(text) {
      const sink = await fileSink(path, { lock: "wait", fsync: false });
      const document = readDocument(await fs.promises.readFile(path));
      insertNode(document.root, "0", { text });
      await sink.write(writeDocument(document));
      await sink.close();
    }
    await Promise.all(texts.map(add));
    const { children } = readDocument(fs.readFileSync(path)).root;
    expect(children.map(({ text }) => text).sort()).toEqual(texts);
  });

  it("keeps the tree as it was, however it is edited during the save", async () => {
    const root = n("", ...Array.from({ length: 30 }, (_, index) => `${index}`.padEnd(100_000)));
    const before = structuredClone(root);
    const sink = await fileSink(path, { fsync: false });
    const saving = sink.write(writeDocument({ root })).then(() => sink.close());
    while (root.children?.length) await nextTurn(removeNode(root, "0"));
    await saving;
    expect(readDocument(fs.readFileSync(path)).root).toEqual(before);
  });
});

describe("a signal", () => {
  const timedOut = { name: "TimeoutError" };

  it("ends a wait for the lock, and leaves that to its holder", async () => {
    const holder = await fileSink(path, { lock: "fail" });
    const waiting = fileSink(path, { lock: "wait", signal: AbortSignal.timeout(30) });
    expect(await reasonOf(waiting)).toMatchObject(timedOut);
    await holder.close();
    expect(names()).toEqual(["out"]);
  });

  it("ends a wait for a FIFO's reader", async () => {
    execFileSync("mkfifo", [`${path}.fifo`]);
    const waiting = fileSink(`${path}.fifo`, { signal: AbortSignal.timeout(30) });
    expect(await reasonOf(waiting)).toMatchObject(timedOut);
  });

  it("that has aborted lets nothing be made", async () => {
    const signal = AbortSignal.abort("late");
    expect(await reasonOf(fileSink(path, { lock: "wait", signal }))).toBe("late");
    expectOld();
  });

  it.each(["sink", "writer"])("given to the %s keeps the old file", async (taker) => {
    const stop = new AbortController();
    const optionsOf = (one) => (one === taker ? { signal: stop.signal } : {});
    const sink = await fileSink(path, { lock: "fail", ...optionsOf("sink") });
    const { entries } = spyEntries(1000, () => stop.abort("enough"));
    expect(await reasonOf(writeNodes(sink, entries, optionsOf("writer")))).toBe("enough");
    expectOld();
  });

  it("is no longer listened to once the file is whole", async () => {
    const { signal } = new AbortController();
    await (await fileSink(path, { signal })).close();
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});
