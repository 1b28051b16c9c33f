import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { fileSink } from "../../../src/node/index.js";
import { scratchFolder } from "../../support/command.js";

let folder, path;
beforeEach(() => {
  folder = scratchFolder();
  path = join(folder, "out");
});
afterEach(() => vi.restoreAllMocks());

const names = () => fs.readdirSync(folder).sort();
const read = (file = path) => fs.readFileSync(file, "utf8");
const PERIOD = Uint8Array.from({ length: 251 }, (_, i) => i);
const noise = (length) => Buffer.alloc(length, PERIOD);

async function save(file, content, options?) {
  const sink = await fileSink(file, options);
  await sink.write(Buffer.from(content));
  await sink.close();
}

/** Does `action` in the place of each sync of a file. */
function atSync(action) {
  vi.spyOn(fs, "fsync").mockImplementation((fd, done) => done(void action(fd)));
}

/** Makes a call fail as the system would. */
function failing(syscall, code) {
  vi.spyOn(fs, syscall === "fsync" ? syscall : `${syscall}Sync`).mockImplementation(() => {
    throw Object.assign(new Error(code), { code, syscall });
  });
}

describe("fileSink", () => {
  it("shows the old file until it is closed", async () => {
    fs.writeFileSync(path, "old");
    const sink = await fileSink(pathToFileURL(path));
    await sink.write(Buffer.from("new"));
    expect(read()).toBe("old");
    await sink.close();
    expect([read(), names()]).toEqual(["new", ["out"]]);
  });

  it("makes an empty file when nothing is written", async () => {
    await (await fileSink(path)).close();
    expect(read()).toBe("");
  });

  it.each([1000, 65_536, 2_500_000])("is done with each block of %i bytes", async (size) => {
    const content = noise(5_000_001);
    const sink = await fileSink(path, { fsync: false });
    const block = Buffer.alloc(size);
    for (let from = 0; from < content.length; from += size) {
      await sink.write(block.subarray(0, content.copy(block, 0, from)));
      block.fill(0);
    }
    await sink.close();
    expect(sink.releasesBlocks).toBe(true);
    expect(fs.readFileSync(path).equals(content)).toBe(true);
  });

  it("keeps the order of calls that overlap", async () => {
    const content = noise(4_000_000);
    const sink = await fileSink(path);
    const halves = [content.subarray(0, 3_000_000), content.subarray(3_000_000)];
    await Promise.all([...halves.map((half) => sink.write(half)), sink.close()]);
    expect(fs.readFileSync(path).equals(content)).toBe(true);
  });

  it("syncs before it renames, unless told not to", async () => {
    const seen = [];
    atSync((fd) => seen.push([fs.fstatSync(fd).size, read()]));
    await save(path, "old", { fsync: false });
    await save(path, "newer");
    expect(seen).toEqual([[5, "old"]]);
  });

  it.each(["x".repeat(255), "語".repeat(85), "😀".repeat(63)])(
    "takes a long name",
    async (name) => {
      await save(join(folder, name), "new", { lock: "fail" });
      expect(names()).toEqual([name]);
    },
  );

  it("leaves no descriptor or listener behind", async () => {
    const held = () => [fs.readdirSync("/dev/fd").length, process.listenerCount("exit")];
    await save(path, "first");
    const before = held();
    await save(path, "new", { start: 2 });
    await (await fileSink(path)).abort("no");
    await expect(fileSink(path, { start: 99 })).rejects.toThrow();
    await expect(fileSink(join(folder, "x".repeat(256)))).rejects.toThrow();
    expect(held()).toEqual(before);
  });
});

describe("start", () => {
  it.each([1, 2_100_000, 2_200_000])("keeps the first %i bytes and no more", async (start) => {
    const old = noise(2_200_000);
    fs.writeFileSync(path, old);
    await save(path, "new", { start });
    const expected = Buffer.concat([old.subarray(0, start), Buffer.from("new")]);
    expect(fs.readFileSync(path).equals(expected)).toBe(true);
  });

  it("refuses a file that is too short, or missing", async () => {
    await expect(fileSink(path, { start: 4 })).rejects.toMatchObject({ code: "ENOENT", path });
    fs.writeFileSync(path, "old");
    await expect(fileSink(path, { start: 4, lock: "fail" })).rejects.toMatchObject({
      code: "BAD_ARGUMENT",
      message: `start is 4, but ${path} has only 3 bytes`,
    });
    expect([read(), names()]).toEqual(["old", ["out"]]);
  });
});

describe("what is at the path", () => {
  it.each([0o600, 0o666, 0o751, 0o2750])("keeps the mode %o", async (mode) => {
    fs.writeFileSync(path, "old");
    fs.chmodSync(path, mode);
    const sink = await fileSink(path);
    expect(fs.statSync(join(folder, names()[0])).mode & 0o077).toBe(0);
    await sink.close();
    expect(fs.statSync(path).mode & 0o7777).toBe(mode);
  });

  it.each([
    ["narrowed", () => fs.chmodSync(path, 0o600), 0o600],
    ["widened", () => fs.chmodSync(path, 0o666), 0o666],
  ])("heeds a target that is %s while the sink is open", async (_, change, mode) => {
    fs.writeFileSync(path, "old", { mode: 0o640 });
    const sink = await fileSink(path);
    change();
    await sink.close();
    expect(fs.statSync(path).mode & 0o7777).toBe(mode);
  });

  it("takes a mode that is set as late as the sync", async () => {
    fs.writeFileSync(path, "old", { mode: 0o644 });
    atSync(() => fs.chmodSync(path, 0o600));
    await save(path, "new");
    expect([read(), fs.statSync(path).mode & 0o7777]).toEqual(["new", 0o600]);
  });

  it.each([
    [undefined, 0o600, 0o600],
    [0o664, 0o640, 0o640],
    [0o600, 0o644, 0o600],
  ])("narrows the mode %o by the option mode", async (old, mode, expected) => {
    if (old) fs.writeFileSync(path, "old", { mode: old });
    await save(path, "new", { mode });
    expect(fs.statSync(path).mode & 0o7777).toBe(expected);
  });

  it.each([
    ["replaced", "old", () => save(path, "two"), "two"],
    ["extended", "old", () => fs.appendFileSync(path, "er"), "older"],
    ["made", undefined, () => fs.writeFileSync(path, "made"), "made"],
    ["removed", "old", () => fs.rmSync(path), undefined],
  ])("leaves a target that is %s while the sink is open", async (_, old, change, left) => {
    if (old) fs.writeFileSync(path, old);
    const sink = await fileSink(path);
    await change();
    await expect(sink.close()).rejects.toMatchObject({ code: "SOURCE_CHANGED" });
    expect(names().map(() => read())).toEqual(left ? [left] : []);
  });

  it.each(["old", undefined])(
    "lets one of many sinks that close at once win over %s",
    async (old) => {
      if (old) fs.writeFileSync(path, old);
      const sinks = await Promise.all([1, 2, 3].map(() => fileSink(path, { fsync: false })));
      const ends = await Promise.allSettled(sinks.map((sink) => sink.close()));
      expect(ends.map(({ reason }) => reason?.code).sort()).toEqual([
        "SOURCE_CHANGED",
        "SOURCE_CHANGED",
        undefined,
      ]);
      expect(names()).toEqual(["out"]);
    },
  );

  it("takes no notice of another program's file that has the lock's name", async () => {
    fs.writeFileSync(`${path}.lock`, "theirs");
    for (const content of ["first", "second"]) await save(path, content);
    expect([read(), read(`${path}.lock`)]).toEqual(["second", "theirs"]);
  });

  it("makes a new file where there are no hard links", async () => {
    failing("link", "EPERM");
    await save(path, "new");
    expect([read(), names()]).toEqual(["new", ["out"]]);
  });

  it("gives a new file the usual mode", async () => {
    fs.writeFileSync(join(folder, "usual"), "");
    await save(path, "new");
    expect(fs.statSync(path).mode).toBe(fs.statSync(join(folder, "usual")).mode);
  });

  it.runIf(process.getuid?.() === 0)("keeps the owner", async () => {
    fs.writeFileSync(path, "old");
    fs.chownSync(path, 1234, 5678);
    await save(path, "new");
    expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
  });

  it("follows links, even to a file that does not exist yet", async () => {
    fs.mkdirSync(join(folder, "a/b"), { recursive: true });
    fs.symlinkSync("a/b", join(folder, "deep"));
    fs.symlinkSync("deep/../real", join(folder, "middle"));
    fs.symlinkSync(join(folder, "middle"), path);
    for (const content of ["first", "second"]) {
      await save(path, content);
      expect(read(join(folder, "a/real"))).toBe(content);
      expect(fs.lstatSync(path).isSymbolicLink()).toBe(true);
    }
  });

  it("refuses at once what cannot be a file", async () => {
    fs.symlinkSync("out", path);
    for (const [bad, code] of [
      [folder, "EISDIR"],
      [join(folder, "new/"), "EISDIR"],
      [join(folder, "missing/out"), "ENOENT"],
      ["", "ENOENT"],
      [path, "ELOOP"],
    ]) {
      await expect(fileSink(bad)).rejects.toMatchObject({ code, path: bad });
    }
    expect(names()).toEqual(["out"]);
  });

  it("writes into a FIFO once it has a reader", async () => {
    execFileSync("mkfifo", [path]);
    const content = noise(300_000);
    const saving = save(path, content, { lock: "fail" });
    await sleep(30);
    expect((await fs.promises.readFile(path)).equals(content)).toBe(true);
    await saving;
    expect([fs.statSync(path).isFIFO(), names()]).toEqual([true, ["out"]]);
    await expect(fileSink(path, { start: 1 })).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  });

  it("writes to a descriptor where it stands, and leaves it open", async () => {
    const fd = fs.openSync(path, "w");
    fs.writeSync(fd, "before ");
    await save(`/dev/fd/${fd}`, "new");
    fs.writeSync(fd, " after");
    fs.closeSync(fd);
    expect(read()).toBe("before new after");
  });
});

describe("failure and misuse", () => {
  beforeEach(() => fs.writeFileSync(path, "old"));
  const expectUntouched = () => expect([read(), names()]).toEqual(["old", ["out"]]);

  it.each([
    ["write", "ENOSPC", "no space left on device"],
    ["fsync", "EIO", "i/o error"],
    ["fchmod", "EROFS", "read-only file system"],
  ])("cleans up by itself when %s fails, and names the path", async (syscall, code, words) => {
    failing(syscall, code);
    await expect(save(path, "new", { lock: "fail" })).rejects.toMatchObject({
      code,
      path,
      message: `${code}: ${words}, ${syscall} '${path}'`,
    });
    expectUntouched();
  });

  it("cleans up when the rename fails", async () => {
    failing("rename", "EIO");
    await expect(save(path, "new")).rejects.toMatchObject({ code: "EIO", path });
    expectUntouched();
  });

  it("aborts during a write", async () => {
    const sink = await fileSink(path);
    const writing = sink.write(new Uint8Array(20_000_000)).catch((error) => error);
    await Promise.resolve();
    await Promise.all([sink.abort("enough"), sink.abort("again")]);
    expectUntouched();
    expect(await writing).toMatchObject({ code: "ABORTED", cause: "enough" });
    await expect(sink.close()).rejects.toMatchObject({ code: "ABORTED" });
  });

  it("aborts during a close, up to the rename", async () => {
    atSync(() => sink.abort("late"));
    const sink = await fileSink(path);
    await expect(sink.close()).rejects.toMatchObject({ code: "ABORTED" });
    expectUntouched();
  });

  it("aborts a write to a FIFO that nobody empties", async () => {
    const fifo = join(folder, "fifo");
    execFileSync("mkfifo", [fifo]);
    const reader = fs.openSync(fifo, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const sink = await fileSink(fifo);
    const writing = sink.write(new Uint8Array(5_000_000)).catch((error) => error);
    await sleep(20);
    await sink.abort("stuck");
    fs.closeSync(reader);
    expect(await writing).toMatchObject({ code: "ABORTED" });
  });

  it("refuses use after close, and keeps the file if aborted then", async () => {
    const sink = await fileSink(path);
    await sink.close();
    await expect(sink.write(Buffer.from("late"))).rejects.toMatchObject({ code: "CLOSED" });
    await expect(sink.close()).rejects.toMatchObject({ code: "CLOSED" });
    await sink.abort("late");
    expect(read()).toBe("");
  });

  it("refuses bad arguments", async () => {
    const refused = { code: "BAD_ARGUMENT" };
    for (const options of [{ start: -1 }, { start: 1.5 }, { lock: true }, null, "fail"]) {
      await expect(fileSink(path, options)).rejects.toMatchObject(refused);
    }
    await expect(fileSink(undefined)).rejects.toMatchObject(refused);
    await expect(fileSink(new URL("data:,x"))).rejects.toMatchObject(refused);
    await expect((await fileSink(path)).write("text")).rejects.toMatchObject(refused);
    expectUntouched();
  });
});

describe("lock", () => {
  it("fails while another sink holds the file, under any of its names", async () => {
    const alias = join(folder, "alias");
    fs.symlinkSync("out", alias);
    const holder = await fileSink(path, { lock: "fail" });
    await expect(fileSink(alias, { lock: "fail" })).rejects.toMatchObject({ code: "LOCKED" });
    await holder.abort("done");
    await save(alias, "new", { lock: "fail" });
    expect([read(), names()]).toEqual(["new", ["alias", "out"]]);
  });

  it("waits, and then keeps what the holder wrote", async () => {
    const holder = await fileSink(path, { lock: "wait" });
    const waiting = save(path, "second", { lock: "wait", start: 6 });
    await sleep(100);
    await holder.write(Buffer.from("first "));
    await holder.close();
    await waiting;
    expect(read()).toBe("first second");
  });

  it("tells long names apart by their ends", async () => {
    const long = join(folder, "x".repeat(250));
    const holder = await fileSink(`${long}1`, { lock: "fail" });
    await save(`${long}2`, "new", { lock: "fail" });
    await expect(fileSink(`${long}1`, { lock: "fail" })).rejects.toMatchObject({ code: "LOCKED" });
    await holder.close();
  });
});
