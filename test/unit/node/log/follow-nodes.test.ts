import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { writeNodes } from "../../../../src/index.js";
import { appendDocument, followNodes } from "../../../../src/node/index.js";
import { append, follow, logOf } from "../../../support/appending.js";
import { scratchFolder } from "../../../support/command.js";
import { collect, fileOf, flatten, n } from "../../../support/notation.js";
import { reasonOf, spySink } from "../../../support/streaming.js";

let path;
beforeEach(() => {
  path = join(scratchFolder(), "log");
  fs.writeFileSync(path, logOf(["a", "b"]));
});

const aLook = () => sleep(70);
const descriptors = () => fs.readdirSync("/dev/fd").length;

describe("followNodes", () => {
  it("gives each node when it is flushed, from an empty file on and past a close", async () => {
    fs.truncateSync(path);
    const entries = followNodes(path);
    const next = async () => (await entries.next()).value;
    const first = next();
    await aLook();
    const writer = await appendDocument(path, { root: n("root") });
    writer.startNode(n("a"));
    await writer.flush();
    const seen = [await first, await next()];
    writer.addNode(n("b"));
    await writer.close();
    await append(path, ["c"]);
    seen.push(await next(), await next());
    await entries.return();
    expect(seen).toEqual(flatten(n("root", n("a", "b"), "c")));
  });

  it("waits out a torn first segment, and NULs", async () => {
    fs.writeFileSync(path, Buffer.concat([logOf([]).subarray(0, 5), Buffer.alloc(99)]));
    const follower = follow(path);
    await aLook();
    await append(path, ["new"]);
    await follower.sees("new");
  });

  it("is not misled by a repair that comes in the middle of its reading", async () => {
    const long = (text) => text.padEnd(100_000);
    fs.writeFileSync(path, logOf(["a", long("torn")]).subarray(0, 90_000));
    const texts = [];
    for await (const { node } of followNodes(path)) {
      texts.push(node.text.trim());
      if (node.text === "a") {
        await append(path, ["x", long("y"), "z"], { log: { segmentBytes: 1 } });
      }
      if (node.text === "z") break;
    }
    expect(texts).toEqual(["root", "a", "x", "y", "z"]);
  });

  it.each([
    [
      "a break",
      async () => {
        for await (const { depth } of followNodes(path)) if (depth > 0) break;
      },
    ],
    [
      "its signal, while it waits",
      async () => {
        const follower = follow(path);
        await follower.sees("b");
        expect(await follower.stop("enough")).toBe("enough");
      },
    ],
    [
      "its signal, while nobody asks",
      async () => {
        const stop = new AbortController();
        await followNodes(path, { signal: stop.signal }).next();
        stop.abort();
      },
    ],
    [
      "the failure of a writer that it feeds",
      async () => {
        const options = { log: true, signal: AbortSignal.timeout(20) };
        await reasonOf(writeNodes(spySink(), followNodes(path), options));
      },
    ],
  ])("closes the file at %s", async (_, use) => {
    const before = descriptors();
    await use();
    await vi.waitFor(() => expect(descriptors()).toBe(before));
  });
});

describe("followNodes fails", () => {
  const other = logOf(["A", "b", "c", "d"]);

  it.each([
    ["removed", () => fs.rmSync(path)],
    ["emptied", () => fs.truncateSync(path)],
    ["cut back", () => fs.truncateSync(path, fs.statSync(path).size - 1)],
    ["written over", () => fs.writeFileSync(path, other, { flag: "r+" })],
    ["renamed over", () => (fs.writeFileSync(`${path}2`, other), fs.renameSync(`${path}2`, path))],
  ])("when the log is %s", async (_, change) => {
    const follower = follow(path);
    await follower.sees("b");
    change();
    expect(await follower.ended).toMatchObject({ code: "SOURCE_CHANGED" });
    expect(follower.texts).toEqual(["a", "b"]);
  });

  it("when the log is rotated, but gives all that it had", async () => {
    const texts = [];
    const following = async () => {
      for await (const { node } of followNodes(path)) {
        if (texts.push(node.text) > 1) continue;
        await append(path, ["c"]);
        fs.renameSync(path, `${path}.1`);
      }
    };
    expect(await reasonOf(following())).toMatchObject({ code: "SOURCE_CHANGED" });
    expect(texts).toEqual(["root", "a", "b", "c"]);
  });

  it("at damage that valid segments follow, after the nodes before it", async () => {
    const bytes = Buffer.from(logOf(["a", "damaged", "c"]));
    fs.writeFileSync(path, bytes.fill("X", bytes.indexOf("damaged"), bytes.indexOf("aged")));
    const { texts, ended } = follow(path);
    expect([(await ended).code, texts]).toEqual(["BAD_CHECKSUM", ["a"]]);
  });

  it("at a segment past maxBytes", async () => {
    await append(path, ["long".padEnd(1000)]);
    const { texts, ended } = follow(path, { maxBytes: 500 });
    expect([(await ended).code, texts]).toEqual(["LIMIT_EXCEEDED", ["a", "b"]]);
  });

  it.each([
    ["nothing", () => {}, "ENOENT"],
    ["text", () => fs.writeFileSync(path, "text"), "BAD_ARGUMENT"],
    ["an ordinary file", () => fs.writeFileSync(path, fileOf(n("root"))), "BAD_ARGUMENT"],
    ["a folder", () => fs.mkdirSync(path), "EISDIR"],
    ["a FIFO", () => execFileSync("mkfifo", [path]), "BAD_ARGUMENT"],
  ])("on %s", async (_, make, code) => {
    fs.rmSync(path);
    make();
    const message = expect.stringContaining(path);
    expect(await reasonOf(collect(followNodes(path)))).toMatchObject({ code, message });
  });
});
