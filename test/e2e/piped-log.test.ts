import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fromJson } from "../../src/toolkit/convert/json.js";
import { DocumentWriter, readDocument, streamSink, writeDocument } from "../../src/index.js";
import { appendDocument } from "../../src/node/index.js";
import { startNode } from "../support/children.js";
import { folderWith, tiogaPath } from "../support/command.js";
import { n } from "../support/notation.js";

const document = { root: n("", "first error", n("then", "second error")), props: { id: 7 } };
const log = writeDocument(document, { log: { segmentBytes: 1 } });

describe("a log on standard input", () => {
  it.each([
    ["grep error -", "(standard input):0:first error\n(standard input):1:second error\n"],
    ["convert -", "first error\nsecond error\n"],
    ["convert - --to json", "second error"],
    ["convert - --to log", "second error"],
  ])("is passed on by %s while its writer goes on", async (line, output) => {
    const { child, says, ended } = startNode([tiogaPath, ...line.split(" ")]);
    const writer = new DocumentWriter(streamSink(child.stdin, { close: true }), { log: true });
    writer.addNode({ text: "first error" });
    await says("first error");
    writer.addNode({ text: "second error" });
    await writer.close();
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining(output) });
  });

  it("is left at the first match by grep -l", async () => {
    const { child } = startNode([tiogaPath, "grep", "-l", "error", "-"]);
    child.stdin.write(log.subarray(0, -1));
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  it("keeps the file properties, which come last", () => {
    const { run } = folderWith({});
    expect(fromJson(run("convert - --to json", log).stdout)).toMatchObject(document);
    expect(run("convert - --to tioga2", log).bytes).toEqual(writeDocument(document));
    expect(run("convert - --to classic", log).stderr).toMatch(/--drop-file-props/);
    const facts = JSON.parse(run("info - --json", log).stdout);
    expect(facts).toMatchObject({ log: true, size: log.length, nodes: 4, props: { id: 7 } });
  });
});

describe("a log in a file", () => {
  it("is followed by tail -f", async () => {
    const path = join(folderWith({ log }).cwd, "log");
    const { child, says } = startNode([tiogaPath, "tail", "-f", "-n1", path]);
    await says("second error");
    const writer = await appendDocument(path);
    writer.addNode({ text: "third error" });
    await writer.close();
    await says("third error");
    expect(child.kill()).toBe(true);
  });

  it("is made by --to log or its extension", () => {
    const { run, read } = folderWith({ a: writeDocument(document) });
    run("convert a -o b.tiogalog");
    expect(read("b.tiogalog")).toEqual(writeDocument(document, { log: true }));
    expect(readDocument(run("convert b.tiogalog --to tioga2").bytes)).toMatchObject(document);
    expect(run("info b.tiogalog").stdout).toMatch(/^dialect +tioga2 log$/m);
  });

  it("that is cut gives the matches before the cut, and needs --unfinished", () => {
    const { run } = folderWith({ a: log.subarray(0, -1) });
    expect(run("grep second a")).toMatchObject({
      status: 2,
      stdout: "a:1/0:second error\n",
      stderr: expect.stringMatching(/unfinished.*TRUNCATED/),
    });
    expect(run("convert a --unfinished")).toMatchObject({
      status: 0,
      stdout: "first error\nthen\n  second error\n",
    });
  });
});
