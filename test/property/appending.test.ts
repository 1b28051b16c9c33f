// Whatever stops an appender, the log keeps all that a finished flush covered, and can go on.
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { appendDocument } from "../../src/node/index.js";
import { append, follow, logOf, textsIn } from "../support/appending.js";
import { startNode } from "../support/children.js";
import { scratchFolder } from "../support/command.js";
import { faultyDisk } from "../support/faulty-disk.js";

const { numRuns, seed } = fc.readConfigureGlobal();
const program = fileURLToPath(new URL("appender-process.js", import.meta.url));
const trimmed = (texts) => texts.map((text) => text.trim());

afterEach(() => vi.restoreAllMocks());

/** What a file system may show after a tear. */
const tails = fc.constantFrom(0, 5000).map((nuls) => Buffer.alloc(nuls));

it("outlives kills at any moment, and a follower sees each node once", async () => {
  const lives = fc.record({
    fsync: fc.boolean(),
    longestWrite: fc.integer({ min: 100, max: 1500 }),
    lastsMs: fc.nat(25),
    tail: tails,
    restsMs: fc.constantFrom(0, 60),
  });
  const LIVES_PER_LOG = 5;
  for (let round = 0; round < numRuns / 100; round++) {
    const path = join(scratchFolder(), "log");
    await append(path, []);
    const follower = follow(path);
    const flushed = [];
    const plans = fc.sample(lives, { seed: seed + round, numRuns: LIVES_PER_LOG, unbiased: true });
    for (const [life, { lastsMs, tail, restsMs, ...settings }] of plans.entries()) {
      const appender = startNode([program, JSON.stringify({ path, life, ...settings })]);
      await appender.says("open");
      await sleep(lastsMs);
      appender.child.kill("SIGKILL");
      const { stdout, stderr } = await appender.ended;
      expect(stderr).toBe("");
      flushed.push(Number(/(\d+)\n$/.exec(stdout)?.[1] ?? 0));
      fs.appendFileSync(path, tail);
      fs.utimesSync(`${path}.lock`, 0, 0);
      await sleep(restsMs);
    }
    await append(path, ["end"]);
    await follower.sees("end");
    await follower.stop();

    const texts = trimmed(textsIn(path));
    const expected = flushed.flatMap((count, life) => {
      const kept = texts.filter((text) => text.startsWith(`${life}.`)).length;
      return Array.from({ length: Math.max(count, kept) }, (_, index) => `${life}.${index + 1}`);
    });
    expect(texts).toEqual([...expected, "end"]);
    expect(trimmed(follower.texts)).toEqual(texts);
  }
});

/** Each is the lengths of the nodes between one flush and the next. */
const flushes = fc.array(fc.array(fc.nat(1200), { minLength: 1, maxLength: 3 }), {
  minLength: 1,
  maxLength: 2,
});
const starts = fc.constantFrom(
  { bytes: undefined, texts: [] },
  { bytes: logOf(["old"]), texts: ["old"] },
  { bytes: logOf(["old", "torn".padEnd(2000)]).subarray(0, 1500), texts: ["old"] },
);

/** One appender's life. It notes in `history` what it adds and what is flushed, and gives its error. */
async function session(path, plan, history) {
  let writer;
  try {
    const root = { text: "root".padEnd(1500) };
    writer = await appendDocument(path, { root, log: { segmentBytes: 1000, flushMs: Infinity } });
    for (const lengths of plan) {
      const texts = lengths.map((length, at) => `${history.added.length + at}`.padEnd(length));
      history.added.push(...texts);
      for (const text of texts) writer.addNode({ text });
      await writer.flush();
      history.flushed.push(...texts);
    }
    await writer.close();
  } catch (error) {
    return error;
  }
}

/** The next appender finds every flushed node, and nothing that was not added, in their order. */
async function expectRecovery(path, bytes, { added, flushed }) {
  if (bytes) fs.writeFileSync(path, bytes);
  else fs.rmSync(path, { force: true });
  await append(path, ["next"]);
  const texts = textsIn(path);
  expect(texts.pop()).toBe("next");
  expect(texts.filter((text) => flushed.includes(text))).toEqual(flushed);
  expect(texts).toEqual(added.filter((text) => texts.includes(text)));
}

function begin(path, { bytes, texts }) {
  if (bytes) fs.writeFileSync(path, bytes);
  else fs.rmSync(path, { force: true });
  return { added: [...texts], flushed: [...texts] };
}

const coins = fc.infiniteStream(fc.noBias(fc.boolean())).map((all) => () => all.next().value);

it("outlives a power cut before any call, which drops any sectors that were not synced", async () => {
  const path = join(scratchFolder(), "log");
  await fc.assert(
    fc.asyncProperty(starts, flushes, coins, async (start, plan, coin) => {
      const history = begin(path, start);
      const cuts = [];
      const cut = () => void cuts.push([disk.afterPowerCut(coin), structuredClone(history)]);
      const disk = faultyDisk(path, cut);
      expect(await session(path, plan, history)).toBeUndefined();
      cut();
      vi.restoreAllMocks();
      for (const [bytes, known] of cuts) await expectRecovery(path, bytes, known);
    }),
    { numRuns: Math.ceil(numRuns / 8) },
  );
});

it.each(["ENOSPC", "EIO"])("outlives %s at the k-th call, for every k", async (code) => {
  const folder = scratchFolder();
  const path = join(folder, "log");
  await fc.assert(
    fc.asyncProperty(starts, flushes, coins, async (start, plan, coin) => {
      for (let k = 0, hasFailed = true; hasFailed; k++) {
        const history = begin(path, start);
        // A disk stays full, but lets a file be cut. Another error passes, and must still count.
        let calls = 0;
        let fails = (call) =>
          code === "ENOSPC" ? call !== "ftruncate" && calls++ >= k : calls++ === k;
        const disk = faultyDisk(path, (call) => (fails(call) ? code : undefined));
        const error = await session(path, plan, history);
        hasFailed = calls > k;
        expect(error && [error.code, error.path.startsWith(path)]).toEqual(
          hasFailed ? [code, true] : undefined,
        );
        expect(fs.readdirSync(folder).filter((name) => !name.endsWith(".torn"))).toEqual(["log"]);

        // What the next appender flushes must not rest on anything that the failure lost.
        fails = () => false;
        expect(await session(path, [[10]], history)).toBeUndefined();
        const bytes = disk.afterPowerCut(coin);
        vi.restoreAllMocks();
        await expectRecovery(path, bytes, history);
      }
    }),
    { numRuns: Math.ceil(numRuns / 34) },
  );
});
