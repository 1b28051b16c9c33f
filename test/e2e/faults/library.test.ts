import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { beforeEach, describe, expect, it } from "vitest";
import { DocumentWriter, readDocument } from "../../../src/index.js";
import { fileSink } from "../../../src/node/index.js";
import { startNode, unprivileged } from "../../support/children.js";
import { expectOld, folder, makeOldFile, names, path } from "./target.js";

const program = fileURLToPath(new URL("writer-process.js", import.meta.url));

beforeEach(makeOldFile);

function expectWholeFileBy(name) {
  const { root } = readDocument(fs.readFileSync(path));
  expect([root.text, root.children.length]).toEqual([name, 60]);
  expect(root.children.every(({ text }) => text.startsWith(name))).toBe(true);
}

function startWriter(name, settings = {}, options = {}) {
  const started = startNode([program, JSON.stringify({ path, name, ...settings })], options);
  const tell = (order) => (started.child.stdin.end(order), started.ended);
  return { ...started, tell };
}

async function halfway(name, settings?) {
  const writer = startWriter(name, settings);
  await writer.says("halfway");
  return writer;
}

/** The same document, from this process, with all but its `close` done. */
async function writerHere(name, lock = "fail") {
  const root = { text: name, children: Array(60).fill({ text: name }) };
  return new DocumentWriter(await fileSink(path, { lock }), { root });
}

/** Makes the lock look as if nobody had refreshed it for a minute. */
function ageLock() {
  const past = new Date(Date.now() - 60_000);
  fs.utimesSync(`${path}.lock`, past, past);
}

describe("a process that ends in mid-write", () => {
  it("leaves the old file when killed, and its lock until that is stale", async () => {
    const { child, ended } = await halfway("first", { lock: "fail" });
    child.kill("SIGKILL");
    await ended;
    expect(fs.readFileSync(path, "utf8")).toBe("old");
    expect(names()).toEqual([
      expect.stringMatching(/^\.out\.[0-9a-f]{12}\.tmp$/),
      "out",
      "out.lock",
    ]);
    await expect(writerHere("second")).rejects.toMatchObject({ code: "LOCKED" });
    ageLock();
    await (await writerHere("second")).close();
    expectWholeFileBy("second");
    expect(names()).not.toContain("out.lock");
  });

  it("dies of Ctrl-C at once, even in a busy loop, and leaves the old file", async () => {
    const writer = startWriter("new");
    void writer.tell("spin");
    await writer.says("spinning");
    writer.child.kill("SIGINT");
    expect(await writer.ended).toMatchObject({ signal: "SIGINT" });
    expect(fs.readFileSync(path, "utf8")).toBe("old");
  });

  it("cleans up when its own handler of Ctrl-C exits", async () => {
    const { child, ended } = await halfway("new", { lock: "fail", onInterrupt: "exit" });
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ status: 130, stderr: "" });
    expectOld();
  });

  it("goes on when its own handler of Ctrl-C does", async () => {
    const writer = await halfway("new", { lock: "fail", onInterrupt: "log" });
    writer.child.kill("SIGINT");
    await writer.says("interrupted");
    expect(await writer.tell("finish")).toMatchObject({ status: 0 });
    expectWholeFileBy("new");
  });

  it.each([
    ["exit", 3],
    ["throw", 1],
    ["forget to close", 0],
  ])("cleans up when told to %s", async (order, status) => {
    expect(await startWriter("new", { lock: "fail" }).tell(order)).toMatchObject({ status });
    expectOld();
  });
});

describe("a system that refuses", () => {
  it("reports a file-size limit", async () => {
    const writer = startWriter("new", { lock: "fail" }, { shell: 'ulimit -f 100; exec "$@"' });
    writer.child.stdin.write("finish");
    await writer.says(`failed EFBIG EFBIG: file too large, write '${path}'`);
    expectOld();
  });

  it.runIf(fs.existsSync("/dev/full"))(
    "reports a full device, and leaves it a device",
    async () => {
      const writer = startWriter("new", { path: "/dev/full" });
      writer.child.stdin.write("finish");
      await writer.says("failed ENOSPC");
      expect(fs.statSync("/dev/full").isCharacterDevice()).toBe(true);
    },
  );

  it.each([
    ["folder", 0o555, 0o666],
    ["file", 0o777, 0o444],
  ])("reports an unwritable %s before any work is done", async (_, folderMode, fileMode) => {
    fs.chmodSync(path, fileMode);
    fs.chmodSync(folder, folderMode);
    const { stdout } = await startWriter("new", unprivileged).tell("finish");
    fs.chmodSync(folder, 0o700);
    expect(stdout).toMatch(/^opening\nfailed EACCES/);
    expect(stdout).toContain(`'${path}'`);
    expectOld();
  });

  it("reports a pipe whose reader has gone", async () => {
    const fifo = join(folder, "fifo");
    execFileSync("mkfifo", [fifo]);
    const writer = startWriter("new", { path: fifo });
    writer.child.stdin.write("finish");
    await (await fs.promises.open(fifo)).close();
    await writer.says("failed EPIPE");
  });

  it("gives a new group no access to a file whose group it cannot keep", async () => {
    fs.chmodSync(folder, 0o777);
    fs.chmodSync(path, 0o766);
    await startWriter("new", unprivileged).tell("finish");
    expectWholeFileBy("new");
    expect(fs.statSync(path).mode & 0o7777).toBe(unprivileged.uid ? 0o706 : 0o766);
  });
});

describe("two writers on one path", () => {
  it("wait for a lock, or give up at Ctrl-C", async () => {
    const holder = await halfway("holder", { lock: "wait" });
    const patient = writerHere("patient", "wait");
    const impatient = startWriter("impatient", { lock: "wait" });
    await impatient.says("opening");
    await sleep(100);
    impatient.child.kill("SIGINT");
    expect(await impatient.ended).toMatchObject({ signal: "SIGINT", stdout: "opening\n" });
    expect(names()).toEqual([expect.stringMatching(/tmp$/), "out", "out.lock"]);

    await holder.tell("finish");
    expectWholeFileBy("holder");
    await (await patient).close();
    expectWholeFileBy("patient");
    expect(names()).toEqual(["out"]);
  });

  it.each([
    ["close", "failed LOCKED"],
    ["exit", "halfway"],
  ])("leave a lock that was taken over to its new holder, on %s", async (order, words) => {
    const suspended = await halfway("suspended", { lock: "fail" });
    suspended.child.kill("SIGSTOP");
    ageLock();
    const heir = await writerHere("heir");
    suspended.child.kill("SIGCONT");
    expect((await suspended.tell(order)).stdout).toContain(words);
    expect(fs.readFileSync(path, "utf8")).toBe("old");
    expect(names()).toContain("out.lock");
    await heir.close();
    expectWholeFileBy("heir");
  });
});
