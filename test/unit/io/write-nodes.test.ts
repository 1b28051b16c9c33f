import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import {
  openDocument,
  readDocument,
  readNodes,
  removeNode,
  walk,
  writeDocument,
  writeNodes,
} from "../../../src/index.js";
import { DIALECTS, expectSameBytes, fileOf, n, utf8 } from "../../support/notation.js";
import { corpusFiles, describeWith } from "../../support/real-files.js";
import { never, quiet, reasonOf, spyEntries, spySink } from "../../support/streaming.js";

async function written(entries, options?) {
  const sink = spySink();
  await writeNodes(sink, entries, options);
  expect(sink.close).toHaveBeenCalledOnce();
  return sink.bytes();
}

async function copyOf(bytes) {
  const file = await openDocument(bytes, { plainText: true });
  return written(file.nodes(), file);
}

const atDepths = (...depths) => depths.map((depth) => ({ node: { text: "" }, depth }));

describe("writeNodes", () => {
  it.each(DIALECTS)("copies an open %s file byte for byte", async (dialect) => {
    const props = dialect === "tioga2" ? { id: 7 } : undefined;
    const bytes = writeDocument({ root: n("root", n("a", "←"), "b"), props }, { dialect });
    expectSameBytes(await copyOf(bytes), bytes);
  });

  it.each(["", "plain ← text, 5¤\n"])("copies the text file %j as text", async (text) => {
    expect(await copyOf(utf8(text))).toEqual(utf8(text));
  });

  it("writes tioga2 for a plain file that has gained nodes", async () => {
    const root = n("", "one", "two");
    expect(await written(walk(root), { dialect: "plain" })).toEqual(fileOf(root, "tioga2"));
  });

  it.each([
    ["nothing", n("", "c"), ["c"]],
    ["text", n("second", n("c", "d")), ["second", n("c", "d")]],
    ["text and no children", n("second"), ["second"]],
    ["data", { ...n("", "c"), data: { id: 2 } }, [{ text: "", data: { id: 2 } }, "c"]],
  ])("joins documents, where the later root has %s", async (_, later, added) => {
    for (const log of [false, true]) {
      const entries = [...walk(n("first", n("a", "b"))), ...walk(later)];
      expect(readDocument(await written(entries, { log })).root).toEqual(
        n("first", n("a", "b"), ...added),
      );
    }
  });

  it("keeps a second root when the dialect is plain", async () => {
    const entries = [...walk(n("")), ...walk(n("second"))];
    expect(readDocument(await written(entries, { dialect: "plain" })).root).toEqual(
      n("", "second"),
    );
  });

  it("loses no other node when one is removed meanwhile", async () => {
    const root = n("", ...Array.from({ length: 20 }, (_, index) => `${index}`.padEnd(100)));
    const texts = root.children.map(({ text }) => text);
    const sink = spySink();
    const writing = writeNodes(sink, walk(root), { blockSize: 100 });
    await nextTurn();
    removeNode(root, "0");
    await writing;
    expect(readDocument(sink.bytes()).root).toEqual(n("", ...texts));
  });

  it("names the path of a node that it refuses", async () => {
    const entries = walk(n("", "a", n("b", "c", "\ud800")));
    expect(await reasonOf(writeNodes(spySink(), entries))).toMatchObject({ path: "1/1" });
  });

  it.each([false, true])("keeps the nodes' data, with log %s", async (log) => {
    const data = { count: 1.5, on: true, bytes: Uint8Array.of(1), when: new Date(0) };
    const root = {
      text: "",
      data,
      children: [{ text: "a", data, children: [{ text: "b", data }] }],
    };
    const bytes = await written(walk(root), { log: log && { flushMs: Infinity } });
    expectSameBytes(bytes, writeDocument({ root }, { log }));
    expect(readDocument(bytes).root).toEqual(root);
  });

  it("keeps a classic file's own properties", async () => {
    const props = { classic: Uint8Array.of(1, 2, 3) };
    const bytes = writeDocument({ root: n("root"), props }, { dialect: "classic" });
    expect(readDocument(bytes).props).toEqual(props);
    expectSameBytes(await copyOf(bytes), bytes);
  });

  it("reads the file's properties after the last node", async () => {
    const props = { count: 0 };
    const { entries } = spyEntries(2, () => void (props.count = 2));
    expect(readDocument(await written(entries, { props })).props).toEqual({ count: 2 });
  });

  it.each([
    ["no entries", [], /needs its root/],
    ["a first entry that is no root", atDepths(1), /must be the root/],
    ["a depth that jumps", atDepths(0, 1, 3), /depth 3 follows one of depth 1/],
    ["a jump after a second root", atDepths(0, 1, 0, 2), /depth 2 follows one of depth 0/],
    ["a depth that is no whole number", atDepths(0, 0.5), /whole number/],
    ["nodes in place of entries", [n("root")], /\{ node, depth \}/],
    ["a tree in place of entries", n("root"), /must be iterable/],
  ])("refuses %s, and aborts the sink", async (_, entries, message) => {
    const sink = spySink();
    const error = await reasonOf(writeNodes(sink, entries));
    expect(error).toMatchObject({ code: "BAD_ARGUMENT", message: expect.stringMatching(message) });
    expect([sink.abort.mock.calls, sink.close.mock.calls]).toEqual([[[error]], []]);
  });

  it.each([0, 1])("aborts the sink once for a bad node at depth %d", async (depth) => {
    const sink = spySink();
    const entries = atDepths(0, 1).with(depth, { node: { text: "\ud800" }, depth });
    expect(await reasonOf(writeNodes(sink, entries))).toMatchObject({ code: "INVALID_DOCUMENT" });
    expect(sink.abort).toHaveBeenCalledOnce();
  });

  it("passes on a failure of the entries", async () => {
    const [sink, failure] = [spySink(), new Error("source")];
    const { entries } = spyEntries(500, () => Promise.reject(failure));
    expect(await reasonOf(writeNodes(sink, entries))).toBe(failure);
    expect([sink.abort.mock.calls, sink.close.mock.calls]).toEqual([[[failure]], []]);
  });

  it("ends the entries when the sink fails", async () => {
    const [spy, failure] = [spyEntries(), new Error("sink")];
    const sink = spySink({ write: () => Promise.reject(failure) });
    expect(await reasonOf(writeNodes(sink, spy.entries))).toBe(failure);
    expect(spy.ended).toBe(true);
  });

  it("waits for a stalled sink, until its signal aborts", async () => {
    const [spy, sink, stop] = [spyEntries(), spySink({ write: never }), new AbortController()];
    const writing = writeNodes(sink, spy.entries, { blockSize: 4000, signal: stop.signal });
    await quiet();
    expect(spy.taken).toBeLessThan(30);
    stop.abort("enough");
    expect(await reasonOf(writing)).toBe("enough");
    expect([spy.ended, sink.abort.mock.calls]).toEqual([true, [["enough"]]]);
  });

  it("gives up on entries that never come", async () => {
    const [sink, signal] = [spySink(), AbortSignal.timeout(1)];
    const writing = writeNodes(sink, spyEntries(1, never).entries, { signal });
    expect(await reasonOf(writing)).toMatchObject({ name: "TimeoutError" });
    expect(sink.abort).toHaveBeenCalledOnce();
  });

  it("lets a timer abort endless entries that never wait", async () => {
    function* comments() {
      for (let depth = 0; ; depth = 1) yield { node: { text: "remark", comment: true }, depth };
    }
    const writing = writeNodes(spySink(), comments(), { signal: AbortSignal.timeout(1) });
    expect(await reasonOf(writing)).toMatchObject({ name: "TimeoutError" });
  });
});

describeWith("TIOGA_CORPUS", "writeNodes on real files", (folder) => {
  it("copies each byte for byte, also by way of a log", async () => {
    for (const { name, bytes } of corpusFiles(folder)) {
      expectSameBytes(await copyOf(bytes), bytes, name);
      const file = await openDocument(bytes);
      const log = await written(file.nodes(), { log: { segmentBytes: 2000 } });
      expectSameBytes(await written(readNodes([log])), await written(file.nodes()), name);
    }
  });
});
