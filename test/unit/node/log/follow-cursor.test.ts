import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, it } from "vitest";
import { mapNodes, walk, writeNodes } from "../../../../src/index.js";
import { appendDocument, fileSink, followNodes } from "../../../../src/node/index.js";
import { follow as followWithBacklog } from "../../../../src/node/log/follow-nodes.js";
import { append, follow } from "../../../support/appending.js";
import { scratchFolder } from "../../../support/command.js";
import { headsOf, logOf } from "../../../support/logs.js";
import { collect, errorOf, flatten, n } from "../../../support/notation.js";
import { reasonOf } from "../../../support/streaming.js";

const root = n("root", n("a", n("b", "c"), "d"), "e", n("f", "g"));
const entries = flatten(root);

let path;
beforeEach(() => {
  path = join(scratchFolder(), "log");
  fs.writeFileSync(path, logOf(root, 20));
});

const aLook = () => sleep(70);
const textsOf = async (nodes) => (await collect(nodes)).map(({ node }) => node.text);
const rest = (after) => followNodes(path, { after, wait: false });

async function cursorAtEnd(after?) {
  const nodes = rest(after);
  await collect(nodes);
  return nodes.cursor;
}

describe("a cursor", () => {
  it.each([1, 20, 9999])("resumes after any entry, with segments of %d bytes", async (size) => {
    fs.writeFileSync(path, logOf(root, size));
    const nodes = rest();
    const cursors = [nodes.cursor];
    while (!(await nodes.next()).done) cursors.push(nodes.cursor);
    expect(cursors.join("")).toMatch(/^[\w-]+$/);
    for (const [index, cursor] of cursors.entries()) {
      expect(await collect(rest(cursor))).toEqual(entries.slice(index));
      expect(await cursorAtEnd(`${cursor}\n`)).toBe(cursors.at(-1));
    }
  });

  it("keeps step with mapNodes, and stays after a break", async () => {
    const nodes = followNodes(path);
    for await (const { node } of mapNodes(nodes, ({ node }) => node)) if (node.text === "d") break;
    expect(await textsOf(rest(nodes.cursor))).toEqual(["e", "f", "g"]);
  });

  it("loses and repeats nothing across a writer's crash and its repair", async () => {
    await append(path, ["kept"]);
    const { size } = fs.statSync(path);
    await append(path, ["torn"]);
    fs.truncateSync(path, size + 100);
    const cursor = await cursorAtEnd();
    await append(path, ["new"]);
    expect(await textsOf(rest(cursor))).toEqual(["new"]);
  });

  it("needs nothing that lies before its segment", async () => {
    const cursor = await cursorAtEnd();
    await append(path, ["new"]);
    fs.writeFileSync(path, Buffer.alloc(200), { flag: "r+" });
    expect(await textsOf(rest(cursor))).toEqual(["new"]);
  });

  it.each([
    ["of the same shape", logOf({ ...root, text: "ROOT" }, 20)],
    ["that is shorter", logOf(n("root"))],
    ["that is empty", ""],
  ])("is SOURCE_CHANGED in another log %s", async (_, other) => {
    const cursor = await cursorAtEnd();
    fs.writeFileSync(path, other);
    const following = collect(followNodes(path, { after: cursor, reopen: true }));
    expect(await reasonOf(following)).toMatchObject({ code: "SOURCE_CHANGED" });
  });

  it("holds in a copy of its log, but not in a new log that starts with the same nodes", async () => {
    fs.rmSync(path);
    await append(path, ["Started"]);
    const cursor = await cursorAtEnd();
    await append(path, ["job"]);
    fs.renameSync(path, `${path}.1`);
    await append(path, ["Started"]);
    expect(await reasonOf(collect(rest(cursor)))).toMatchObject({ code: "SOURCE_CHANGED" });
    fs.copyFileSync(`${path}.1`, path);
    expect(await textsOf(rest(cursor))).toEqual(["job"]);
  });

  it.each([true, { segmentBytes: 1 }])(
    "tells logs with no id apart by any node before it, with log %j",
    async (log) => {
      const write = async (...texts) =>
        writeNodes(await fileSink(path), walk(n("", ...texts)), { log });
      await write("a", "b", "c");
      const cursor = await cursorAtEnd();
      for (const texts of ["Abc", "abC", "bac", "ab"]) {
        await write(...texts);
        expect(await reasonOf(collect(rest(cursor)))).toMatchObject({ code: "SOURCE_CHANGED" });
      }
    },
  );

  it("names a gap before it as damage", async () => {
    const log = logOf(n("", ...Array(50).fill("event")));
    fs.writeFileSync(path, log);
    const cursor = await cursorAtEnd();
    for (const at of [1000, 1040, 1080, 1120]) {
      fs.writeFileSync(path, Buffer.concat([log.subarray(0, at), log.subarray(at + 512)]));
      expect(await reasonOf(collect(rest(cursor)))).toMatchObject({ code: "BAD_LENGTH" });
    }
  });

  it("is refused when it has been cut short", async () => {
    const cursor = await cursorAtEnd();
    for (let length = 0; length < cursor.length; length++) {
      expect(errorOf(() => rest(cursor.slice(0, length))).code).toBe("BAD_ARGUMENT");
    }
  });
});

describe('after: "end"', () => {
  it("gives what is added after the call, and has a cursor at once", async () => {
    const nodes = rest("end");
    const { cursor } = nodes;
    await append(path, ["x", "y"]);
    expect(await textsOf(nodes)).toEqual(["x", "y"]);
    expect(await textsOf(rest(cursor))).toEqual(["x", "y"]);
  });

  it("gives what replaces a long torn segment", async () => {
    fs.writeFileSync(path, logOf(n("", "old", "torn".padEnd(400_000))).subarray(0, 300_000));
    const nodes = rest("end");
    await append(path, ["new"]);
    expect(await textsOf(nodes)).toEqual(["new"]);
  });

  it("starts before a segment that is still being written", async () => {
    const log = logOf(n("", "old", "new"));
    fs.writeFileSync(path, log.subarray(0, headsOf(log)[2].end - 9));
    const follower = follow(path, { after: "end" });
    await aLook();
    fs.appendFileSync(path, log.subarray(headsOf(log)[2].end - 9));
    await follower.sees("new");
    expect(follower.texts).toEqual(["new"]);
  });
});

describe("reopen", () => {
  it.each([undefined, "end"])("waits for the file, with after: %s", async (after) => {
    fs.rmSync(path);
    const follower = follow(path, { reopen: true, after });
    await aLook();
    await append(path, ["first"]);
    await follower.sees("first");
  });

  it("finishes a renamed log while its writer goes on, and then takes the new one", async () => {
    const follower = follow(path, { reopen: true, after: "end" });
    for (const round of "12") {
      const writer = await appendDocument(path, { fsync: false });
      writer.addNode(n(`early ${round}`));
      await writer.flush();
      await follower.sees(`early ${round}`);
      fs.renameSync(path, `${path}.${round}`);
      await aLook();
      fs.writeFileSync(path, "");
      await aLook();
      writer.addNode(n(`late ${round}`));
      await writer.close();
    }
    await append(path, ["last"]);
    await follower.sees("last");
    expect(follower.texts).toEqual(["early 1", "late 1", "early 2", "late 2", "last"]);
  });
});

describe("a backlog", () => {
  const lastNodes = (count: number) =>
    followWithBacklog(path, { after: "end", wait: false }, count);

  it("goes back over many long segments", async () => {
    const texts = Array.from({ length: 40 }, (_, index) => `${index}`.padEnd(index * 5000));
    fs.writeFileSync(path, logOf(n("", ...texts)));
    expect(await textsOf(lastNodes(37))).toEqual(texts.slice(3));
  });

  it.each([1, 20, 9999])("gives the last entries, with segments of %d bytes", async (size) => {
    fs.writeFileSync(path, logOf(root, size));
    for (let count = 0; count < 10; count++) {
      const last = await collect(lastNodes(count));
      expect(last).toEqual(entries.slice(Math.max(entries.length - count, 0)));
    }
  });
});

it("a follower does not wait for ever at a gap, or at a damaged last segment", async () => {
  const log = logOf(n("", "a", "long".padEnd(9000), "b"));
  const at = headsOf(log)[2].bodyAt + 9;
  for (const [bytes, code] of [
    [Buffer.concat([log.subarray(0, at), log.subarray(at + 4096)]), "BAD_LENGTH"],
    [log.subarray(0, headsOf(log)[2].end).with(at, 1), "BAD_CHECKSUM"],
  ]) {
    fs.writeFileSync(path, bytes);
    const { ended, texts } = follow(path);
    expect([(await ended).code, texts]).toEqual([code, ["a"]]);
  }
});
