import { getEventListeners } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import {
  DocumentWriter,
  readDocument,
  readNodes,
  writeDocument,
  writeNodes,
} from "../../../../src/index.js";
import { appendDocument, fileSink } from "../../../../src/node/index.js";
import { append, logOf, textsIn } from "../../../support/appending.js";
import { scratchFolder } from "../../../support/command.js";
import { faultyDisk } from "../../../support/faulty-disk.js";
import { expectSameBytes, fileOf, n } from "../../../support/notation.js";
import { reasonOf } from "../../../support/streaming.js";

let folder, path;
beforeEach(() => {
  folder = scratchFolder();
  path = join(folder, "log");
});
afterEach(() => vi.restoreAllMocks());

const read = () => readDocument(fs.readFileSync(path));

describe("appendDocument", () => {
  it("makes the log that any writer would", async () => {
    const document = { root: n("root", n("a", "b")) };
    const log = { flushMs: Infinity };
    await (await appendDocument(path, { ...document, log })).close();
    expectSameBytes(fs.readFileSync(path), writeDocument(document, { log }));
  });

  it("starts again when a power cut lost the rest of a new log's first sector", async () => {
    const whole = writeDocument({ root: n("root".padEnd(1500)) }, { log: true });
    fs.writeFileSync(path, whole.fill(0, 80, 512));
    await append(path, ["next"]);
    expect(textsIn(path)).toEqual(["next"]);
  });

  it("gives each new log bytes of its own", async () => {
    for (const name of [path, `${path}2`]) await (await appendDocument(name)).close();
    expect(fs.readFileSync(`${path}2`)).not.toEqual(fs.readFileSync(path));
    expect(readDocument(fs.readFileSync(`${path}2`))).toEqual(read());
  });

  it("adds under the first root, though the last writer left nodes open", async () => {
    const first = await appendDocument(path, { root: n("first") });
    first.startNode(n("open", "below"));
    await first.flush();
    first.addNode(n("never flushed"));
    await first.abort();
    expect(await append(path, ["next"], { root: n("second") })).toEqual([]);
    expect(read().root).toEqual(n("first", n("open", "below"), "next"));
  });

  it("carries file properties on, also past a session that never closed", async () => {
    fs.writeFileSync(path, logOf(["a"], { version: 1 }));
    const aborted = await appendDocument(path);
    aborted.addNode(n("b"));
    await aborted.flush();
    await aborted.abort();
    await append(path, ["c"]);
    expect(read().props).toEqual({ version: 1 });
    await (await appendDocument(path)).close({ props: { version: 2 } });
    expect(read().props).toEqual({ version: 2 });
  });

  it.each([
    [true, "fdatasync fsync write fdatasync write fdatasync"],
    [false, "write write"],
  ])("with fsync %s, makes the calls %s", async (fsync, expected) => {
    fs.writeFileSync(path, logOf([]));
    const calls = [];
    faultyDisk(path, (call) => void calls.push(call));
    await append(path, ["a"], { fsync, log: { segmentBytes: 1 } });
    expect(calls.join(" ")).toBe(expected);
  });

  it("leaves no descriptor, listener or lock behind, however it ends", async () => {
    const { signal } = new AbortController();
    const held = () => [fs.readdirSync("/dev/fd").length, process.listenerCount("exit")];
    const before = held();
    await (await appendDocument(path, { signal })).abort();
    await reasonOf(appendDocument(path, { signal, root: { text: 5 } }));
    await append(path, ["a"], { signal });
    fs.appendFileSync(path, "\0LOG");
    await reasonOf(appendDocument(path, { signal, onWarning: () => expect.fail() }));
    expect([held(), getEventListeners(signal, "abort")]).toEqual([before, []]);
    expect(fs.readdirSync(folder).sort()).toEqual(["log", expect.stringMatching(/\.torn$/)]);
  });

  it("closes the log when its `await using` scope ends", async () => {
    const writer = await appendDocument(path);
    writer.startNode(n("open"));
    await writer[Symbol.asyncDispose]();
    await writer[Symbol.asyncDispose]();
    expect([textsIn(path), fs.readdirSync(folder)]).toEqual([["open"], ["log"]]);
  });

  it.each([true, false])(
    "reports a failure at the end of its scope just once (%s)",
    async (isKnown) => {
      const writer = await appendDocument(path, { log: { flushMs: 0 } });
      fs.rmSync(path);
      await vi.waitUntil(() => !fs.existsSync(`${path}.lock`));
      if (isKnown) expect(() => writer.addNode(n("lost"))).toThrow(/removed/);
      const error = await writer[Symbol.asyncDispose]().catch((error) => error);
      expect(error?.code).toBe(isKnown ? undefined : "SOURCE_CHANGED");
    },
  );

  it("is what a flush through fileSink is sent to", async () => {
    const writer = new DocumentWriter(await fileSink(path), { log: { flushMs: 0 } });
    writer.addNode(n("a"));
    const message = expect.stringContaining("appendDocument");
    expect(await reasonOf(writer.flush())).toMatchObject({ code: "BAD_ARGUMENT", message });
    await writer.close();
    expect(textsIn(path)).toEqual(["a"]);
  });

  it("keeps what was flushed when its signal aborts", async () => {
    const stop = new AbortController();
    const writer = await appendDocument(path, { signal: stop.signal });
    writer.addNode(n("kept"));
    await writer.flush();
    stop.abort("enough");
    expect(await reasonOf(writer.close())).toBe("enough");
    await append(path, ["next"]);
    expect(textsIn(path)).toEqual(["kept", "next"]);
  });
});

describe("a torn tail", () => {
  const whole = Buffer.from(logOf(["a", "b"]));
  const starts = [...whole.toString("latin1").matchAll(/\0LOG/g)].map(({ index }) => index);

  it.each([0, 600])("with %i NULs after it is cut off, and nothing else", async (nuls) => {
    const places = starts.flatMap((start) => [0, 1, 4, 10, 50, 100].map((step) => start + step));
    for (const size of [...places, whole.length - 1, whole.length]) {
      fs.writeFileSync(path, Buffer.concat([whole.subarray(0, size), Buffer.alloc(nuls)]));
      const now = fs.readFileSync(path);
      const ends = [...starts, whole.length];
      const end = ends.findLast((at) => now.subarray(0, at).equals(whole.subarray(0, at)));
      const warnings = await append(path, ["new"]);
      const kept = ["a", "b"].slice(0, Math.max(ends.indexOf(end) - 1, 0));
      expect(textsIn(path)).toEqual([...kept, "new"]);
      expectSameBytes(fs.readFileSync(path).subarray(0, end), whole.subarray(0, end));
      const lost = now.length - end;
      expect(warnings).toEqual(lost > 0 ? [expect.stringContaining(`last ${lost} bytes`)] : []);
      if (lost > 0) {
        expectSameBytes(fs.readFileSync(warnings[0].split(" to ")[1]), now.subarray(end));
      }
    }
  });

  it("is saved no more readably than the log", async () => {
    fs.writeFileSync(path, whole.subarray(0, -20), { mode: 0o600 });
    const [warning] = await append(path, []);
    expect(fs.statSync(warning.split(" to ")[1]).mode & 0o777).toBe(0o600);
  });

  it.each([
    ["another log", () => logOf(["quoted", "too"])],
    ["the log itself", () => whole],
    ["a longer life of the log", () => logOf(["a", "b", ...Array(9).fill("quoted")])],
  ])("that quotes %s in a property is not taken for the log", async (_, quoted) => {
    fs.writeFileSync(path, whole);
    const writer = await appendDocument(path);
    writer.addNode({ text: "torn", props: [{ name: "Copy", value: new Uint8Array(quoted()) }] });
    await writer.close();
    fs.truncateSync(path, fs.readFileSync(path).lastIndexOf(quoted()) + quoted().length);
    expect(await append(path, ["new"])).toHaveLength(1);
    expect(textsIn(path)).toEqual(["a", "b", "new"]);
  });
});

describe("appendDocument refuses, and changes nothing:", () => {
  const laterVersion = Buffer.from(logOf(["a"]))
    .fill(2, 10, 11)
    .subarray(0, 100);

  it.each([
    ["text", Buffer.from("Dear diary"), "BAD_ARGUMENT"],
    ["an ordinary file", fileOf(n("root"), "tioga2"), "BAD_ARGUMENT"],
    ["a classic file", fileOf(n("root"), "classic"), "BAD_ARGUMENT"],
    [
      "a disk's image",
      Buffer.concat([Buffer.alloc(600_000), Buffer.from("CD001")]),
      "BAD_ARGUMENT",
    ],
    ["a log behind other bytes", Buffer.concat([Buffer.alloc(9), logOf(["a"])]), "BAD_ARGUMENT"],
    ["a later version", laterVersion, "BAD_VERSION"],
    ["two logs joined", Buffer.concat([logOf(["a"]), logOf(["b"])]), "TRAILING_JUNK"],
  ])("%s", async (_, bytes, code) => {
    fs.writeFileSync(path, bytes);
    expect(await reasonOf(appendDocument(path))).toMatchObject({ code });
    expectSameBytes(fs.readFileSync(path), bytes);
    expect(fs.readdirSync(folder)).toEqual(["log"]);
  });

  const events = (count) => Array.from({ length: count }, (_, index) => `Event ${index}`);
  const oneSegment = Buffer.from(writeDocument({ root: n("", ...events(1000)) }, { log: true }));
  const many = Buffer.from(logOf(events(1000)));
  const flipped = (log, at) => log.with(at, log.at(at) ^ 4);
  const gap = (log, at, length) => Buffer.concat([log.subarray(0, at), log.subarray(at + length)]);

  it.each([
    ["a bit flipped in the only segment", flipped(oneSegment, 5000)],
    ["a bit flipped in its header", flipped(oneSegment, 30)],
    ["a bit flipped in its trailer", flipped(oneSegment, -14)],
    ["a bit flipped in the last segment", flipped(many, -40)],
    ["bytes missing from the only segment", gap(oneSegment, 5000, 512)],
    ["bytes missing near the start", gap(many, 4096, 512)],
    ["bytes missing near the end", gap(many, many.length - 300, 100)],
    ["text after the end", Buffer.concat([many, Buffer.from("A note\n")])],
  ])("a log with %s", async (_, bytes) => {
    fs.writeFileSync(path, bytes);
    expect((await reasonOf(appendDocument(path))).message).toMatch(/is damaged.*tioga recover/);
    expectSameBytes(fs.readFileSync(path), bytes);
    expect(fs.readdirSync(folder)).toEqual(["log"]);
  });

  it("bad arguments", async () => {
    const logs = [false, 1, { flushMs: -1 }].map((log) => ({ log }));
    for (const options of [null, { lock: false }, { signal: {} }, ...logs]) {
      expect(await reasonOf(appendDocument(path, options))).toMatchObject({ code: "BAD_ARGUMENT" });
    }
    const root = { text: "", format: 5 };
    expect((await reasonOf(appendDocument(path, { root }))).code).toBe("INVALID_DOCUMENT");
    expect(await reasonOf(appendDocument(path, { signal: AbortSignal.abort("no") }))).toBe("no");
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  it("what is no file", async () => {
    const missing = join(folder, "missing/log");
    expect(await reasonOf(appendDocument(missing))).toMatchObject({
      code: "ENOENT",
      path: missing,
    });
    expect(await reasonOf(appendDocument(folder))).toMatchObject({ code: "EISDIR" });
    expect(await reasonOf(appendDocument("/dev/null"))).toMatchObject({ code: "BAD_ARGUMENT" });
  });
});

describe("an appender among other writers", () => {
  it("shares the lock of fileSink, under any of the file's names", async () => {
    const alias = join(folder, "alias");
    fs.symlinkSync("log", alias);
    const holder = await appendDocument(alias);
    for (const open of [appendDocument, fileSink]) {
      expect(await reasonOf(open(path, { lock: "fail" }))).toMatchObject({ code: "LOCKED" });
    }
    const waiting = append(path, ["second"], { lock: "wait" });
    holder.addNode(n("first"));
    await holder.close();
    await waiting;
    expect(textsIn(path)).toEqual(["first", "second"]);
  });

  it("is not replaced by a sink that asks for no lock, whenever that was opened", async () => {
    await append(path, ["old"]);
    const early = await fileSink(path);
    const holder = await appendDocument(path);
    holder.addNode(n("flushed"));
    await holder.flush();
    for (const error of await Promise.all([fileSink(path), early.close()].map(reasonOf))) {
      expect(error).toMatchObject({ code: "LOCKED" });
    }
    await holder.close();
    expect([textsIn(path), fs.readdirSync(folder)]).toEqual([["old", "flushed"], ["log"]]);
  });

  it("loses no node to a rewrite whose reading began before it came", async () => {
    await append(path, ["old"]);
    const rewrite = async (nodes, to = path) => writeNodes(await fileSink(to), nodes, nodes);
    const [stale, forCopy] = [1, 2].map(() => readNodes([fs.readFileSync(path)]));
    await append(path, ["late"]);
    expect(await reasonOf(rewrite(stale))).toMatchObject({ code: "SOURCE_CHANGED" });
    expect([textsIn(path), fs.readdirSync(folder)]).toEqual([["old", "late"], ["log"]]);

    await append(`${path}2`, ["another", "longer", "log"], { log: { segmentBytes: 1 } });
    await rewrite(forCopy, `${path}2`);
    fs.appendFileSync(path, "\0LOG");
    await rewrite(readNodes(fs.createReadStream(path), { unfinished: true }));
    expect([textsIn(path), textsIn(`${path}2`)]).toEqual([["old", "late"], ["old"]]);
  });

  it("writes nothing once its lock has been taken over", async () => {
    const suspended = await appendDocument(path);
    await suspended.flush();
    fs.utimesSync(`${path}.lock`, 0, 0);
    const heir = await appendDocument(path);
    suspended.addNode(n("late"));
    expect(await reasonOf(suspended.flush())).toMatchObject({ code: "LOCKED" });
    heir.addNode(n("heir"));
    await heir.close();
    expect(textsIn(path)).toEqual(["heir"]);
  });

  it("cuts nothing once its lock has been taken over", async () => {
    fs.writeFileSync(path, logOf(["a"]).subarray(0, -1));
    const before = fs.readFileSync(path);
    const { openSync } = fs;
    vi.spyOn(fs, "openSync").mockImplementationOnce((lock, flags) => {
      const fd = openSync(lock, flags);
      fs.rmdirSync(lock);
      fs.mkdirSync(lock);
      return fd;
    });
    expect(await reasonOf(appendDocument(path))).toMatchObject({ code: "LOCKED" });
    expectSameBytes(fs.readFileSync(path), before);
  });

  it.each([
    ["removed", () => fs.rmSync(path)],
    ["emptied", () => fs.truncateSync(path)],
    ["extended", () => fs.appendFileSync(path, "x")],
    ["replaced", () => (fs.writeFileSync(`${path}.new`, ""), fs.renameSync(`${path}.new`, path))],
  ])("reports no success when the file has been %s", async (_, change) => {
    const writer = await appendDocument(path);
    await writer.flush();
    await change();
    expect(await reasonOf(writer.close())).toMatchObject({ code: "SOURCE_CHANGED" });
  });
});
